"""Disjoint enclosures that hold all the spectrum in a domain (SPEC 7.1)."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import attrs

from checker.core import limits
from checker.core.compare import require
from checker.core.disc import Disc
from checker.core.errors import naming
from checker.core.findings import Eigenvalue, Enclosure, Finding
from checker.core.limits import Size
from checker.core.problem import Problem
from checker.core.regions import Domain
from checker.core.rule import EnclosingRule
from checker.core.schema import Node
from checker.core.watching import counted


class Known(NamedTuple):
    enclosure: Enclosure
    surround: Disc  # it holds the same spectrum, and is as wide as is proved
    witness: object = None  # whatever else its rule has proved


class Inventory(NamedTuple):
    """All the spectrum in the domain lies in the enclosures. Those of the named claims come first."""

    enclosures: list[Enclosure]
    domain: Domain


class Method(ABC):
    @abstractmethod
    def prove(self, problem: Problem, known: Sequence[Known]) -> Inventory:
        """The inventory is true if its enclosures are disjoint. It starts with the known ones."""

    @abstractmethod
    def work(self, problem: Problem) -> int: ...

    @abstractmethod
    def comparisons(self, known: int) -> int:
        """About how many pairs of discs or rectangles the census compares, with this many known enclosures."""


@attrs.frozen
class Census:
    claims: tuple[Size, ...]  # they count from 1
    hidden: tuple[Node, ...]  # claims that serve the proof, and are not printed
    method: Node

    @cached_property
    def _hidden(self) -> list[EnclosingRule]:
        return [node.select("rule", node.registry.enclosing_rules, EnclosingRule) for node in self.hidden]

    @cached_property
    def _method(self) -> Method:
        return self.method.select("name", self.method.registry.methods, Method)

    def prove(self, problem: Problem, earlier: Sequence[Finding]) -> Inventory:
        findings = [earlier[number - 1] for number in self.claims if number <= len(earlier)]
        for number, claim in enumerate(counted(self._hidden, "hidden claim"), 1):
            with naming(f"hidden claim {number}"):
                findings.append(claim.prove(problem, ()))
        known = [_known(f) for f in findings if isinstance(f, Eigenvalue) and not f.assumptions]
        usable = len(known) == len(self.claims) + len(self.hidden)
        require(usable, "census.claims", "it names earlier claims of eigenvalues that assume nothing")
        inventory = self._method.prove(problem, known)
        for (j, a), (k, b) in combinations(enumerate(inventory.enclosures, 1), 2):
            require(a.misses(b), "census.disjoint", f"its enclosures {j} and {k} are disjoint")
        return inventory

    def work(self, problem: Problem) -> int:
        known = len(self.claims) + len(self.hidden)
        hidden = sum(claim.work(problem) for claim in self._hidden)
        method = self._method.work(problem)
        exact = 100 + limits.work(0, 4, self.method.tally.longest)
        return hidden + method + exact * self._method.comparisons(known)


def _known(finding: Eigenvalue) -> Known:
    surround = finding.enclosure if finding.ltp is None else finding.ltp
    return Known(finding.enclosure, surround, finding.witness)


def total_inside(domain: Domain, enclosures: Sequence[Enclosure]) -> int:
    return sum(enclosure.multiplicity for enclosure in enclosures if domain.holds(enclosure))
