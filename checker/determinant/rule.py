"""A disc holds exactly so many zeros of the determinant, and so as many eigenvalues (SPEC 8.16)."""

from collections.abc import Sequence
from typing import Annotated, NamedTuple

import attrs
from flint import acb_mat, arb, ctx, fmpq

from checker.core import limits
from checker.core.compare import require
from checker.core.exact import Complex
from checker.core.findings import Eigenvalue, Enclosure, Finding
from checker.core.limits import MULTIPLICITY, Size
from checker.core.problem import Problem
from checker.core.rule import EnclosingRule
from checker.core.schema import OPTIONAL
from checker.determinant.contours import boundary_problem
from checker.determinant.matching import Sides
from checker.determinant.models import TaylorModel, is_nonzero, value_ball
from checker.determinant.pole import Pole
from checker.determinant.subspace import Models
from checker.determinant.zeros import Squarings, prove_zeros

Place = Annotated[int, range(limits.MATCHING_ROWS)]


class Minor(NamedTuple):
    """The row and the column that are left out."""

    row: Place
    column: Place

    def prove(self, matrix: Models) -> None:
        """Then the kernel is nowhere more than a line."""
        require(max(self) < len(matrix), "determinant.pivot", "the pivot is an entry of the matrix")
        rows = [row for j, row in enumerate(matrix) if j != self.row]
        entries = [value_ball(model) for row in rows for k, model in enumerate(row) if k != self.column]
        minor = acb_mat(len(rows), len(rows), entries).det()
        require(is_nonzero(minor), "determinant.minor", "the minor of the pivot is not 0")


@attrs.frozen
class Zeros(EnclosingRule):
    centre: Complex
    radius: fmpq
    multiplicity: Annotated[int, range(1, MULTIPLICITY + 1)]
    index: Size | None
    squarings: Squarings
    sides: Sides
    minor: Minor | None
    ltp: Pole | None = attrs.field(default=None, metadata=OPTIONAL)

    def prove(self, problem: Problem, earlier: Sequence[Finding]) -> Eigenvalue:
        claimed = Enclosure(self.centre, self.radius, self.multiplicity)
        matching = self.sides.match(boundary_problem(problem, self.sides.contour), claimed)
        with ctx.workprec(self.sides.precision):
            prove_zeros(TaylorModel(matching.determinant, arb(0)), self.multiplicity, self.squarings)
            if self.minor is not None:
                self.minor.prove(matching.matrix)
        is_real, has_one = claimed.is_real(problem), self.minor is not None
        finding = Eigenvalue(claimed, self.index, is_real, "determinant", has_one_eigenvector=has_one)
        return finding if self.ltp is None else self.ltp.added_to(finding, problem)

    def work(self, problem: Problem) -> int:
        products = 200 * (8 + self.squarings) * self.sides.degree + 4 * limits.MATCHING_ROWS**3
        counting = limits.work(0, products, self.sides.precision)
        pole = 0 if self.ltp is None else self.ltp.work(problem)
        return self.sides.work(boundary_problem(problem, self.sides.contour)) + counting + pole
