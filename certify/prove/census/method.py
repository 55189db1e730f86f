"""What a census is, and what a method that takes one must do."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import attrs

from certify.core.cost import Cost
from certify.core.estimates import Seed
from certify.core.numbers import Json
from certify.core.problem import Problem
from certify.core.regions import Disc, Shape
from certify.core.runners import Runner
from certify.prove.census.members import Member, prove_missing
from certify.prove.request import Request


class Census(NamedTuple):
    """With the claims that are shown, it accounts for every eigenvalue in a domain."""

    hidden: list[Member]
    parts: list[tuple[Disc, int]]  # discs that the method counts by itself
    method: Json


class Extent(NamedTuple):
    """What a census must account for: a region, or with none, all up to the last of the seeds."""

    seeds: Sequence[Seed]
    region: Shape | None = None

    def last_key(self, problem: Problem) -> float:
        return max(float(problem.order.key(complex(seed.value))) for seed in self.seeds)

    @property
    def size(self) -> int:
        return len(self.seeds) if self.region else max(seed.indices[-1] for seed in self.seeds)


@attrs.frozen
class CensusTask:
    request: Request
    shown: Sequence[Member]
    runner: Runner

    def prove_missing(self, seeds: Sequence[Seed]) -> list[Member]:
        return prove_missing(self.request, seeds, self.shown, self.runner)


@attrs.frozen
class Method:
    """Its functions yield one attempt after another, for as long as the checker refuses them.

    Each yields at least once, or raises NotCertifiedError.
    """

    name: str
    serves: Callable[[Problem], bool]
    # All eigenvalues in a region. It gets the estimates in the box around the region.
    in_region: Callable[[CensusTask, Shape, Sequence[Seed]], Iterator[Census]]
    # All whose key is at most a level, if the method can prove indices. Each of its parts must pass the test.
    up_to: Callable[[CensusTask, float, Callable[[Disc], bool]], Iterator[Census]] | None = None
    # About what a census will take, apart from the claims that are shown. It raises if that passes a limit.
    cost: Callable[[Request, Extent], Cost] = lambda request, extent: Cost()
