"""Eigenvalues of truncations in doubles, and the number of quanta that an eigenvector needs."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from certify.band.sparse import factor
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.order import REAL_PART
from certify.core.search import AGREEMENT, NOISE, SPARE, Candidate, Goal, Level, candidates_of, search
from certify.families.ladder.matrix import LadderMatrix
from certify.families.truncations import real_if_possible

LARGEST_SECTION = 2400
LARGEST_ENTRIES = 3_000_000  # in the band of a truncation
FIRST_QUANTA = {1: 24, 2: 10, 3: 5}  # by the number of modes
EDGE_WEIGHT = 0.2  # an unstable mode with more of its norm in the last shells belongs to the truncation
DOUBLE_BITS = 900  # a tail is followed so far in doubles, and extrapolated from there
NUDGE = 1e-11  # keeps the shift off an exact eigenvalue


def lowest(operator: LadderMatrix, wanted: Callable[[Sequence[Candidate]], int]) -> list[Seed]:
    """The eigenvalues of least Re ωλ, with none missing. There are too few only at the limit of size."""
    return search(Goal(REAL_PART, operator.key, wanted), _levels(operator)).or_refuse(
        "the eigenvectors may hold too many quanta, or be too ill-conditioned. If a mode is strongly driven, "
        "displace it in the formula"
    )


def _levels(operator: LadderMatrix) -> Iterator[Level]:
    states, quanta = operator.states, FIRST_QUANTA[len(operator.modes)]
    while True:
        larger = quanta + max(2, operator.step, quanta // (2 + 2 * states.modes))
        if states.up_to(larger) > LARGEST_SECTION:
            return
        yield _level(operator, quanta, larger)
        quanta = max(larger, math.ceil(quanta * 1.8 ** (1 / states.modes)))


def _level(operator: LadderMatrix, quanta: int, larger: int) -> Level:
    size, floor = operator.states.up_to(quanta), operator.weights.floor(quanta + 1)
    if floor == -math.inf:
        return Level(size, [], covered=0)
    wide = real_if_possible(operator.section(operator.states.up_to(larger)).toarray())
    (values, vectors), other = np.linalg.eig(wide[:size, :size]), np.linalg.eigvals(wide)
    keys = (complex(operator.rotation) * values).real
    distances = np.sort(np.abs(values[:, None] - values[None, :]), axis=1)
    # The spacing is measured past any multiple eigenvalue.
    rounding = 1e-15 * float(np.abs(wide).max())
    spacings = np.where(distances > 1e-6 * distances[:, [size // 4]], distances, np.inf)
    spacings = np.minimum(np.sort(spacings, axis=1)[:, 3], distances[:, -1])
    # The larger truncation is far more accurate, so its value is taken.
    better = other[np.abs(values[:, None] - other[None, :]).argmin(axis=1)]
    moved = np.abs(better - values)
    errors, is_stable = moved / 8 + NOISE * spacings + rounding, moved < AGREEMENT * spacings
    inner = operator.states.up_to(quanta - max(1, operator.step, quanta // 5))
    is_kept = is_stable | (np.linalg.norm(vectors[inner:], axis=0) < EDGE_WEIGHT)
    kept = [k for k in np.argsort(keys) if is_kept[k]]
    candidates = candidates_of(
        np.where(is_stable, better, values)[kept], errors[kept], spacings[kept], is_stable[kept]
    )
    # Past the floor, an eigenvector may lie wholly outside the truncation.
    return Level(size, candidates, covered=int((keys[is_kept] < floor).sum()) - SPARE)


def largest_quanta(operator: LadderMatrix) -> int:
    quanta = 4
    while (
        operator.states.up_to(more := quanta + 1 + quanta // 16) * (2 * operator.reach(more) + 16)
        < LARGEST_ENTRIES
    ):
        quanta = more
    return quanta


def quanta_above(operator: LadderMatrix, level: float) -> int:
    """A total past which every weight is above this level."""
    quanta, largest = 1, largest_quanta(operator)
    while operator.weights.floor(quanta + 1) <= level:
        quanta += 1 + quanta // 16
        if quanta > largest:
            raise NotCertifiedError(
                f"the diagonal outgrows the other terms only past {largest} quanta, which is the limit: choose a "
                "lower eigenvalue, or weaken the terms that change the number of quanta"
            )
    return quanta


def quanta_needed(operator: LadderMatrix, z: complex, bits: float) -> int:
    """Where both eigenvectors near z have fallen by these bits. The answer may pass the largest truncation."""
    states, largest = operator.states, largest_quanta(operator)
    core, followed = quanta_above(operator, operator.key(z)), min(bits, DOUBLE_BITS)
    quanta = min(largest, 2 * core + 2 * FIRST_QUANTA[states.modes])
    while True:
        size = states.up_to(quanta)
        section = operator.section(size)
        shift = z + NUDGE * (abs(z) + abs(section[:8, :8]).max()) * (1 + 1j)
        factors = factor(section, shift)
        start = np.random.default_rng(0).standard_normal(size) * (np.arange(size) < states.up_to(core)) + 0j
        right, left = (np.abs(factors.solve(factors.solve(start, side), side)) for side in ("N", "H"))
        spill = abs(section) @ (right / right.max()) + abs(section).T @ (left / left.max())
        last = states.quanta(1 + int(max(np.flatnonzero(spill > 2.0**-followed), default=0)))
        if last + 2 * operator.step < quanta:
            return math.ceil(max(core, last + 1) * bits / followed)
        if quanta == largest:
            return largest + 1
        quanta = min(largest, math.ceil(quanta * 2.5 ** (1 / states.modes)))
