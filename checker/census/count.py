"""A rectangle or a disc holds exactly so many eigenvalues, perhaps none (SPEC 7.6)."""

from collections.abc import Sequence

import attrs

from checker.census.census import Census, total_inside
from checker.census.regions import Rectangle, lies_in, read_shape
from checker.compare import require
from checker.exact import text
from checker.operators.base import Operator
from checker.rules.base import Finding
from checker.schema import Node


@attrs.frozen
class Count:
    region: Node
    count: int
    census: Census

    def work(self, operator: Operator) -> int:
        read_shape(self.region)  # so that the tally knows its numbers
        return self.census.work(operator)

    def prove(self, operator: Operator, earlier: Sequence[Finding]) -> Finding:
        region = read_shape(self.region)
        if isinstance(region, Rectangle):
            is_shape = region.re.low <= region.re.high and region.im.low <= region.im.high
            shape = {"shape": "rectangle", "re": region.re.texts(), "im": region.im.texts()}
        else:
            is_shape = region.radius >= 0
            shape = {"shape": "disc", "centre": list(map(text, region.centre)), "radius": text(region.radius)}
        require(is_shape, "count.region", "the region is not empty")
        enclosures, domain = self.census.prove(operator, earlier)
        require(lies_in(region, domain), "count.domain", "the region lies in the domain of the census")
        for number, disc in enumerate(enclosures, 1):
            decided = region.holds(disc) or region.misses(disc)
            require(decided, "count.boundary", f"enclosure {number} is wholly inside, or wholly outside")
        total = total_inside(region, enclosures)
        require(total == self.count, "count.total", f"the count {self.count} is the {total} found inside")

        listed = [n for n, disc in zip(self.census.claims, enclosures, strict=False) if region.holds(disc)]
        summary = {"kind": "count", "region": shape, "count": total, "claims": listed}
        content = (
            f"exactly {total} eigenvalue{'s' * (total > 1)}, with multiplicity" if total else "no spectrum"
        )
        sentences = [f"The {shape['shape']} {region} holds {content}."]
        if listed:
            sentences.append(
                f"They include those of claim{'s' * (len(listed) > 1)} {', '.join(map(str, listed))}."
            )
        return Finding(self, summary, sentences)
