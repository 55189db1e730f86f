"""A disc holds exactly so many zeros of the determinant, and so as many eigenvalues (SPEC 8.7)."""

from collections.abc import Sequence
from typing import Annotated

import attrs
from flint import arb, ctx, fmpq

from checker.core import limits
from checker.core.compare import require
from checker.core.disc import Disc
from checker.core.exact import Complex
from checker.core.findings import Eigenvalue, Enclosure, Finding, Ltp
from checker.core.limits import MULTIPLICITY, Size
from checker.core.problem import Problem
from checker.core.rule import EnclosingRule
from checker.determinant.contours import boundary_problem
from checker.determinant.models import TaylorModel
from checker.determinant.zeros import Squarings, prove_zeros, restricted
from checker.frozen.green import Green
from checker.frozen.shooting import Matching, Shooting


@attrs.frozen
class Zeros(EnclosingRule):
    centre: Complex
    radius: fmpq
    multiplicity: Annotated[int, range(1, MULTIPLICITY + 1)]
    index: Size | None
    disc: Disc  # of the Taylor models
    squarings: Squarings
    shooting: Shooting
    ltp: Green | None

    def prove(self, problem: Problem, earlier: Sequence[Finding]) -> Eigenvalue:
        boundary = boundary_problem(problem, self.shooting.contour)
        claimed = Enclosure(self.centre, self.radius, self.multiplicity)
        inside = self.radius > 0 and self.disc.holds(claimed)
        require(
            inside, "determinant.inside", "the disc has a positive radius, and lies in that of the models"
        )
        with ctx.workprec(self.shooting.precision):
            matching = self.shooting.match(boundary, self.disc)
            model = restricted(TaylorModel(matching.determinant, arb(0)), self.disc, claimed)
            prove_zeros(model, self.multiplicity, self.squarings)
            has_one = self.shows_one_eigenvector(matching)
            if self.ltp is not None:
                self.ltp.prove(boundary, matching, self.disc, claimed)
        finding = Eigenvalue(
            claimed, self.index, claimed.is_real(problem), "determinant", has_one_eigenvector=has_one
        )
        if self.ltp is None:
            return finding
        ltp = Ltp(self.disc.centre, self.disc.radius, self.ltp.constant)
        return attrs.evolve(finding, ltp=ltp, condition=self.ltp.condition)

    def shows_one_eigenvector(self, matching: Matching) -> bool:
        return False

    def work(self, problem: Problem) -> int:
        boundary, plan = boundary_problem(problem, self.shooting.contour), self.shooting
        counting = limits.work(0, 200 * (8 + self.squarings) * plan.degree, plan.precision)
        return plan.work(boundary) + counting + (0 if self.ltp is None else self.ltp.work(boundary))
