"""The angle between the eigenvectors of two earlier claims (SPEC 6.3)."""

from collections.abc import Sequence

import attrs
from flint import ctx

from checker.band.basis import basis_of
from checker.band.isolation import Isolation
from checker.band.vectors import inner, norm, subtract
from checker.core.compare import require, require_at_most
from checker.core.exact import Interval
from checker.core.findings import Eigenvalue, Finding
from checker.core.limits import Precision, Size
from checker.core.problem import Names, Problem
from checker.core.rule import Rule
from checker.core.schema import Node


@attrs.frozen
class EigenvectorAngle(Finding):
    first: int  # claims count from 1
    second: int
    sine: Interval

    def summary(self) -> dict[str, object]:
        return {"kind": "angle", "claims": [self.first, self.second], "sine": self.sine.texts()}

    def sentences(self, names: Names) -> list[str]:
        pair = f"claims {self.first} and {self.second}"
        return [f"The angle between the eigenvectors of {pair} has a sine in {self.sine}."]


@attrs.frozen
class Angle(Rule):
    first: Size  # claims count from 1
    second: Size
    sine: Interval
    length: Size  # of the longer vector, at least: the work is priced before any claim is looked up
    basis: Node
    precision: Precision

    def prove(self, problem: Problem, earlier: Sequence[Finding]) -> EigenvectorAngle:
        named = [earlier[number - 1] for number in (self.first, self.second) if number <= len(earlier)]
        witnesses = [finding.witness for finding in named if isinstance(finding, Eigenvalue)]
        claims = [claim for claim in witnesses if isinstance(claim, Isolation)]
        require(len(claims) == 2, "angle.claims", "it names two earlier claims of the rule isolation")
        a, b = claims
        fits = all(c.basis.value == self.basis.value and len(c.right.vector) <= self.length for c in claims)
        require(fits, "angle.basis", "both vectors are in this basis, and no longer than stated")
        with ctx.workprec(self.precision):
            f, g = (
                basis_of(problem, self.basis).image(claim.right.vector.balls()).vector for claim in claims
            )
            sine = norm(subtract(f, inner(f, g) / inner(g, g), g)) / norm(f)
            require_at_most(self.sine.low, sine - a.angle - b.angle, "angle.lower")
            require_at_most(sine + a.angle + b.angle, self.sine.high, "angle.upper")
        return EigenvectorAngle(self.first, self.second, self.sine)

    def work(self, problem: Problem) -> int:
        return 2 * basis_of(problem, self.basis).image_work(self.length, self.precision)
