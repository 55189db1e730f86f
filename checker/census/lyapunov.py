"""The inertia of a Hermitian X bounds the number of eigenvalues up to a level (SPEC 7.3)."""

from collections.abc import Sequence
from typing import Annotated

import attrs
from flint import acb_mat, arb, ctx, fmpq

from checker import limits
from checker.census.census import Inventory, Known, total_inside
from checker.census.regions import Front
from checker.compare import require, require_at_most, require_less
from checker.limits import Precision
from checker.operators.base import Basis, Operator
from checker.rules.inertia import count_nonpositive
from checker.schema import Node
from checker.skyline import full, lower_triangle
from checker.vectors import Vector, norm


@attrs.frozen
class Lyapunov:
    level: fmpq
    basis: Node
    rows: Annotated[tuple[Vector, ...], range(1, limits.DIMENSION + 1)]  # of X, from the diagonal on
    unit: fmpq
    margin: fmpq
    precision: Precision

    def work(self, operator: Operator) -> int:
        basis = operator.basis(self.basis)
        size = len(self.rows) + basis.reach
        return basis.image_work(size, self.precision) + limits.work(
            8 * size * size, 2 * size**3, self.precision
        )

    def comparisons(self, known: int) -> int:
        return known * known

    def prove(self, operator: Operator, known: Sequence[Known]) -> Inventory:
        fits = all(j + len(row) <= len(self.rows) for j, row in enumerate(self.rows))
        require(fits, "lyapunov.shape", "the rows form an upper triangle")
        with ctx.workprec(self.precision):
            basis, margin = operator.basis(self.basis), arb(self.margin)
            form = self._half_plane(basis) if operator.order == "real part" else self._circle(operator, basis)
            require_at_most(count_nonpositive(lower_triangle(form), margin), 0, "lyapunov.positive")
            at_most = count_nonpositive(lower_triangle(self._matrix(len(self.rows))), margin)
        enclosures, front = [entry.enclosure for entry in known], Front(operator.order, self.level)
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
        rows, edges, floor, error = basis.real_part_section(len(self.rows))
        x = self._matrix(len(rows))
        slack = error * norm(x.entries()).max(arb(1))
        if floor is not None:
            require_less(self.level + slack, floor, "lyapunov.half-plane-tail")
        product = x * (full(rows, len(rows)) - arb(self.level))
        form = (product + product.transpose().conjugate()) / 2
        for k, edge in enumerate(edges):
            form[k, k] -= edge + slack
        return form

    def _circle(self, operator: Operator, basis: Basis) -> acb_mat:
        """A lower bound on X − T*XT/t², for the compact T whose eigenvalues beyond t are counted."""
        require_less(0, self.level, "lyapunov.radius")
        t = arb(1 / self.level if operator.order == "modulus" else self.level)
        rows, error, tail = basis.compact_section(len(self.rows))
        x, w = self._matrix(len(rows)), full(rows, len(rows) + basis.reach)
        slack = (norm(x.entries()) * (2 * norm(w.entries()) + error) * error + tail * tail) / (t * t)
        require_less(slack, 1, "lyapunov.circle-tail")
        return self._matrix(w.ncols()) - w.transpose().conjugate() * x * w / (t * t) - slack
