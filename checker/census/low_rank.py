"""A form of low rank bounds how many eigenvalues of a matrix or a pencil a front holds (SPEC 10.6)."""

from collections.abc import Sequence

import attrs
from flint import acb, arb, ctx, fmpq

from checker.band.inertia import count_nonpositive, elimination_work
from checker.band.skyline import Row, adjoint, apply, rescaled, sparse_row
from checker.band.tables import Linear, linear_form
from checker.band.tiles import fastest_gram
from checker.band.vectors import Vector, conjugate, scale, subtract
from checker.census.census import Inventory, Known, Method, total_inside
from checker.core import limits
from checker.core.compare import require, require_at_most, require_less
from checker.core.limits import Precision
from checker.core.order import ORDERS, Front, OrderName
from checker.core.problem import Problem


@attrs.frozen
class LowRank(Method):
    """X is the identity, plus uu* for each vector of `plus`, minus uu* for each of `minus`."""

    order: OrderName
    level: fmpq
    logarithms: tuple[fmpq, ...] | None  # of the scales of a diagonal similarity
    plus: tuple[Vector, ...]
    minus: tuple[Vector, ...]
    unit: fmpq
    margin: fmpq
    precision: Precision

    def prove(self, problem: Problem, known: Sequence[Known]) -> Inventory:
        linear, vectors = linear_form(problem), self.plus + self.minus
        fits = self.logarithms is None or len(self.logarithms) == linear.size
        fits = fits and all(len(vector) <= linear.size for vector in vectors)
        require(fits, "low-rank.shape", "each row has a scale, and no vector has more entries")
        with ctx.workprec(self.precision):
            nonpositive = count_nonpositive(self._bordered(linear), arb(self.margin))
        require_at_most(nonpositive, len(vectors), "low-rank.positive")
        enclosures, front = [entry.enclosure for entry in known], Front(self.order, self.level)
        require_at_most(len(self.minus), total_inside(front, enclosures), "low-rank.count")
        return Inventory(enclosures, front)

    def _bordered(self, linear: Linear) -> list[Row]:
        """The Schur complement of its corner is E*XE − F*XF. Each vector gives that corner a 1 and a −1."""
        e, f = map(adjoint, self._sides(linear))
        lower = _difference(fastest_gram(e), acb(1), fastest_gram(f))
        for sign, vectors in ((1, self.plus), (-1, self.minus)):
            for vector in vectors:
                u = scale(vector.balls(), acb(arb(self.unit)))
                for side, corner in ((e, -sign), (f, sign)):
                    border = Row(0, conjugate(apply(side, u))).padded(0, len(lower))
                    lower.append(Row(0, [*border, acb(corner)]))
        return lower

    def _sides(self, linear: Linear) -> tuple[list[Row], list[Row]]:
        """E = e(A, B) and F = f(A, B), for linear forms with |e(w, 1)| ≤ |f(w, 1)| on the front."""
        size, a, b, parameter = linear
        identity = [sparse_row(k, {k: acb(1)}) for k in range(size)]
        both = [a.rows(size, parameter), identity if b is None else b.rows(size, parameter)]
        if self.logarithms is not None:
            both = [rescaled(rows, [arb(x).exp() for x in self.logarithms]) for rows in both]
        (matrix, mass), level = both, acb(arb(self.level))
        if (turn := ORDERS[self.order].turn) is not None:
            turned = _times(turn.ball(), matrix)
            return _difference(turned, level - 1, mass), _difference(turned, level + 1, mass)
        require_less(0, self.level, "low-rank.radius")
        return (matrix, _times(level, mass)) if self.order == "modulus" else (_times(level, mass), matrix)

    def work(self, problem: Problem) -> int:
        size, a, b, _ = linear_form(problem)
        reach, nodes = max(a.reach, b.reach if b else 0), a.nodes + (b.nodes if b else 0)
        borders, width = 2 * len(self.plus + self.minus), min(size, 2 * reach + 1)
        entries = borders * (size + borders)
        products = 100 * (nodes + size) + entries * (2 * width + borders // 2 + 8)
        band = 2 * elimination_work(size, reach, self.precision)
        return band + limits.work(2 * entries, products, self.precision)

    def comparisons(self, known: int) -> int:
        return known * known


def _times(factor: acb, rows: Sequence[Row]) -> list[Row]:
    return [Row(start, scale(values, factor)) for start, values in rows]


def _difference(first: Sequence[Row], factor: acb, second: Sequence[Row]) -> list[Row]:
    """first − factor·second."""
    rows = []
    for a, b in zip(first, second, strict=True):
        start = min(a.start, b.start)
        rows.append(Row(start, subtract(a.padded(start, a.end), factor, b.padded(start, b.end))))
    return rows
