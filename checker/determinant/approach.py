"""The last stretch of the path before a weighted end, in a time t that runs to infinity (SPEC 8.18)."""

from abc import ABC, abstractmethod
from contextlib import suppress
from functools import cache, reduce
from math import factorial
from operator import add, mul

from flint import acb, arb, fmpq

from checker.core.compare import require
from checker.core.errors import InvalidError, RejectedError
from checker.core.expressions.formulas import X, apply, degree_in, minus, over
from checker.core.expressions.functions import QUOTIENTS
from checker.core.expressions.tree import Expression
from checker.determinant.asymptotic import Asymptotic, far_along, form_of_call
from checker.determinant.balls import Symbols, ball_of
from checker.determinant.boundary import BoundaryProblem
from checker.determinant.expansions import Line
from checker.determinant.models import is_nonzero
from checker.determinant.pieces import Budget, Piece, Slopes


class Approach(ABC):
    """Each form holds from the origin on. The function h is 1 there, and rises to infinity."""

    speed: Asymptotic  # dx/dt
    rise: Asymptotic  # the derivative of log h

    @abstractmethod
    def form(self, formula: Expression) -> Asymptotic: ...

    @abstractmethod
    def power(self, exponent: fmpq) -> Asymptotic:
        """Of h."""

    def summands(self, formula: Expression) -> list[Asymptotic]:
        """Forms whose sum is the formula."""
        return [self.form(formula)]


class AlongRay(Approach):
    """The time is the distance from the corner, and h is proportional to it."""

    def __init__(
        self, problem: BoundaryProblem, side: int, direction: Expression, distance: fmpq, symbols: Symbols
    ):
        require(distance > 1, "cone.far", "the origin is on the ray, more than 1 from the corner")
        self.start = arb(distance)
        self.speed = Asymptotic(self.start, problem.ball(direction))
        self.rise = Asymptotic(self.start, acb(1), nu=arb(-1))
        corner = problem.ball(problem.corners[-side])
        self._form = far_along(corner, self.speed.ball, self.start, symbols)
        self._line = Line("x", corner, self.speed.ball, 1, fmpq(1), symbols)

    def form(self, formula: Expression) -> Asymptotic:
        return self._form(formula)

    def summands(self, formula: Expression) -> list[Asymptotic]:
        """A polynomial has one for each power of t."""
        if degree_in(formula, "x") is None:
            return super().summands(formula)
        terms = self._line.expand(formula).head.coeffs()
        return [Asymptotic(self.start, term, nu=arb(power)) for power, term in enumerate(terms)]

    def power(self, exponent: fmpq) -> Asymptotic:
        return Asymptotic(self.start, acb(self.start ** arb(-exponent)), nu=arb(exponent))


class TowardPoint(Approach):
    """At the time t the distance from the corner is exp(1 − t), and h is proportional to its reciprocal."""

    def __init__(self, problem: BoundaryProblem, side: int, distance: fmpq, symbols: Symbols):
        require(0 < distance < 1, "cone.near", "the origin is inside the piece beside the end")
        self.start = 1 - arb(distance).log()
        self.cell = arb(0).union(arb(distance))
        corner = problem.corners[-side]
        step = _inward(problem, side)
        self.piece = Piece(corner, step, False, symbols, Budget())
        self.speed = self._times_distance(-problem.ball(step), 1)
        self.rise = Asymptotic(self.start, acb(1))
        self.x = self._times_distance(problem.ball(step), 1) + self.rise.constant(problem.ball(corner))
        self._known = cache(self._form)  # a quotient names its argument twice

    def form(self, formula: Expression) -> Asymptotic:
        return self._known(formula)

    def _form(self, formula: Expression) -> Asymptotic:
        head, arguments = formula.head, formula.arguments
        if not arguments:
            return self.x if formula == X else self.x.constant(ball_of(head, self.piece.constants))
        if head in QUOTIENTS:  # so that a pole is seen as the zero of a denominator
            return self.form(over(*(apply(name, *arguments) for name in QUOTIENTS[str(head)])))
        forms = list(map(self.form, arguments))
        if head in ("*", "^"):
            return reduce(mul, forms)
        if head == "/":
            return forms[0] * form_of_call("/", forms[1])
        rough = reduce(add, forms) if head == "+" else form_of_call(str(head), *forms)
        return rough if is_nonzero(rough.ball) else self._at_zero(formula) or rough

    def power(self, exponent: fmpq) -> Asymptotic:
        return Asymptotic(self.start, acb((-self.start * exponent).exp()), mu=arb(exponent))

    def _at_zero(self, formula: Expression) -> Asymptotic | None:
        """Forms see no cancellation, so Taylor's theorem takes out a zero at the corner exactly."""
        with suppress(InvalidError, RejectedError):
            self.piece.value(formula, self.cell)  # it is holomorphic up to the corner
            slopes = Slopes(self.piece, formula)
            if order := slopes.order_of_zero(self.piece.start):
                mean = self.piece.value(slopes.slope(order), self.cell) / factorial(order)
                return self._times_distance(mean, order)
        return None

    def _times_distance(self, ball: acb, order: int) -> Asymptotic:
        return Asymptotic(self.start, ball * arb(order).exp(), mu=arb(-order))


def _inward(problem: BoundaryProblem, side: int) -> Expression:
    """The change of x over one unit of position, from a finite end."""
    if problem.last == 0 and (direction := problem.ends[1 - side].direction) is not None:
        return direction
    corners = problem.corners[:: 1 - 2 * side]
    return minus(corners[1], corners[0])
