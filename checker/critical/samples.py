"""The claims inside a critical one: a disc for all values of the parameter, and samples (SPEC 9.1)."""

from itertools import combinations
from typing import Annotated

import attrs

from checker.core import limits
from checker.core.compare import require
from checker.core.errors import naming
from checker.core.exact import Complex
from checker.core.findings import Eigenvalue, Enclosure
from checker.core.limits import MULTIPLICITY
from checker.core.problem import Problem
from checker.core.rule import EnclosingRule
from checker.core.schema import Node
from checker.critical.parameters import at_point


@attrs.frozen
class Nested:
    """A claim of any rule that gives an enclosure and assumes nothing."""

    rule: EnclosingRule
    node: Node

    @classmethod
    def from_node(cls, node: Node) -> "Nested":
        return cls(node.select("rule", node.registry.enclosing_rules, EnclosingRule), node)

    def prove(self, problem: Problem) -> Eigenvalue:
        return self.rule.prove(problem, ())

    def prove_cluster(self, problem: Problem) -> Enclosure:
        """Any multiple eigenvalue in this disc has one Jordan block."""
        with naming("cluster"):
            finding = self.prove(problem)
        require(finding.has_one_eigenvector, "critical.eigenvector", "each eigenvalue has one eigenvector")
        return finding.enclosure

    def work(self, problem: Problem) -> int:
        comparisons = MULTIPLICITY * (100 + limits.work(0, 4, self.node.tally.longest))
        return self.rule.work(problem) + comparisons


@attrs.frozen
class Sample:
    """Disjoint discs at one value of the parameter."""

    at: Complex
    claims: Annotated[tuple[Nested, ...], range(1, MULTIPLICITY + 1)]

    def prove(self, problem: Problem, whole: Enclosure, name: str) -> list[Enclosure]:
        with naming(f"sample {name}"):
            fixed = at_point(problem, self.at)
            fixed.prove_admissible()
            discs = [claim.prove(fixed).enclosure for claim in self.claims]
            require(all(map(whole.holds, discs)), "critical.member", "its discs lie in the common disc")
            are_disjoint = all(a.misses(b) for a, b in combinations(discs, 2))
            require(are_disjoint, "critical.disjoint", "its discs are disjoint")
        return discs

    def work(self, problem: Problem) -> int:
        fixed = at_point(problem, self.at)
        return sum(claim.work(fixed) for claim in self.claims)
