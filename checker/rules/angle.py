"""The angle between the eigenvectors of two earlier claims (SPEC 6.3)."""

from collections.abc import Sequence

import attrs
from flint import ctx

from checker.compare import require, require_at_most
from checker.exact import Interval
from checker.limits import Precision, Size
from checker.operators.base import Operator
from checker.rules.base import Finding
from checker.rules.isolation import Isolation
from checker.schema import Node
from checker.vectors import inner, norm, subtract


@attrs.frozen
class Angle:
    first: Size  # claims count from 1
    second: Size
    sine: Interval
    length: Size  # of the longer vector, at least: the work is priced before any claim is looked up
    basis: Node
    precision: Precision

    def work(self, operator: Operator) -> int:
        return 2 * operator.basis(self.basis).image_work(self.length, self.precision)

    def prove(self, operator: Operator, earlier: Sequence[Finding]) -> Finding:
        named = [earlier[number - 1].claim for number in (self.first, self.second) if number <= len(earlier)]
        claims = [claim for claim in named if isinstance(claim, Isolation)]
        require(len(claims) == 2, "angle.claims", "it names two earlier claims of the rule isolation")
        a, b = claims
        fits = all(c.basis.value == self.basis.value and len(c.right.vector) <= self.length for c in claims)
        require(fits, "angle.basis", "both vectors are in this basis, and no longer than stated")
        with ctx.workprec(self.precision):
            f, g = (operator.basis(self.basis).image(claim.right.vector.balls()).vector for claim in claims)
            sine = norm(subtract(f, inner(f, g) / inner(g, g), g)) / norm(f)
            require_at_most(self.sine.low, sine - a.angle - b.angle, "angle.lower")
            require_at_most(sine + a.angle + b.angle, self.sine.high, "angle.upper")
        summary = {"kind": "angle", "claims": [self.first, self.second], "sine": self.sine.texts()}
        pair = f"claims {self.first} and {self.second}"
        sentence = f"The eigenvectors of {pair} are at an angle with sine in {self.sine}."
        return Finding(self, summary, [sentence])
