"""Both sides of 1/‖(H − z)⁻¹‖ at one point (SPEC 7.8)."""

from collections.abc import Sequence

import attrs
from flint import ctx, fmpq

from checker.band.basis import basis_of
from checker.band.gap import Gap
from checker.band.residual import Trial, prove_residual
from checker.core.exact import Complex, Interval, text
from checker.core.findings import Finding
from checker.core.limits import Precision
from checker.core.problem import Names, Problem
from checker.core.rule import Rule
from checker.core.schema import Node


@attrs.frozen
class ResolventBounds(Finding):
    point: Complex
    bounds: Interval

    def summary(self) -> dict[str, object]:
        numbers = zip(("re", "im", "lower", "upper"), map(text, (*self.point, *self.bounds)), strict=True)
        return {"kind": "resolvent", **dict(numbers)}

    def sentences(self, names: Names) -> list[str]:
        w, operator = names.point, names.operator
        return [f"At {w} = {self.point}, 1/||({operator} - {w})^-1|| lies in {self.bounds}{names.form}."]


@attrs.frozen
class Resolvent(Rule):
    point: Complex
    gap: Gap | None  # null: the lower bound is 0
    precision: Precision
    basis: Node
    right: Trial

    def prove(self, problem: Problem, earlier: Sequence[Finding]) -> ResolventBounds:
        if self.gap is not None:
            self.gap.prove(problem, self.point, below=0)
        with ctx.workprec(self.precision):
            image = basis_of(problem, self.basis).image(self.right.vector.balls())
            prove_residual(image, self.point.ball(), self.right.residual)
        scale = basis_of(problem, self.basis).mass_bound
        bounds = Interval(
            fmpq(0) if self.gap is None else scale * self.gap.bound, scale * self.right.residual.high
        )
        return ResolventBounds(self.point, bounds)

    def work(self, problem: Problem) -> int:
        image = basis_of(problem, self.basis).image_work(len(self.right.vector), self.precision)
        return image + (0 if self.gap is None else self.gap.work(problem))
