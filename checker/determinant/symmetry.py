"""Detect that a conjugation or a reflection takes a problem to itself (SPEC 8.9 and 8.15)."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import cast

from checker.core import limits
from checker.core.errors import InvalidError
from checker.core.expressions.algebra import Identities
from checker.core.expressions.formulas import (
    ZERO,
    X,
    conjugate,
    in_lambda,
    minus,
    number,
    parts,
    substitute,
    times,
    total,
)
from checker.core.expressions.functions import Coefficient, cut_argument, divisors
from checker.core.expressions.tree import Expression, is_real
from checker.determinant.boundary import BoundaryProblem, Condition, End, WeightedEnd
from checker.determinant.models import is_nonzero
from checker.determinant.pieces import moving_cuts
from checker.determinant.rewritten import RewrittenProblem
from checker.determinant.system import System, Term, calls_function_of_x

Row = Mapping[Hashable, Expression]


def is_symmetric(problem: BoundaryProblem) -> bool:
    try:
        return any(_Symmetry(problem, sign, conjugate).keeps_problem() for sign in (1, -1))
    except InvalidError:  # the algebra was given up at a limit, which proves nothing
        return False


def is_mirrored(problem: BoundaryProblem, conjugates: bool) -> bool:
    """Whether the steps of the left half prove all that those of the right half would."""
    if conjugates and not is_real(problem.parameter):
        return False
    mirror = _mirror(problem, conjugates)
    is_rational = not any(calls_function_of_x(c) for span in problem.spans for c in _stated(problem, span))
    return mirror.keeps_problem() and mirror.loses_nothing() and (is_rational or mirror.keeps_functions())


def has_mirrored_sources(problem: BoundaryProblem, conjugates: bool) -> bool:
    """Whether each stated equation goes to ± its partner, so that the mirror keeps the norm of a source."""
    mirror = _mirror(problem, conjugates)
    return all(
        mirror.keeps_terms(terms, partner)
        for span, other in zip(problem.spans, problem.spans[::-1], strict=True)
        for terms, partner in zip(problem.equations(span), problem.equations(other), strict=True)
    )


def _mirror(problem: BoundaryProblem, conjugates: bool) -> "_Symmetry":
    return _Symmetry(problem, -1, conjugate if conjugates else lambda formula: formula)


class _Symmetry:
    """u(x) ↦ bar u(shift + sign·bar x), where `bar` conjugates or does nothing. The sign −1 swaps the two ends."""

    def __init__(self, problem: BoundaryProblem, sign: int, bar: Callable[[Expression], Expression]):
        self.problem, self.sign, self.bar, self.algebra = problem, sign, bar, Identities()
        self.shift = minus(problem.corners[::sign][0], times(number(sign), bar(problem.corners[0])))

    def loses_nothing(self) -> bool:
        """Each image of a condition is implied, and each leading coefficient is kept but for its sign."""
        problem = self.problem
        conditions = [self._condition(condition, 1) for condition in problem.conditions]
        images = [self._condition(condition, self.sign, is_image=True) for condition in problem.conditions]
        squares = (
            (self._image(span, j)[j, order], _in_lambda(problem.system(other).rows[j])[j, order])
            for span, other in zip(problem.spans, problem.spans[:: self.sign], strict=True)
            for j, order in enumerate(problem.orders)
        )
        is_implied = all(any(self._implies(row, image) for row in conditions) for image in images)
        return is_implied and all(self._equal(times(a, a), times(b, b)) for a, b in squares)

    def keeps_functions(self) -> bool:
        """Each form of the equations is defined where its partner is, and the steps see the same rows."""
        problem = self.problem
        if isinstance(problem, RewrittenProblem) or any(isinstance(end, WeightedEnd) for end in problem.ends):
            return False
        for span, other in zip(problem.spans, problem.spans[:: self.sign], strict=True):
            own, partner = problem.step_system(span), problem.step_system(other)
            if not (
                self._keeps_domain(_stated(problem, span), _stated(problem, other))
                and self._keeps_domain(problem.system(span).formulas, problem.system(other).formulas)
                and self._keeps_domain(own.formulas, partner.formulas)
                and own.factors == partner.factors
                and all(map(self.keeps_terms, _terms(own), _terms(partner)))
            ):
                return False
        return True

    def _keeps_domain(self, formulas: Sequence[Expression], partners: Sequence[Expression]) -> bool:
        """The partners have no divisor and no cut but the images of those of the formulas."""
        poles = [self.algebra.reduced(self._moved(divisor, 0)) for divisor in _divisors(formulas)]
        poles += [pole * self.algebra.exactly(-1) for pole in poles]
        cuts = [self.algebra.reduced(self._moved(cut_argument(call), 0)) for call in moving_cuts(formulas)]
        return all(self.algebra.reduced(divisor) in poles for divisor in _divisors(partners)) and all(
            self.algebra.reduced(cut_argument(call)) in cuts for call in moving_cuts(partners)
        )

    def keeps_problem(self) -> bool:
        problem, sign = self.problem, self.sign
        if problem.interfaces or problem.has_functions_of_eigenvalue:
            return False
        corners = (total(self.shift, self._turned(corner)) for corner in problem.corners)
        conditions = [self._condition(condition, 1) for condition in problem.conditions]
        images = [self._condition(condition, sign, is_image=True) for condition in problem.conditions]
        return (
            all(map(self._equal, corners, problem.corners[::sign]))
            and all(map(self._keeps_end, problem.ends, problem.ends[::sign]))
            and all(any(self._implies(image, row) for image in images) for row in conditions)
            and all(map(self._keeps_equations, problem.spans, problem.spans[::sign]))
        )

    def keeps_terms(self, terms: Sequence[Term], partner: Sequence[Term]) -> bool:
        """Whether the image of this equation is ± that one."""

        def cancels(sign: int) -> bool:
            row: dict[Hashable, Expression] = {}
            images = [
                (term, times(number(sign), self._moved(term.coefficient, term.derivative))) for term in terms
            ]
            for (j, k, exponent, _), entry in [*images, *((term, term.coefficient) for term in partner)]:
                row[j, k, exponent] = total(row.get((j, k, exponent), ZERO), entry)
            return all(map(self.algebra.is_zero, row.values()))

        return cancels(-1) or cancels(1)

    def _moved(self, coefficient: Expression, derivative: int) -> Expression:
        """The image of the coefficient of this derivative."""
        place = {"x": times(number(self.sign), minus(X, self.shift))}  # bar x, for the image x
        return substitute(self._turned(coefficient, derivative), place)

    def _turned(self, formula: Expression, times_over: int = 1) -> Expression:
        return times(number(self.sign**times_over), self.bar(formula))

    def _equal(self, a: Expression, b: Expression) -> bool:
        return self.algebra.is_zero(minus(a, b))

    def _keeps_end(self, end: End, other: End) -> bool:
        if isinstance(end, WeightedEnd) and isinstance(other, WeightedEnd):
            weights = self._turned(end.weight or ZERO), other.weight or ZERO
            if end.powers != other.powers or not self._equal(*weights):
                return False
        elif type(end) is not type(other):
            return False
        if end.direction is not None and other.direction is not None:
            return end.decays == other.decays and self._equal(self._turned(end.direction), other.direction)
        fits = end.is_regular == other.is_regular and len(end.exponents) == len(other.exponents)
        return fits and all(map(self._equal, map(self.bar, end.exponents), other.exponents))

    def _keeps_equations(self, span: int, other: int) -> bool:
        """Rows are compared by their ratios to the leading coefficient, which is nowhere 0."""
        for j, order in enumerate(self.problem.orders):
            image, target = self._image(span, j), _in_lambda(self.problem.system(other).rows[j])
            if not self._is_proportional(dict(image.items()), dict(target.items()), (j, order)):
                return False
        return True

    def _image(self, span: int, j: int) -> dict[tuple[int, int], Expression]:
        """Of row j of the solved form."""
        row = _in_lambda(self.problem.system(span).rows[j])
        return {slot: self._moved(entry, slot[1]) for slot, entry in row.items()}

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


def _stated(problem: BoundaryProblem, span: int) -> list[Expression]:
    return [term.coefficient for terms in problem.equations(span) for term in terms]


def _divisors(formulas: Sequence[Expression]) -> list[Expression]:
    """Those that hold x."""
    found = dict.fromkeys(divisor for formula in formulas for divisor in divisors(formula))
    moving = [divisor for divisor in found if X in parts(divisor)]
    limits.within(len(moving), limits.ATOMS, "the number of divisors, with a mirror,")
    return moving


def _terms(system: System) -> list[list[Term]]:
    """The number of a factor stands in the place of the power of λ."""
    return [
        [
            Term(*slot, m, cast(Coefficient, g))
            for slot, by_factor in row.items()
            for m, g in enumerate(by_factor)
        ]
        for row in system.rows
    ]


def _in_lambda(row: Mapping[tuple[int, int], Sequence[Expression]]) -> dict[tuple[int, int], Expression]:
    return {slot: in_lambda(by_power) for slot, by_power in row.items()}
