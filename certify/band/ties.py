"""Put neighbours in their true order where doubles cannot tell their real parts apart."""

from collections.abc import Sequence
from itertools import pairwise

import attrs

from certify.band.refine import refine
from certify.core.abilities import HasBasis
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.numbers import log2

NEAR_TIE = 1e-11  # of their size
CONJUGATE = 1e-9  # of their size; a conjugate pair is taken to tie exactly
TIE_BITS = 100  # real parts that agree to so many bits stay a tie
GUARD_BITS = 16


def in_true_order(operator: HasBasis, seeds: Sequence[Seed], indices: Sequence[int]) -> list[Seed]:
    """The seeds are in order by real part. Only a pair that holds one of the indices is refined."""
    ordered, wanted = list(seeds), set(indices)
    for place, next_place in pairwise(range(len(ordered))):
        a, b = ordered[place], ordered[next_place]
        if wanted & {a.index, b.index} and _nearly_tie(a, b) and _is_swapped(operator, a, b):
            ordered[place], ordered[next_place] = (
                attrs.evolve(b, index=a.index),
                attrs.evolve(a, index=b.index),
            )
    return ordered


def _nearly_tie(a: Seed, b: Seed) -> bool:
    size = abs(a.value) + a.separation
    is_conjugate = abs(a.value - b.value.conjugate()) < CONJUGATE * size
    return (
        a.multiplicity == b.multiplicity == 1
        and not is_conjugate
        and abs((a.value - b.value).real) < NEAR_TIE * size
    )


def _is_swapped(operator: HasBasis, a: Seed, b: Seed) -> bool:
    least = log2(abs(a.value) + a.separation) - TIE_BITS
    try:
        first, second = (refine(operator, seed, lambda kappa: kappa + GUARD_BITS - least) for seed in (a, b))
    except NotCertifiedError:
        return False
    error = max(log2(found.residual) - log2(found.overlap) for found in (first, second))
    excess = first.point.re - second.point.re
    return excess > 0 and log2(excess) > max(least, error + 2)
