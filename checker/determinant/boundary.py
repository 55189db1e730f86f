"""A linear boundary-value problem, as it is stated (SPEC 8.1)."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Annotated, NamedTuple

import attrs
from flint import acb, arb, fmpq

from checker.core import limits
from checker.core.compare import is_less, require
from checker.core.errors import InvalidError
from checker.core.expressions.formulas import LAMBDA, MINUS_ONE, ONE, minus, parts
from checker.core.expressions.functions import Constant, Exponent, divisors
from checker.core.expressions.tree import Expression, Parameter
from checker.core.schema import OPTIONAL
from checker.determinant.balls import Symbols, in_balls
from checker.determinant.models import is_nonzero
from checker.determinant.pieces import Budget, Piece, lost_cuts, prove_off_cuts
from checker.determinant.system import Count, Power, System, Term, solved_form

Few = range(1, limits.EQUATION_ORDER + 1)
Terms = Annotated[tuple[Term, ...], range(1, limits.EQUATION_TERMS + 1)]
Equations = Annotated[tuple[Terms, ...], Few]

TRIAL_POINT = fmpq(1009, 2357)  # of a piece: no formula that people type has a removable singularity there


class EndTerm(NamedTuple):
    """coefficient·λ^power times a derivative of an unknown, at the left (0) or the right (1) end."""

    side: Annotated[int, range(2)]
    unknown: Count
    derivative: Count
    power: Power
    coefficient: Constant


Condition = Annotated[tuple[EndTerm, ...], range(1, limits.EQUATION_TERMS + 1)]


class Interface(NamedTuple):
    """Its conditions take the place of continuity. Their side 0 is before the corner, and 1 is after it."""

    corner: int
    conditions: tuple[Condition, ...]


@attrs.frozen
class End:
    direction: Constant | None = None  # of a ray
    exponents: Annotated[tuple[Exponent, ...], range(limits.EQUATION_ORDER + 1)] = ()  # at a singular end
    decays: bool = attrs.field(default=False, metadata=OPTIONAL)  # along the ray, u must tend to 0

    @property
    def is_regular(self) -> bool:
        return self.direction is None and not self.exponents

    def shape(self, orders: tuple[int, ...]) -> Iterator[tuple[bool, str]]:
        """What its statement must meet, beside equations of these orders."""
        yield not self.exponents or len(orders) == 1, "one equation at a singular end"
        if self.direction is not None:
            yield (
                orders == (2,) and not self.exponents,
                "one equation of second order on a ray, and no exponent",
            )
        yield self.direction is not None or not self.decays, "`decays` only on a ray"


@attrs.frozen
class WeightedEnd(End):
    """It allows the solutions that tend to 0 once they are weighted (SPEC 8.18)."""

    weight: Constant | None = None  # on a ray: σ, for the weight exp(σx)
    powers: tuple[fmpq, ...] = ()  # at a point x₀: each entry of Y is o(|x − x₀|^power)

    @property
    def is_regular(self) -> bool:
        return False

    def shape(self, orders: tuple[int, ...]) -> Iterator[tuple[bool, str]]:
        is_ray = self.direction is not None
        yield is_ray == (self.weight is not None), "a weight only on a ray, and powers only at a point"
        yield len(self.powers) == (0 if is_ray else sum(orders)), "a power for each entry at a point"
        yield not self.exponents and not self.decays, "nothing else beside a weight or powers"


@attrs.frozen(slots=False)
class BoundaryProblem:
    """Corner k of the path is at the position k. A ray goes on below 0, or past the last corner."""

    corners: Annotated[tuple[Constant, ...], range(1, limits.CORNERS + 1)]
    left: End
    right: End
    pieces: Annotated[tuple[Equations, ...], range(1, limits.CORNERS + 2)]
    conditions: Annotated[tuple[Condition, ...], range(limits.EQUATION_ORDER + 1)]
    parameter: Parameter | None
    interfaces: tuple[Interface, ...] = attrs.field(default=(), init=False)  # only a subclass has any

    def __attrs_post_init__(self) -> None:
        for holds, expected in self._shape():
            if not holds:
                raise InvalidError(f"operator: expected {expected}")

    def _shape(self) -> Iterator[tuple[bool, str]]:
        yield len(self.spans) > 0 and len(self.pieces) in (1, len(self.spans)), "equations for each piece"
        interfaces = dict(self.interfaces)
        for span in self.spans:
            orders = self.orders_at(span)
            is_alike = span == self.spans[0] or span in interfaces or orders == self.orders_at(span - 1)
            yield is_alike, "the same orders on each piece"
            yield len(self.equations(span)) == len(orders), "one equation for each unknown"
            yield (
                min(orders) >= 1 and sum(orders) <= limits.EQUATION_ORDER,
                "orders from 1, with a sum of at most 12",
            )
        yield len(self.conditions) <= limits.EQUATION_ORDER, "at most 12 conditions at the ends"
        yield all(interfaces.values()), "a condition at each interface"
        named = [(self.spans[-t.side], t) for condition in self.conditions for t in condition]
        named += [(k - 1 + t.side, t) for k, conditions in self.interfaces for c in conditions for t in c]
        yield (
            all(t[1:3] in self.slots_at(span) for span, t in named),
            "conditions on derivatives below the order",
        )
        yield (
            all(self.ends[t.side].is_regular for c in self.conditions for t in c),
            "conditions at regular ends",
        )
        for side, end in enumerate(self.ends):
            yield from end.shape(self.orders_at(self.spans[-side]))
        if not self.interfaces and not any(isinstance(end, WeightedEnd) for end in self.ends):
            n = len(self.slots)
            constants = sum(n if end.is_regular else len(end.exponents) or 1 for end in self.ends)
            yield constants == n + len(self.conditions), "as many conditions as the order needs"

    @property
    def ends(self) -> tuple[End, End]:
        return self.left, self.right

    @cached_property
    def orders(self) -> tuple[int, ...]:
        return orders_of(self.pieces[0])

    @cached_property
    def slots(self) -> list[tuple[int, int]]:
        """Those of the longest Y. Without an interface, each piece has the same."""
        return max(map(self.slots_at, self.spans), key=len)

    def orders_at(self, span: int) -> tuple[int, ...]:
        return orders_of(self.equations(span))

    def slots_at(self, span: int) -> list[tuple[int, int]]:
        """The unknown and the derivative in each entry of the vector Y."""
        return [(j, k) for j, order in enumerate(self.orders_at(span)) for k in range(order)]

    @property
    def has_functions_of_eigenvalue(self) -> bool:
        return False

    def prove_guards(self, eigenvalue: acb) -> None:
        """What the derivation of a problem needs on each disc."""

    @property
    def last(self) -> int:
        return len(self.corners) - 1

    @property
    def spans(self) -> range:
        """Each piece by the corner at its left. The left ray is −1."""
        return range(-(self.left.direction is not None), self.last + (self.right.direction is not None))

    def span_at(self, position: fmpq) -> int:
        return max(self.spans[0], min(self.spans[-1], int(position.floor())))

    def equations(self, span: int) -> Equations:
        return self.pieces[(span - self.spans[0]) % len(self.pieces)]

    def system(self, span: int) -> System:
        return self._systems[(span - self.spans[0]) % len(self.pieces)]

    @cached_property
    def _systems(self) -> list[System]:
        return [solved_form(equations, orders_of(equations)) for equations in self.pieces]

    def step_system(self, span: int) -> System:
        """For the steps from ordinary points."""
        return self._step_systems[(span - self.spans[0]) % len(self.pieces)]

    @cached_property
    def _step_systems(self) -> list[System]:
        systems = [solved_form(piece, orders_of(piece), keeps_functions=True) for piece in self.pieces]
        for cleared, system in zip(self._systems, systems, strict=True):
            # `prove_holomorphic` leaves these calls to the steps.
            is_kept = not lost_cuts(cleared.formulas, system.formulas)
            require(is_kept, "transfer.cuts", "the steps see each root, logarithm and power of the equations")
        return systems

    def with_corners(self, corners: tuple[Constant, ...]) -> "BoundaryProblem":
        """It shares the solved forms, which depend on no corner and have no price."""
        moved = attrs.evolve(self, corners=corners)
        vars(moved).update(_systems=self._systems, _step_systems=self._step_systems)
        return moved

    def constants(self) -> Symbols:
        return {} if self.parameter is None else {"parameter": self.parameter.ball()}

    def ball(self, constant: Expression) -> acb:
        return in_balls(self.constants())(constant)

    def line(self, span: int) -> tuple[acb, acb]:
        """On this piece, x is the first number plus the position times the second."""
        corner = self.ball(self.corners[max(0, span)])
        if span < 0 and self.left.direction is not None:
            return corner, -self.ball(self.left.direction)
        if span == self.last and self.right.direction is not None:
            slope = self.ball(self.right.direction)
        else:
            slope = self.ball(self.corners[span + 1]) - corner
        return corner - span * slope, slope

    def line_work(self, precision: int) -> int:
        """The price of `line`, which each step calls."""
        constants = (*self.corners, *(end.direction for end in self.ends if end.direction is not None))
        return limits.work(0, 200 * max(constant.size for constant in constants), precision)

    def leg(self, position: fmpq, to: fmpq, way: int) -> tuple[int, acb, acb]:
        """The piece of a step to the right (1) or to the left (−1), x at its start, and the change of x."""
        require(way * (to - position) > 0, "step.forward", "each step leads on, away from its start")
        low, high = sorted((position, to))
        passed = [corner for corner in range(self.last + 1) if low < corner < high]
        require(not passed, "step.corner", "no step passes a corner")
        span = self.span_at((low + high) / 2)
        origin, slope = self.line(span)
        return span, origin + slope * arb(position), slope * arb(to - position)

    def runs_along_real_axis(self) -> bool:
        """From left to right, rays included."""
        lines = map(self.line, self.spans)
        return all(a.imag.is_zero() and b.imag.is_zero() and is_less(0, b.real) for a, b in lines)

    def is_real_interval(self) -> bool:
        return self.has_real_path()

    def has_real_path(self) -> bool:
        """Whether both ends are regular, and the corners are real and rising."""
        corners = list(map(self.ball, self.corners))
        rises = all(is_less(a.real, b.real) for a, b in pairwise(corners))
        return rises and all(end.is_regular for end in self.ends) and all(c.imag.is_zero() for c in corners)

    def is_standard(self) -> bool:
        """λ enters each equation once, as ±λ times another unknown, and in the same way on each piece."""
        found = {tuple(tuple(t for t in terms if t.power) for terms in piece) for piece in self.pieces}
        rows = found.pop()
        if found or any(len(row) != 1 for row in rows) or any(t.power for c in self.conditions for t in c):
            return False
        is_plain = all(term[1:3] == (0, 1) and term.coefficient in (ONE, MINUS_ONE) for (term,) in rows)
        return is_plain and len({term.unknown for (term,) in rows}) == len(rows)

    def prove_admissible(self) -> None:
        conditions = (*self.conditions, *(c for interface in self.interfaces for c in interface.conditions))
        for constant in _without_eigenvalue(term.coefficient for terms in conditions for term in terms):
            self.ball(constant)
        path = pieces_of(self.corners, self.left.direction, self.right.direction, self.constants(), Budget())
        for span, piece in zip(self.spans, path, strict=True):
            origin, slope = self.line(span)
            require(is_nonzero(slope), "equation.path", "no piece of the path is a point")
            value = in_balls({**self.constants(), "x": origin + slope * arb(span + TRIAL_POINT)})
            coefficients = [term.coefficient for equation in self.equations(span) for term in equation]
            for coefficient in _without_eigenvalue(coefficients):
                value(coefficient)  # so that no denominator is identically 0
            self.prove_holomorphic(span, piece, (d for c in coefficients for d in divisors(c)))

    def prove_holomorphic(self, span: int, piece: Piece, formulas: Iterable[Expression]) -> None:
        """Inside the piece, but for isolated points. It counts on the steps, or on `energy.holomorphic`."""
        prove_off_cuts(piece, formulas, self.system(span).formulas)


def _without_eigenvalue(formulas: Iterable[Expression]) -> Iterator[Expression]:
    """The others are evaluated on each disc."""
    return (formula for formula in formulas if LAMBDA not in parts(formula))


def pieces_of(
    corners: Sequence[Expression],
    left: Expression | None,
    right: Expression | None,
    constants: Symbols,
    budget: Budget,
) -> list[Piece]:
    """From left to right. A ray starts at its corner, on either side."""
    lines = [(a, minus(b, a), False) for a, b in pairwise(corners)]
    first = [] if left is None else [(corners[0], left, True)]
    last = [] if right is None else [(corners[-1], right, True)]
    return [Piece(*line, constants, budget) for line in (*first, *lines, *last)]


def orders_of(equations: Equations) -> tuple[int, ...]:
    terms = [term for equation in equations for term in equation]
    unknowns = range(1 + max(term.unknown for term in terms))
    return tuple(max((t.derivative for t in terms if t.unknown == j), default=0) for j in unknowns)
