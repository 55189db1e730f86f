"""Each eigenvalue's place in the operator's order (SPEC 7.7)."""

from collections.abc import Sequence

import attrs

from checker.census.census import Census
from checker.core.compare import require
from checker.core.errors import naming
from checker.core.findings import Eigenvalue, Enclosure, Finding
from checker.core.order import ORDERS, Front, precedes
from checker.core.problem import Problem
from checker.core.rule import OrderRule


def _count_before(problem: Problem, own: Enclosure, others: Sequence[Enclosure]) -> int:
    before = sum(other.multiplicity for other in others if precedes(other, own, problem.order))
    level = [o for o in others if not precedes(o, own, problem.order) and not precedes(own, o, problem.order)]
    if not level:
        return before
    met = [disc for disc in (own, *others) if not own.conjugate().misses(disc)]
    is_symmetric = problem.has_conjugate_symmetry and ORDERS[problem.order].ties_conjugates
    is_tie = is_symmetric and met == level and own.multiplicity == level[0].multiplicity == 1
    statement = "its disc is before or after each other, except that of a simple conjugate eigenvalue"
    require(is_tie and len(level) == 1, "index.separated", statement)
    return before + 1 if own.centre.im > 0 else before


@attrs.frozen
class Index(OrderRule):
    census: Census

    def prove(self, problem: Problem, findings: Sequence[Finding]) -> Sequence[Finding]:
        enclosures, domain = self.census.prove(problem, findings)
        positions = {number: position for position, number in enumerate(self.census.claims)}
        is_front = isinstance(domain, Front) and domain.order == problem.order
        require(is_front, "index.front", "the census reaches back to the first eigenvalue")
        for number, finding in enumerate(findings, 1):
            if not isinstance(finding, Eigenvalue) or (stated := finding.index) is None:
                continue
            with naming(f"claim {number}"):
                require(number in positions, "index.listed", "the census names the claim")
                others = list(enclosures)
                own = others.pop(positions[number])
                require(domain.holds(own), "index.inside", f"its disc lies in {domain}")
                index = 1 + _count_before(problem, own, others)
                require(stated == index, "index.value", f"the index {stated} is the {index} that was counted")
        return findings

    def work(self, problem: Problem) -> int:
        return self.census.work(problem)
