"""Both sides of 1/‖(H − z)⁻¹‖ at one point (SPEC 7.8)."""

from collections.abc import Sequence

import attrs
from flint import ctx, fmpq

from checker.exact import Complex, Interval, text
from checker.limits import Precision
from checker.operators.base import Operator
from checker.rules.base import Finding
from checker.rules.gap import Gap
from checker.rules.residual import Trial, prove_residual
from checker.schema import Node


@attrs.frozen
class Resolvent:
    point: Complex
    gap: Gap | None  # null: the lower bound is 0
    precision: Precision
    basis: Node
    right: Trial

    def work(self, operator: Operator) -> int:
        image = operator.basis(self.basis).image_work(len(self.right.vector), self.precision)
        return image + (0 if self.gap is None else self.gap.work(operator))

    def prove(self, operator: Operator, earlier: Sequence[Finding]) -> Finding:
        if self.gap is not None:
            self.gap.prove(operator, self.point, below=0)
        with ctx.workprec(self.precision):
            image = operator.basis(self.basis).image(self.right.vector.balls())
            prove_residual(image, self.point.ball(), self.right.residual)
        bounds = Interval(fmpq(0) if self.gap is None else self.gap.bound, self.right.residual.high)
        numbers = zip(("re", "im", "lower", "upper"), map(text, (*self.point, *bounds)), strict=True)
        sentence = f"At w = {self.point}, 1/||(H - w)^-1|| lies in {bounds}."
        return Finding(self, {"kind": "resolvent", **dict(numbers)}, [sentence])
