"""The numbers that a table gives to its eigenvalues."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from certify.core.errors import InputError, NotCertifiedError
from certify.core.numbers import precision
from certify.core.problem import Problem
from certify.results.discs import ProvedDisc

NEAR = 0.25  # of an estimate's distance from the next one
MATCHING_BITS = 200


class Numbering(NamedTuple):
    indices: Sequence[int]  # from 1, of the first eigenvalue in each disc
    is_proved: bool


def numbering(
    operator: Problem, discs: Sequence[ProvedDisc], known: Mapping[tuple[str, ...], int] | None = None
) -> Numbering | None:
    """The proved indices if every disc has one, and else the producer's estimates if they fit the discs.

    The search for those costs as much as the sweep did, so those that a sweep kept are `known` by their centres.
    """
    proved = [disc.claim.index for disc in discs if disc.claim.index]
    if len(proved) == len(discs):
        return Numbering(proved, is_proved=True)
    kept = [known.get(tuple(disc.centre.to_json()), 0) for disc in discs] if known else [0]
    if all(kept):
        return Numbering(kept, is_proved=False)
    if not operator.is_ordered:
        return None
    try:
        with precision(53):
            last = max(operator.order.key(disc.centre.approx()) for disc in discs)
        seeds = operator.seeds_past(last, 1)
    except (InputError, NotCertifiedError):
        return None
    indices: list[int] = []
    taken: set[int] = set()
    with precision(MATCHING_BITS):
        for disc in discs:
            centre = disc.centre.approx()
            seed = min(seeds, key=lambda seed: abs(seed.value - centre), default=None)
            if seed is None or abs(seed.value - centre) > NEAR * seed.separation:
                return None
            is_wrong = disc.claim.index not in (None, seed.index) or seed.multiplicity != disc.multiplicity
            if is_wrong or seed.index in taken:
                return None
            indices.append(seed.index)
            taken.add(seed.index)
    return Numbering(indices, is_proved=False)
