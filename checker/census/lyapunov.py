"""The inertia of a Hermitian X bounds the number of eigenvalues up to a level (SPEC 7.3)."""

from collections.abc import Sequence
from typing import Annotated

import attrs
from flint import acb_mat, arb, ctx, fmpq

from checker.band.basis import Basis, HasCompactSection, HasRealPartSection, basis_of
from checker.band.inertia import count_nonpositive
from checker.band.tiles import full, lower_triangle
from checker.band.vectors import Vector, norm
from checker.census.census import Inventory, Known, Method, total_inside
from checker.core import limits
from checker.core.compare import require, require_at_most, require_less
from checker.core.errors import InvalidError
from checker.core.limits import Precision
from checker.core.order import Front
from checker.core.problem import Problem, ability
from checker.core.schema import Node

NOT_BY_MODULUS = "this family of operators is not ordered by modulus"


@attrs.frozen
class Lyapunov(Method):
    level: fmpq
    basis: Node
    rows: Annotated[tuple[Vector, ...], range(1, limits.DIMENSION + 1)]  # of X, from the diagonal on
    unit: fmpq
    margin: fmpq
    precision: Precision

    def prove(self, problem: Problem, known: Sequence[Known]) -> Inventory:
        fits = all(j + len(row) <= len(self.rows) for j, row in enumerate(self.rows))
        require(fits, "lyapunov.shape", "the rows form an upper triangle")
        with ctx.workprec(self.precision):
            basis, margin = basis_of(problem, self.basis), arb(self.margin)
            form = self._half_plane(basis) if problem.order == "real part" else self._circle(problem, basis)
            require_at_most(count_nonpositive(lower_triangle(form), margin), 0, "lyapunov.positive")
            at_most = count_nonpositive(lower_triangle(self._matrix(len(self.rows))), margin)
        enclosures, front = [entry.enclosure for entry in known], Front(problem.order, self.level)
        require_at_most(at_most, total_inside(front, enclosures), "lyapunov.count")
        return Inventory(enclosures, front)

    def _matrix(self, size: int) -> acb_mat:
        """X, which goes on as the identity past its rows."""
        matrix, unit = acb_mat(size, size) + 1, arb(self.unit)
        for j, row in enumerate(self.rows):
            for k, entry in enumerate(row.balls(), j):
                matrix[j, k] = unit * (entry.real if j == k else entry)
                matrix[k, j] = matrix[j, k].conjugate()
        return matrix

    def _half_plane(self, basis: Basis) -> acb_mat:
        """A lower bound on Re X(H − level)."""
        sections = ability(
            basis, HasRealPartSection, "this family of operators has no bound on its real part"
        )
        rows, edges, floor, error = sections.real_part_section(len(self.rows))
        x = self._matrix(len(rows))
        slack = error * norm(x.entries()).max(arb(1))
        if floor is not None:
            require_less(self.level + slack, floor, "lyapunov.half-plane-tail")
        product = x * (full(rows, len(rows)) - arb(self.level))
        form = (product + product.transpose().conjugate()) / 2
        for k, edge in enumerate(edges):
            form[k, k] -= edge + slack
        return form

    def _circle(self, problem: Problem, basis: Basis) -> acb_mat:
        """A lower bound on X − T*XT/t², for the compact T whose eigenvalues beyond t are counted."""
        require_less(0, self.level, "lyapunov.radius")
        if problem.order not in ("modulus", "falling modulus"):
            raise InvalidError(NOT_BY_MODULUS)
        sections = ability(basis, HasCompactSection, NOT_BY_MODULUS)
        t = arb(1 / self.level if problem.order == "modulus" else self.level)
        rows, error, tail = sections.compact_section(len(self.rows))
        x, w = self._matrix(len(rows)), full(rows, len(rows) + basis.reach)
        slack = (norm(x.entries()) * (2 * norm(w.entries()) + error) * error + tail * tail) / (t * t)
        require_less(slack, 1, "lyapunov.circle-tail")
        return self._matrix(w.ncols()) - w.transpose().conjugate() * x * w / (t * t) - slack

    def work(self, problem: Problem) -> int:
        basis = basis_of(problem, self.basis)
        size = len(self.rows) + basis.reach
        return basis.image_work(size, self.precision) + limits.work(
            8 * size * size, 2 * size**3, self.precision
        )

    def comparisons(self, known: int) -> int:
        return known * known
