"""A rectangle or a disc holds exactly so many eigenvalues, perhaps none (SPEC 7.6)."""

from collections.abc import Sequence

import attrs

from checker.census.census import Census, total_inside
from checker.core.compare import require
from checker.core.disc import Disc
from checker.core.exact import text
from checker.core.findings import Finding
from checker.core.problem import Names, Problem
from checker.core.regions import PLANE, Box, Shape, lies_in, read_shape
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
        if isinstance(region, Box):
            shape = {"shape": "rectangle", "re": region.re.texts(), "im": region.im.texts()}
        else:
            shape = {"shape": "disc", "centre": list(map(text, region.centre)), "radius": text(region.radius)}
        return {"kind": "count", "region": shape, "count": self.count, "claims": list(self.claims)}

    def sentences(self, names: Names) -> list[str]:
        region = self.region
        if isinstance(region, Disc):
            lines = self._of_shape(f"disc {region.written(names.point)}", names)
        elif region == PLANE:
            lines = self._of_shape("whole plane", names)
        elif region.is_bounded:
            lines = self._of_shape(f"rectangle {', '.join(region.conditions(names.point))}", names)
        else:
            lines = self._of_unbounded(" and ".join(region.conditions(names.point)))
        if self.claims:
            numbers = ", ".join(map(str, self.claims))
            noun = "claims" if len(self.claims) > 1 else "claim"
            lines.append(f"They include those of {noun} {numbers}.")
        is_bounded = isinstance(region, Disc) or region.is_bounded
        return lines if is_bounded else [*lines, *names.caveats]

    def _of_shape(self, shape: str, names: Names) -> list[str]:
        some = f"exactly {self.count} {names.eigenvalue(self.count)}, with multiplicity"
        none = "no spectrum" if self.excludes_spectrum else f"no {names.eigenvalue()}"
        return [f"The {shape} holds {some if self.count else none}."]

    def _of_unbounded(self, conditions: str) -> list[str]:
        noun, verb = ("eigenvalues", "have") if self.count > 1 else ("eigenvalue", "has")
        subject = f"Exactly {self.count} {noun}, with multiplicity," if self.count else "No eigenvalue"
        line = f"{subject} {verb} {conditions}."
        return [line, "No other spectrum lies there."] if self.excludes_spectrum else [line]


@attrs.frozen
class Count(Rule):
    region: Node
    count: int
    census: Census

    def prove(self, problem: Problem, earlier: Sequence[Finding]) -> RegionCount:
        region = read_shape(self.region)
        if isinstance(region, Box):
            is_shape = all(low is None or high is None or low <= high for low, high in (region.re, region.im))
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
