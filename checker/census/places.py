"""The indices of finitely many eigenvalues, with exact ties, or else the places that a group takes (SPEC 10.5)."""

from collections.abc import Sequence

import attrs
from flint import ctx

from checker.band.tables import linear_form
from checker.census.census import Census
from checker.census.characteristic import characteristic_work, height
from checker.census.ties import PAIRED_DEGREE, Ties
from checker.core import limits
from checker.core.compare import require
from checker.core.errors import naming
from checker.core.exact import IMAGINARY_UNIT, ONE
from checker.core.findings import Eigenvalue, Enclosure, Finding
from checker.core.limits import Precision
from checker.core.order import ORDERS, Front, precedes
from checker.core.problem import Names, Problem
from checker.core.regions import PLANE
from checker.core.rule import OrderRule

RISING_IMAGINARY = "imaginary part"


@attrs.frozen
class PlacedEigenvalue(Eigenvalue):
    first: int = attrs.field(kw_only=True)
    last: int = attrs.field(kw_only=True)

    def summary(self) -> dict[str, object]:
        return super().summary() | {"places": [self.first, self.last]}

    def sentences(self, names: Names) -> list[str]:
        subject = "Its index lies" if self.enclosure.multiplicity == 1 else "Their indices lie"
        return [*super().sentences(names), f"{subject} between {self.first} and {self.last}, both included."]


@attrs.frozen
class Sorter:
    problem: Problem
    enclosures: Sequence[Enclosure]
    ties: dict[str, Ties]  # by what they compare; empty if the entries are not taken as exact

    def sides(self, own: Enclosure, has_index: bool = False) -> list[tuple[int, Enclosure]]:
        """Being real ties only a claim with an index, since the format fixes the range of any other."""
        partner, is_real = self._conjugate_of(own), has_index and own.is_real(self.problem)
        return [
            (self._side(own, other, other is partner, is_real and other.is_real(self.problem)), other)
            for other in self.enclosures
            if other is not own
        ]

    def _side(self, own: Enclosure, other: Enclosure, are_conjugate: bool, are_real: bool) -> int:
        """−1 if all of the other comes first, 1 if all of it comes later, and 0 if that is not decided."""
        for key in (self.problem.order, RISING_IMAGINARY, "real part"):
            if precedes(other, own, key):
                return -1
            if precedes(own, other, key):
                return 1
            if are_conjugate and ORDERS[key].ties_conjugates:
                continue
            if are_real and key.endswith(RISING_IMAGINARY):
                continue
            if not (self.ties and self.ties[key.removeprefix("falling ")].are_tied(own, other)):
                break
        return 0

    def _conjugate_of(self, own: Enclosure) -> Enclosure | None:
        """The enclosure whose one eigenvalue is, by the symmetry, the conjugate of this one's."""
        if own.multiplicity != 1 or not self.problem.has_conjugate_symmetry:
            return None
        met = [disc for disc in self.enclosures if not own.conjugate().misses(disc)]
        return met[0] if len(met) == 1 and met[0].multiplicity == 1 else None


@attrs.frozen
class Places(OrderRule):
    census: Census
    exact: Precision | None  # for the roots of the characteristic polynomial; null if it is not used

    def tie_break(self, order: str) -> str:
        if order in ("modulus", "falling modulus"):  # two points can share a modulus and an imaginary part
            return "imaginary part, then by real part"
        return super().tie_break(order)

    def prove(self, problem: Problem, findings: Sequence[Finding]) -> list[Finding]:
        enclosures, domain = self.census.prove(problem, findings)
        is_front = domain == PLANE or (isinstance(domain, Front) and domain.order == problem.order)
        require(is_front, "places.front", "the census reaches back to the first eigenvalue")
        positions = {number: position for position, number in enumerate(self.census.claims)}
        sorter, placed = Sorter(problem, enclosures, self._ties(problem)), list(findings)
        for number, finding in enumerate(findings, 1):
            if not isinstance(finding, Eigenvalue) or (finding.index is None and number not in positions):
                continue
            with naming(f"claim {number}"), ctx.workprec(self.exact or ctx.prec):
                require(number in positions, "places.listed", "the census names the claim")
                own = enclosures[positions[number]]
                require(domain.holds(own), "places.inside", f"its disc lies in {domain}")
                sides = sorter.sides(own, has_index=finding.index is not None)
                first = 1 + sum(other.multiplicity for side, other in sides if side < 0)
                doubt = sum(other.multiplicity for side, other in sides if side == 0)
                if (stated := finding.index) is None:
                    fields = attrs.asdict(finding, recurse=False)
                    last = first + doubt + own.multiplicity - 1
                    placed[number - 1] = PlacedEigenvalue(**fields, first=first, last=last)
                else:
                    require(doubt == 0, "places.separated", "it comes before or after each other enclosure")
                    require(
                        stated == first, "places.value", f"the index {stated} is the {first} that was counted"
                    )
        return placed

    def _ties(self, problem: Problem) -> dict[str, Ties]:
        if self.exact is None:
            return {}
        linear = linear_form(problem)
        return {
            "real part": Ties(linear, ONE, by_modulus=False),
            RISING_IMAGINARY: Ties(linear, IMAGINARY_UNIT, by_modulus=False),
            "modulus": Ties(linear, ONE, by_modulus=True),
        }

    def work(self, problem: Problem) -> int:
        census = self.census.work(problem)
        if self.exact is None:
            return census
        linear = linear_form(problem)
        size, bits = linear.size, height(linear)
        roots = limits.work(size, 100 * size**3 + size * PAIRED_DEGREE**4, max(self.exact, bits))
        return census + 3 * characteristic_work(linear, bits) + roots
