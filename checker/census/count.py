"""A rectangle or a disc holds exactly so many eigenvalues, perhaps none (SPEC 7.6)."""

from collections.abc import Sequence

import attrs

from checker.census.census import Census, total_inside
from checker.core.compare import require
from checker.core.exact import text
from checker.core.findings import Finding
from checker.core.problem import Names, Problem
from checker.core.regions import Rectangle, Shape, lies_in, read_shape
from checker.core.rule import Rule
from checker.core.schema import Node


@attrs.frozen
class RegionCount(Finding):
    region: Shape
    count: int
    claims: tuple[int, ...]  # those whose eigenvalues are among them
    excludes_spectrum: bool  # whether the region is proved to hold no spectrum of another kind

    def summary(self) -> dict[str, object]:
        region = self.region
        if isinstance(region, Rectangle):
            shape = {"shape": "rectangle", "re": region.re.texts(), "im": region.im.texts()}
        else:
            shape = {"shape": "disc", "centre": list(map(text, region.centre)), "radius": text(region.radius)}
        return {"kind": "count", "region": shape, "count": self.count, "claims": list(self.claims)}

    def sentences(self, names: Names) -> list[str]:
        shape = "rectangle" if isinstance(self.region, Rectangle) else "disc"
        some = f"exactly {self.count} {names.eigenvalue(self.count)}, with multiplicity"
        none = "no spectrum" if self.excludes_spectrum else f"no {names.eigenvalue()}"
        lines = [f"The {shape} {self.region.written(names.point)} holds {some if self.count else none}."]
        if self.claims:
            numbers = ", ".join(map(str, self.claims))
            noun = "claims" if len(self.claims) > 1 else "claim"
            lines.append(f"They include those of {noun} {numbers}.")
        return lines


@attrs.frozen
class Count(Rule):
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
        return RegionCount(region, total, tuple(listed), not problem.states_eigenvalues_only)

    def work(self, problem: Problem) -> int:
        read_shape(self.region)  # so that the tally knows its numbers
        return self.census.work(problem)
