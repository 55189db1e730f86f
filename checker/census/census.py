"""Disjoint enclosures that hold all the spectrum in a domain (SPEC 7.1)."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple, Protocol, cast

import attrs

from checker import limits
from checker.census.regions import Domain
from checker.compare import require
from checker.errors import naming
from checker.limits import Size
from checker.operators.base import Operator
from checker.rules import RULES
from checker.rules.base import Claim, Enclosure, Finding
from checker.schema import Node

METHODS = {
    "cover": "checker.census.cover.Cover",
    "lyapunov": "checker.census.lyapunov.Lyapunov",
    "wronskian": "checker.census.wronskian.Wronskian",
}


class Known(NamedTuple):
    enclosure: Enclosure
    surround: Enclosure


class Inventory(NamedTuple):
    """All the spectrum in the domain lies in the enclosures. Those of the named claims come first."""

    enclosures: list[Enclosure]
    domain: Domain


class Method(Protocol):
    def work(self, operator: Operator) -> int: ...

    def comparisons(self, known: int) -> int:
        """About how many pairs of discs or rectangles the census compares, with this many known enclosures."""

    def prove(self, operator: Operator, known: Sequence[Known]) -> Inventory:
        """The inventory is true if its enclosures are disjoint. It starts with the known ones."""


@attrs.frozen
class Census:
    claims: tuple[Size, ...]  # they count from 1
    hidden: tuple[Node, ...]  # claims that serve the proof, and are not printed
    method: Node

    @cached_property
    def _hidden(self) -> list[Claim]:
        rules = {name: RULES[name] for name in ("isolation", "cluster")}
        return [node.select("rule", rules) for node in self.hidden]

    @cached_property
    def _method(self) -> Method:
        return cast(Method, self.method.select("name", METHODS))

    def work(self, operator: Operator) -> int:
        known = len(self.claims) + len(self.hidden)
        hidden = sum(claim.work(operator) for claim in self._hidden)
        method = self._method.work(operator)
        exact = 100 + limits.work(0, 4, self.method.tally.longest)
        return hidden + method + exact * self._method.comparisons(known)

    def prove(self, operator: Operator, earlier: Sequence[Finding]) -> Inventory:
        findings = [earlier[number - 1] for number in self.claims if number <= len(earlier)]
        for number, claim in enumerate(self._hidden, 1):
            with naming(f"hidden claim {number}"):
                findings.append(claim.prove(operator, ()))
        known = [Known(f.enclosure, f.surround) for f in findings if f.enclosure and f.surround]
        usable = len(known) == len(self.claims) + len(self.hidden)
        require(usable, "census.claims", "it names earlier claims of eigenvalues that assume nothing")
        inventory = self._method.prove(operator, known)
        for (j, a), (k, b) in combinations(enumerate(inventory.enclosures, 1), 2):
            require(a.misses(b), "census.disjoint", f"its enclosures {j} and {k} are disjoint")
        return inventory


def total_inside(domain: Domain, enclosures: Sequence[Enclosure]) -> int:
    return sum(enclosure.multiplicity for enclosure in enclosures if domain.holds(enclosure))
