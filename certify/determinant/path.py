"""The path of a boundary-value problem by position (SPEC 8.1)."""

import math
from collections.abc import Hashable
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import attrs
from flint import acb

from certify.core.errors import NotCertifiedError
from certify.core.formula.balls import Symbols, real_ball
from certify.core.numbers import Gaussian, Rational, shown
from certify.determinant.balls import ball_value
from certify.determinant.boundary import BoundaryProblem, End, Equations, Interface
from certify.determinant.clearing import Slot, System, solved
from certify.determinant.mirror import Mirror, find_mirror


class Detour(NamedTuple):
    points: tuple[Gaussian, ...]
    stated: BoundaryProblem  # with the path that they leave


@attrs.frozen(slots=False, eq=False)
class Path:
    """Corner k is at the position k, and the left ray is the span −1."""

    problem: BoundaryProblem
    detour: Detour | None = None

    def __reduce__(self) -> tuple[type["Path"], tuple[BoundaryProblem, Detour | None]]:
        return Path, (self.problem, self.detour)

    @property
    def last(self) -> int:
        return len(self.problem.corners) - 1

    @property
    def ends(self) -> tuple[End, End]:
        return self.problem.left, self.problem.right

    @property
    def plain_rays(self) -> list[int]:
        """The sides whose ray allows the smallest solution of one equation of second order."""
        return [
            side for side, end in enumerate(self.ends) if end.direction is not None and not end.is_weighted
        ]

    @cached_property
    def spans(self) -> range:
        first = -(self.problem.left.direction is not None)
        return range(first, first + self.problem.piece_count)

    def orders_at(self, span: int) -> tuple[int, ...]:
        return self._orders[span - self.spans[0]]

    @cached_property
    def _orders(self) -> list[tuple[int, ...]]:
        return list(map(self.problem.orders_on, range(len(self.spans))))

    def slots_at(self, span: int) -> list[Slot]:
        """The entries of Y on one piece."""
        return [(j, k) for j, order in enumerate(self.orders_at(span)) for k in range(order)]

    def interface_at(self, position: Rational) -> Interface | None:
        return self.problem.interface_at(int(position)) if position.denominator == 1 else None

    def gain(self, interface: Interface, side: int) -> int:
        """By so much the number of solutions grows, if they cross it from this side."""
        return len(self.slots_at(interface.corner - side)) - len(interface.conditions)

    def restraints(self, interface: Interface, side: int) -> int:
        """At least so many of its conditions restrain the solutions from this side. Each needs a pivot among them."""
        own = sum(all(term.side == side for term in terms) for terms in interface.conditions)
        return max(own, -self.gain(interface, side))

    @property
    def is_second_order(self) -> bool:
        """Whether each piece has one equation, of second order."""
        return all(self.orders_at(span) == (2,) for span in self.spans)

    def span_at(self, position: Rational | float) -> int:
        return max(self.spans[0], min(self.spans[-1], math.floor(position)))

    def equations(self, span: int) -> Equations:
        return self.problem.equations(span - self.spans[0])

    def system(self, span: int) -> System:
        return self._systems[(span - self.spans[0]) % len(self._systems)]

    @cached_property
    def _systems(self) -> list[System]:
        return [solved(piece, self.problem.orders_on(k)) for k, piece in enumerate(self.problem.pieces)]

    def step_system(self, span: int) -> System:
        """For the steps from ordinary points."""
        return self._step_systems[(span - self.spans[0]) % len(self._step_systems)]

    @cached_property
    def _step_systems(self) -> list[System]:
        pieces = enumerate(self.problem.pieces)
        return [solved(piece, self.problem.orders_on(k), keeps_functions=True) for k, piece in pieces]

    @cached_property
    def known_swings(self) -> dict[Hashable, Any]:
        """About a position or an eigenvalue. They are costly, and one plan after another needs them."""
        return {}

    def constants(self) -> Symbols:
        """A free parameter is taken at the middle of its interval."""
        parameter = self.problem.parameter
        return {"parameter": acb(real_ball(parameter.middle))} if parameter else {}

    def slope(self, span: int) -> acb:
        """dx/d(position)."""
        corners, values = self.problem.corners, self.constants()
        direction = self.ends[span >= 0].direction
        if direction is not None and span in (-1, self.last):
            return ball_value(direction, values) * (-1 if span < 0 else 1)
        return ball_value(corners[span + 1], values) - ball_value(corners[span], values)

    def line(self, span: int, start: Rational, end: Rational) -> tuple[acb, acb]:
        """x at the start, and its change up to the end."""
        corner, slope = max(0, span), self.slope(span)
        origin = ball_value(self.problem.corners[corner], self.constants())
        return origin + slope * real_ball(start - corner), slope * real_ball(end - start)

    @cached_property
    def mirror(self) -> Mirror | None:
        return find_mirror(self.problem)

    def is_real_interval(self) -> bool:
        """Whether the path is real, and the equations stand as typed with a continuous Y."""
        return not self.problem.is_rewritten and self.has_real_path()

    def has_real_path(self) -> bool:
        """Whether both ends are regular, and the corners are real and rising."""
        corners = [ball_value(corner, self.constants()) for corner in self.problem.corners]
        rises = all(a.real < b.real for a, b in pairwise(corners))
        return rises and all(end.is_regular for end in self.ends) and all(c.imag.is_zero() for c in corners)

    def blocked(self, span: int, position: Rational) -> NotCertifiedError:
        return NotCertifiedError(
            f"no step leads on from x = {shown(complex(self.line(span, position, position)[0]))}: there, for some "
            "eigenvalue in question, a coefficient is singular or the leading one vanishes"
        )
