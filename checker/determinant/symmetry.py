"""Detect that the conjugate of each eigenvalue is an eigenvalue (SPEC 8.9)."""

from collections.abc import Hashable, Mapping, Sequence

from checker.core.errors import InvalidError
from checker.core.expressions.algebra import Identities
from checker.core.expressions.formulas import (
    ZERO,
    X,
    conjugate,
    in_lambda,
    minus,
    number,
    substitute,
    times,
    total,
)
from checker.core.expressions.tree import Expression
from checker.determinant.boundary import BoundaryProblem, Condition, End
from checker.determinant.models import is_nonzero

Row = Mapping[Hashable, Expression]


def is_symmetric(problem: BoundaryProblem) -> bool:
    try:
        return any(_Conjugation(problem, sign).keeps_problem() for sign in (1, -1))
    except InvalidError:  # the algebra was given up at a limit, which proves nothing
        return False


class _Conjugation:
    """u(x) ↦ conj u(shift + sign·conj x). The sign −1 swaps the two ends."""

    def __init__(self, problem: BoundaryProblem, sign: int):
        self.problem, self.sign, self.algebra = problem, sign, Identities()
        self.shift = minus(problem.corners[::sign][0], times(number(sign), conjugate(problem.corners[0])))

    def keeps_problem(self) -> bool:
        problem, sign = self.problem, self.sign
        corners = (total(self.shift, self._turned(corner)) for corner in problem.corners)
        conditions = [self._condition(condition, 1) for condition in problem.conditions]
        images = [self._condition(condition, sign, is_image=True) for condition in problem.conditions]
        return (
            all(map(self._equal, corners, problem.corners[::sign]))
            and all(map(self._keeps_end, problem.ends, problem.ends[::sign]))
            and all(any(self._implies(image, row) for image in images) for row in conditions)
            and all(map(self._keeps_equations, problem.spans, problem.spans[::sign]))
        )

    def _turned(self, formula: Expression, times_over: int = 1) -> Expression:
        return times(number(self.sign**times_over), conjugate(formula))

    def _equal(self, a: Expression, b: Expression) -> bool:
        return self.algebra.is_zero(minus(a, b))

    def _keeps_end(self, end: End, other: End) -> bool:
        if end.direction is not None and other.direction is not None:
            return self._equal(self._turned(end.direction), other.direction)
        fits = end.is_regular == other.is_regular and len(end.exponents) == len(other.exponents)
        return fits and all(map(self._equal, map(conjugate, end.exponents), other.exponents))

    def _keeps_equations(self, span: int, other: int) -> bool:
        """Rows are compared by their ratios to the leading coefficient, which is nowhere 0."""
        place = {"x": times(number(self.sign), minus(X, self.shift))}  # conj x, for the image x
        for j, order in enumerate(self.problem.orders):
            own, target = (_in_lambda(self.problem.system(k).rows[j]) for k in (span, other))
            image = {slot: substitute(self._turned(entry, slot[1]), place) for slot, entry in own.items()}
            if not self._is_proportional(dict(image.items()), dict(target.items()), (j, order)):
                return False
        return True

    def _condition(self, condition: Condition, sign: int, is_image: bool = False) -> Row:
        row: dict[Hashable, Expression] = {}
        for side, j, k, exponent, c in condition:
            key = (side if sign == 1 else 1 - side, j, k, exponent)
            row[key] = total(row.get(key, ZERO), self._turned(c, k) if is_image else c)
        return row

    def _implies(self, image: Row, row: Row) -> bool:
        pivot = next((key for key, entry in image.items() if is_nonzero(self.problem.ball(entry))), None)
        return pivot is not None and self._is_proportional(image, row, pivot)

    def _is_proportional(self, a: Row, b: Row, pivot: Hashable) -> bool:
        crossed = (
            (times(a[pivot], b.get(key, ZERO)), times(b.get(pivot, ZERO), a.get(key, ZERO)))
            for key in {*a, *b}
        )
        return all(self._equal(*pair) for pair in crossed)


def _in_lambda(row: Mapping[tuple[int, int], Sequence[Expression]]) -> dict[tuple[int, int], Expression]:
    return {slot: in_lambda(by_power) for slot, by_power in row.items()}
