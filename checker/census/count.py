"""A rectangle or a disc holds exactly so many eigenvalues, perhaps none (SPEC 7.6)."""

from collections.abc import Sequence
from typing import Protocol, runtime_checkable

import attrs

from checker.census.census import Census, total_inside
from checker.core.compare import require
from checker.core.findings import Finding
from checker.core.findings.count import RegionCount
from checker.core.problem import Problem
from checker.core.regions import Rectangle, lies_in, read_shape
from checker.core.schema import Node


@runtime_checkable
class StatesEigenvaluesOnly(Protocol):
    """A family that defines its eigenvalues, and no operator with a spectrum."""

    states_eigenvalues_only: bool


@attrs.frozen
class Count:
    region: Node
    count: int
    census: Census

    def prove(self, problem: Problem, earlier: Sequence[Finding]) -> RegionCount:
        region = read_shape(self.region)
        if isinstance(region, Rectangle):
            is_shape = region.re.low <= region.re.high and region.im.low <= region.im.high
        else:
            is_shape = region.radius >= 0
        require(is_shape, "count.region", "the region is not empty")
        enclosures, domain = self.census.prove(problem, earlier)
        require(lies_in(region, domain), "count.domain", "the region lies in the domain of the census")
        for number, disc in enumerate(enclosures, 1):
            decided = region.holds(disc) or region.misses(disc)
            require(decided, "count.boundary", f"enclosure {number} is wholly inside, or wholly outside")
        total = total_inside(region, enclosures)
        require(total == self.count, "count.total", f"the count {self.count} is the {total} found inside")

        listed = [n for n, disc in zip(self.census.claims, enclosures, strict=False) if region.holds(disc)]
        return RegionCount(region, total, tuple(listed), not isinstance(problem, StatesEigenvaluesOnly))

    def work(self, problem: Problem) -> int:
        read_shape(self.region)  # so that the tally knows its numbers
        return self.census.work(problem)
