"""Both sides of 1/‖(H − z)⁻¹‖ for an equation Hu = λu, by two counts of eigenvalues (SPEC 8.23)."""

from collections.abc import Sequence
from typing import Annotated

import attrs
from flint import arb, ctx, fmpq

from checker.band.inertia import count_nonpositive, elimination_work
from checker.band.resolvent import ResolventBounds
from checker.band.skyline import sparse_row
from checker.core import limits
from checker.core.compare import is_less, require, require_at_most, require_less
from checker.core.disc import Disc
from checker.core.exact import Complex, Interval
from checker.core.findings import Finding
from checker.core.limits import Precision
from checker.core.problem import Problem
from checker.core.rule import Rule
from checker.core.schema import Node
from checker.determinant.contours import boundary_problem
from checker.determinant.finite_model import FiniteModel, PartedStep, finite_model
from checker.determinant.green import grams_work
from checker.determinant.walk import conditions_work, steps_work


@attrs.frozen
class Pseudospectrum(Rule):
    point: Complex
    bounds: Interval
    margin: fmpq
    precision: Precision
    steps: Annotated[tuple[PartedStep, ...], range(1, limits.STEPS + 1)]

    def prove(self, problem: Problem, earlier: Sequence[Finding]) -> ResolventBounds:
        boundary, (low, high) = boundary_problem(problem, Node(None)), self.bounds
        require(boundary.has_real_path(), "model.interval", "the path is real, with regular ends")
        require(boundary.is_standard(), "model.standard", "the problem has the form Lu = lambda*u")
        require_less(0, high, "model.positive")
        with ctx.workprec(self.precision):
            disc = Disc(self.point, fmpq(2) ** -self.precision)  # a step takes no single point
            steps = [step.whole(self.precision) for step in self.steps]
            model = finite_model(boundary, disc, steps, [step.parts for step in self.steps])
            nonpositive = self._count(model, 1 / (1 / arb(high) + model.volterra))
            require_less(nonpositive, model.unknowns, "model.upper")
            if is_less(0, low):
                require_less(model.volterra, 1 / low, "model.volterra")
                nonpositive = self._count(model, -1 / (1 / arb(low) - model.volterra))
                require_at_most(nonpositive, model.unknowns, "model.lower")
        return ResolventBounds(self.point, self.bounds)

    def _count(self, model: FiniteModel, s: arb) -> int:
        """At most so many eigenvalues of K(s) are not positive."""
        rows = [
            sparse_row(place, links | {column: entry * s for column, entry in grams.items()})
            for place, (links, grams) in enumerate(zip(model.links, model.grams, strict=True))
        ]
        return count_nonpositive(rows, arb(self.margin))

    def work(self, problem: Problem) -> int:
        boundary, precision = boundary_problem(problem, Node(None)), self.precision
        steps, n = [step.whole(precision) for step in self.steps], len(boundary.slots)
        work = steps_work(boundary, steps, 1, precision)
        work += sum(grams_work(boundary, step.whole(precision), step.parts) for step in self.steps)
        lists = [boundary.conditions, *(conditions for _, conditions in boundary.interfaces)]
        work += sum(conditions_work(boundary, conditions, 1, precision) for conditions in lists)
        rows = 2 * n * sum(step.parts + 1 for step in self.steps)
        return work + 2 * elimination_work(rows, n + max(map(len, lists)), precision)
