"""Each eigenvalue's place in the operator's order (SPEC 7.7)."""

from collections.abc import Sequence

import attrs

from checker.census.census import Census
from checker.census.regions import Front, precedes
from checker.compare import require
from checker.disc import Disc
from checker.errors import naming
from checker.operators.base import Operator
from checker.rules.base import Enclosure, Finding


@attrs.frozen
class Index:
    census: Census

    def work(self, operator: Operator) -> int:
        return self.census.work(operator)

    def prove(self, operator: Operator, findings: Sequence[Finding]) -> str:
        enclosures, domain = self.census.prove(operator, findings)
        positions = {number: position for position, number in enumerate(self.census.claims)}
        require(isinstance(domain, Front), "index.front", "the census reaches back to the first eigenvalue")
        for number, finding in enumerate(findings, 1):
            if (stated := finding.summary.get("index")) is None:
                continue
            with naming(f"claim {number}"):
                require(number in positions, "index.listed", "the census names the claim")
                others = list(enclosures)
                own = others.pop(positions[number])
                require(domain.holds(own), "index.inside", f"its disc lies in {domain}")
                index = 1 + _count_before(operator, own, others)
                require(stated == index, "index.value", f"the index {stated} is the {index} that was counted")
        order = f"by {operator.order}, then by imaginary part"
        return f"Indices count from 1 with multiplicity, {order}. Each index that is stated is proved."


def _count_before(operator: Operator, own: Enclosure, others: Sequence[Enclosure]) -> int:
    before = sum(other.multiplicity for other in others if precedes(other, own, operator.order))
    level = [
        o for o in others if not precedes(o, own, operator.order) and not precedes(own, o, operator.order)
    ]
    if not level:
        return before
    mirrored = Disc(own.centre.conjugate(), own.radius)
    met = [disc for disc in (own, *others) if not mirrored.misses(disc)]
    is_tie = operator.has_mirror_symmetry and met == level and own.multiplicity == level[0].multiplicity == 1
    statement = "its disc is before or after each other, except that of a simple conjugate eigenvalue"
    require(is_tie and len(level) == 1, "index.separated", statement)
    return before + int(own.centre.im > 0)
