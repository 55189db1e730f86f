"""The search for the first eigenvalues. A family gives its discretisations, and what can lie beyond each."""

import math
from collections.abc import Callable, Iterable, Sequence
from enum import Enum, auto
from itertools import takewhile
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from certify.core.errors import NotCertifiedError
from certify.core.estimates import GROUP_ERRORS, Estimate, Seed, group_whole, total
from certify.core.log import log_step
from certify.core.numbers import Real
from certify.core.order import Order

Array = NDArray[Any]
Key = Callable[[complex], float]

SPARE = 2  # eigenvalues past the wanted ones that are resolved too, for the ties and the separations
NEIGHBOUR = 4  # the distance to this neighbour is the local scale; a triplet has two close ones
AGREEMENT = 1e-4  # in that scale
NOISE = 1e-10  # in that scale; doubles cannot part eigenvalues this close
ROUNDING = 1e-14  # relative
TIE_SHARE = 0.02  # of that scale: the farthest that an unsettled candidate casts doubt ahead of it


class Candidate(NamedTuple):
    """An eigenvalue of a discretisation that is, or may turn into, one of the problem."""

    value: complex
    error: float
    scale: float = math.inf
    is_settled: bool = True  # whether a second discretisation has it too


class Goal(NamedTuple):
    """Which eigenvalues are sought."""

    order: Order  # in which they are numbered
    key: Key  # by which a level lists its candidates
    wanted: Callable[[Sequence[Candidate]], int]  # how many of them, from the first
    scale: Real = 0  # of the operator, for an eigenvalue that has no neighbour

    @classmethod
    def first(cls, count: int, order: Order, scale: Real = 0) -> "Goal":
        return cls(order, order.key, lambda _: count, scale)


class Level(NamedTuple):
    """The candidates of one discretisation, in the order of the goal's key."""

    rows: int
    candidates: Sequence[Candidate]
    covered: float = math.inf  # how many come before any eigenvalue that it may lack
    fitted: float = math.inf  # how many it was made for; it also serves for those that tie with the last
    is_fine: bool = True  # whether its family lets the search end on it
    may_stall: bool = False  # whether no gain at this size points to rounding

    def seeds(self, goal: Goal) -> list[Seed]:
        """Number the candidates before which none is in doubt, and none can be missing."""
        candidates = self.candidates

        def cuts_a_tie(length: int) -> bool:
            return 0 < length < len(candidates) and any(
                _may_tie(earlier, candidates[length], goal.key) for earlier in reversed(candidates[:length])
            )

        trusted = int(min(len(settled_start(candidates)), self.covered))
        length = int(min(trusted, self.fitted))
        while length < trusted and cuts_a_tie(length):
            length += 1
        while cuts_a_tie(length):
            length -= 1
        if length <= 0:
            return []
        seeds = group_whole([(one.value, one.error) for one in candidates[:length]], goal.order, goal.scale)
        if length == len(candidates):
            return seeds
        others = np.array([one.value for one in candidates[length:]])
        separations = [float(np.abs(others - seed.value).min()) for seed in seeds]
        return [
            attrs.evolve(seed, separation=min(separation, seed.separation) if len(seeds) > 1 else separation)
            for seed, separation in zip(seeds, separations, strict=True)
        ]


class Ending(Enum):
    ENOUGH = auto()
    NO_MORE = auto()  # two levels settled all that they showed, and it was as many
    LIMIT = auto()


class Found(NamedTuple):
    seeds: list[Seed]
    ending: Ending
    level: Level  # that gave the seeds
    last: Level

    def or_refuse(self, advice: str) -> list[Seed]:
        if self.seeds:
            return self.seeds
        rows = self.last.rows
        cause = f"did not settle with up to {rows} rows" if rows else "need more rows than the limit allows"
        raise NotCertifiedError(f"the estimates of the eigenvalues {cause}: {advice}")


def search(goal: Goal, *precisions: Iterable[Level], patience: int = 2) -> Found:
    """Go through the growing levels of each precision in turn. There are too few seeds only at a limit.

    A precision is given up once `patience` of its levels have stalled.
    """
    best: list[Seed] = []
    source = level = Level(0, [])
    for levels in precisions:
        most = stalls = 0
        last_whole = None
        for level in levels:
            seeds = level.seeds(goal)
            count = total(seeds)
            log_step("a discretisation of %d rows settles %d eigenvalues", level.rows, count)
            if level.is_fine and count >= goal.wanted(level.candidates):
                return Found(seeds, Ending.ENOUGH, level, level)
            if count >= total(best) or _passes_over(best, seeds, goal.key):
                best, source = seeds, level
            if level.is_fine and level.covered == math.inf and count == len(level.candidates):
                if count == last_whole:
                    return Found(best, Ending.NO_MORE, source, level)
                last_whole = count
            stalls += level.may_stall and count <= most
            most = max(most, count)
            if stalls == patience:
                break
    return Found(best, Ending.LIMIT, source, level)


def seeds_of(estimates: Sequence[Estimate], order: Order) -> list[Seed]:
    """From one discretisation whose size is known to suffice. The last estimate serves only as a neighbour."""
    candidates = [Candidate(complex(value), float(error)) for value, error in estimates]
    return Level(len(candidates), candidates, covered=len(candidates) - 1).seeds(Goal.first(1, order))


def local_scales(values: Array) -> Array:
    distances = np.sort(np.abs(values[:, None] - values), axis=1)
    return np.asarray(distances[:, min(NEIGHBOUR, len(values) - 1)])


def movements(values: Array, other: Array) -> Array:
    """How far each value lies from the nearest of another discretisation."""
    return np.asarray(np.abs(values[:, None] - other).min(axis=1, initial=np.inf))


def candidates_of(values: Array, errors: Array, scales: Array, is_settled: Array) -> list[Candidate]:
    return list(map(Candidate, map(complex, values), errors.tolist(), scales.tolist(), is_settled.tolist()))


def compare(values: Array, other: Array) -> list[Candidate]:
    """Each value with its error, and whether another discretisation has it too."""
    moved, scales = movements(values, other), local_scales(values)
    errors = moved + NOISE * scales + ROUNDING * np.abs(values)
    return candidates_of(values, errors, scales, moved < AGREEMENT * scales)


def settled_start(candidates: Iterable[Candidate]) -> list[Candidate]:
    return list(takewhile(lambda candidate: candidate.is_settled, candidates))


def _may_tie(earlier: Candidate, later: Candidate, key: Key) -> bool:
    """Whether the two may be one cluster, or belong in the other order."""
    doubt = min(GROUP_ERRORS * later.error, TIE_SHARE * min(earlier.scale, later.scale))
    return key(later.value) - key(earlier.value) <= GROUP_ERRORS * earlier.error + doubt


def _passes_over(old: Sequence[Seed], new: Sequence[Seed], key: Key) -> bool:
    """Whether the new seeds have an eigenvalue that the old ones lack, and that comes before their last."""
    earlier = (seed for seed in new if key(complex(seed.value)) < key(complex(old[-1].value)))
    return any(not any(_are_alike(seed, one) for one in old) for seed in earlier)


def _are_alike(a: Seed, b: Seed) -> bool:
    """One may be a cluster that holds the other."""
    return bool(abs(a.value - b.value) <= max(a.separation, b.separation) / 4)
