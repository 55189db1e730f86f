"""Carry eigenvalues from one value of the parameter to the next, with no new search."""

import attrs

from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.factor import Factor
from certify.core.numbers import log2, precision
from certify.core.problem import Problem
from certify.prove.critical.scan import Scan

CLEAR_MOVE = 1 / 4  # of the separation: an eigenvalue that is found so near its prediction is the same one
CORRECTIONS = 6
BITS = 48
SETTLED = 2**-7  # of the separation: the engine's steps leave a far smaller error than its last correction


def continued(scan: Scan, problem: Problem, predicted: Seed) -> Factor | None:
    """Correct a prediction by the engine's own iteration. None if the eigenvalues are lost."""
    if (room := problem.room(complex(predicted.value))) <= 0:
        return None
    seed = predicted = attrs.evolve(predicted, separation=min(predicted.separation, room))
    for _ in range(CORRECTIONS):
        try:
            with precision(2 * BITS + max(0, log2(seed.value) - log2(seed.separation))):
                factor = scan.engine.factor(problem, seed, BITS)
        except NotCertifiedError:
            return None
        if not abs(factor.mean - predicted.value) <= CLEAR_MOVE * predicted.separation:
            return None
        if abs(factor.mean - seed.value) <= SETTLED * seed.separation:
            return factor
        seed = attrs.evolve(seed, value=factor.mean)
    return None
