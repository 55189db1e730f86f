"""The number of eigenvalues in a region (SPEC 7.6)."""

import attrs

from checker.core.exact import text
from checker.core.findings import Finding
from checker.core.problem import Names
from checker.core.regions import Rectangle, Shape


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
            lines.append(f"They include those of claim{'s' * (len(self.claims) > 1)} {numbers}.")
        return lines
