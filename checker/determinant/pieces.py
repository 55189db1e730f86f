"""Prove where the values of a formula lie inside one piece of the path (SPEC 8.1)."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache

import attrs
from flint import acb, arb, fmpq

from checker.core import limits
from checker.core.compare import is_less, require
from checker.core.errors import RejectedError
from checker.core.expressions import folding
from checker.core.expressions.algebra import Algebra, Identities
from checker.core.expressions.formulas import X, degree_in, over, parts
from checker.core.expressions.functions import CUT_FUNCTIONS, FUNCTIONS, cut_argument, divisors
from checker.core.expressions.tree import Expression
from checker.determinant.asymptotic import far_along
from checker.determinant.balls import Symbols, in_balls

HALVINGS = 64
HIGHEST_ZERO = 4  # the order of a zero at a corner
RAY_STARTS = tuple(2**bits for bits in (1, 4, 8, 16, 32))

Cone = Callable[[acb], str | None]  # it names a convex cone without 0 that holds the whole ball


def half_line(z: acb) -> str | None:
    if not z.imag.is_zero():
        return None
    return "positive" if is_less(0, z.real) else "negative" if is_less(z.real, 0) else None


def half_plane_off_cut(z: acb) -> str | None:
    sides = {"right": z.real, "upper": z.imag, "lower": -z.imag}
    return next((name for name, distance in sides.items() if is_less(0, distance)), None)


def half_plane(z: acb) -> str | None:
    return "left" if is_less(z.real, 0) else half_plane_off_cut(z)


@attrs.define
class Budget:
    """The nodes that were built or evaluated, so that a short statement cannot cause a long run."""

    spent: int = 0

    def spend(self, *formulas: Expression, price: int = 1) -> None:
        for part in (part for formula in formulas for part in parts(formula)):
            self.spent += price + (part.head.height_bits() // 256 if isinstance(part.head, fmpq) else 0)
        limits.within(self.spent, limits.EXPANSION_NODES, "the work of expanding the equation, in nodes,")


@attrs.frozen
class Piece:
    """x = start + t·step, for 0 < t < 1, or for all t > 0 on a ray."""

    start: Expression
    step: Expression
    is_ray: bool
    constants: Symbols
    budget: Budget

    @property
    def stop(self) -> Expression:
        return folding.total(self.start, self.step)

    def value(self, formula: Expression, t: arb) -> acb:
        self.budget.spend(formula)
        start, step = map(in_balls(self.constants), (self.start, self.step))
        return in_balls({**self.constants, "x": start + step * t})(formula)

    def cones(self, formula: Expression, cone_of: Cone) -> set[str]:
        """Cones that together hold each value inside the piece. There are none if that is not proved."""
        found: set[str] = set()
        length = 1
        if self.is_ray:
            if (far := self._far_cone(formula, cone_of)) is None:
                return set()
            length, found = far[0], {far[1]}
        cone_on = _Cells(self, formula, cone_of).cone_on
        waiting = [(fmpq(0), fmpq(length), 0)]
        while waiting:
            low, high, halvings = waiting.pop()
            if cone := cone_on(low, high):
                found.add(cone)
            elif halvings == HALVINGS:
                return set()
            else:
                middle = (low + high) / 2
                waiting += [(low, middle, halvings + 1), (middle, high, halvings + 1)]
        return found

    def _far_cone(self, formula: Expression, cone_of: Cone) -> tuple[int, str] | None:
        """A length, and the cone of all values past it."""
        if degree_in(formula, "x") is not None:  # its highest powers may cancel
            algebra = Algebra()
            fraction = algebra.fraction(formula)
            formula = over(algebra.formula(fraction.above), algebra.formula(fraction.below))
        start, step = map(in_balls(self.constants), (self.start, self.step))
        for length in RAY_STARTS:
            self.budget.spend(formula)
            with suppress(RejectedError):
                if cone := cone_of(far_along(start, step, arb(length), self.constants)(formula).ball):
                    return length, cone
        return None


class Slopes:
    """The derivatives of one formula along a piece."""

    def __init__(self, piece: Piece, formula: Expression):
        self.piece = piece
        self.slopes = [formula]
        self.order_of_zero = cache(self._order_of_zero)

    def slope(self, order: int) -> Expression:
        """A derivative in t."""
        while len(self.slopes) <= order:
            self.slopes.append(folding.times(self.piece.step, folding.derivative(self.slopes[-1])))
            self.piece.budget.spend(self.slopes[-1])
        return self.slopes[order]

    def _order_of_zero(self, corner: Expression) -> int:
        for order in range(HIGHEST_ZERO):
            if not Identities().is_zero(folding.substitute(self.slope(order), {"x": corner})):
                return order
        return HIGHEST_ZERO


class _Cells(Slopes):
    def __init__(self, piece: Piece, formula: Expression, cone_of: Cone):
        super().__init__(piece, formula)
        self.cone_of = cone_of

    def cone_on(self, low: fmpq, high: fmpq) -> str | None:
        try:
            return self._cone_on(low, high)
        except RejectedError:  # the formula is not proved holomorphic on this cell
            return None

    def _cone_on(self, low: fmpq, high: fmpq) -> str | None:
        piece, formula, cell = self.piece, self.slopes[0], arb(low).union(arb(high))
        if cone := self.cone_of(piece.value(formula, cell)):
            return cone
        # Beside a zero of order k, Taylor's theorem gives the cone from that of the derivative k.
        if low == 0 and (order := self.order_of_zero(piece.start)):
            return self.cone_of(piece.value(self.slope(order), cell))
        if high == 1 and not piece.is_ray and (order := self.order_of_zero(piece.stop)):
            return self.cone_of((-1) ** order * piece.value(self.slope(order), cell))
        first, last = (self.cone_of(piece.value(formula, arb(t))) for t in (low, high))
        return first if first == last and half_line(piece.value(self.slope(1), cell)) else None


def moving_calls(formula: Expression) -> list[Expression]:
    """The calls of functions in it that depend on x."""
    calls = (part for part in parts(formula) if part.head in FUNCTIONS or part.head in CUT_FUNCTIONS)
    return [call for call in dict.fromkeys(calls) if X in parts(call)]


def has_finite_arguments(piece: Piece, formula: Expression) -> bool:
    """Whether no call has a pole in its argument inside the piece. At such a pole tanh(1/x) jumps."""
    below = (d for call in moving_calls(formula) for argument in call.arguments for d in divisors(argument))
    return all(piece.cones(divisor, half_plane) for divisor in dict.fromkeys(below) if X in parts(divisor))


def moving_cuts(formulas: Iterable[Expression]) -> list[Expression]:
    """The roots, logarithms and powers in them that may meet their cut as x moves."""
    calls = (part for formula in formulas for part in parts(formula) if part.head in CUT_FUNCTIONS)
    return [call for call in dict.fromkeys(calls) if X in parts(call.arguments[0])]


def lost_cuts(formulas: Iterable[Expression], stepped: Iterable[Expression]) -> list[Expression]:
    """The moving cuts of the first formulas that the `stepped` ones do not hold, so that no step sees them."""
    if not (calls := moving_cuts(formulas)):
        return []
    algebra = Algebra()
    known = list(map(algebra.fraction, moving_cuts(stepped)))
    return [call for call in calls if algebra.fraction(call) not in known]


def prove_off_cuts(piece: Piece, formulas: Iterable[Expression], stepped: Iterable[Expression]) -> None:
    """The steps prove it for each call that the `stepped` formulas hold too."""
    for call in lost_cuts(formulas, stepped):
        is_off = bool(piece.cones(cut_argument(call), half_plane_off_cut))
        require(is_off, "formula.cancelled", "a root, logarithm or power that cancels keeps off its cut")
