"""A linear boundary-value problem on a path, as plain data.

In its trees the symbol "x" is the variable and "lambda" the eigenvalue, whatever the user calls them.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import attrs

from certify.core.formula.parameters import FreeParameter
from certify.core.formula.tree import Tree, symbols, total

LEFT, RIGHT = 0, 1


class Term(NamedTuple):
    """coefficient(x)·λ^power·(d/dx)^derivative of one unknown. The terms of an equation add up to 0."""

    unknown: int
    derivative: int
    power: int
    coefficient: Tree


def summed(terms: Iterable[Term], unknown: int, derivative: int, power: int) -> Tree:
    """The coefficient of one kind of term."""
    return total(term.coefficient for term in terms if term[:3] == (unknown, derivative, power))


class EndTerm(NamedTuple):
    """A term at one end, whose coefficient does not hold x. The terms of a condition add up to 0."""

    side: int
    unknown: int
    derivative: int
    power: int
    coefficient: Tree

    @property
    def holds_eigenvalue(self) -> bool:
        return self.power > 0 or "lambda" in symbols(self.coefficient)


class End(NamedTuple):
    """A ray if it has a direction, a singular point if it has exponents or powers, and otherwise regular."""

    direction: "Tree | None" = None
    exponents: tuple[Tree, ...] = ()
    decays: bool = False  # u(inf) = 0 is asked, and not just the smallest solution along the ray
    weight: "Tree | None" = None  # σ: along the ray, exp(σx) times each entry of Y tends to 0
    powers: tuple[Fraction, ...] = ()  # each entry of Y is o(|x − x₀|^power) at the corner x₀

    @property
    def is_regular(self) -> bool:
        return self.direction is None and not self.exponents and not self.powers

    @property
    def is_weighted(self) -> bool:
        """Whether it allows the solutions that tend to 0 under a weight (SPEC 8.18)."""
        return self.weight is not None or bool(self.powers)


class Interface(NamedTuple):
    """Its conditions take the place of continuity. Their side 0 is before the corner, and 1 is after it."""

    corner: int
    conditions: tuple[tuple[EndTerm, ...], ...]


Equations = tuple[tuple[Term, ...], ...]


def orders_of(equations: Equations) -> tuple[int, ...]:
    """The highest derivative of each unknown."""
    terms = [term for equation in equations for term in equation]
    return tuple(
        max((term.derivative for term in terms if term.unknown == unknown), default=0)
        for unknown in range(len(equations))
    )


@attrs.frozen(slots=False)
class BoundaryProblem:
    corners: tuple[Tree, ...]  # the finite ones, from left to right
    left: End
    right: End
    pieces: tuple[Equations, ...]  # one entry for the whole path, or one for each piece
    conditions: tuple[tuple[EndTerm, ...], ...]
    parameter: FreeParameter | None = None
    interfaces: tuple[Interface, ...] = ()  # across one, the unknowns and their orders may change
    is_rewritten: bool = False  # by an interface, a constraint or a function of λ (SPEC 8.19)
    is_as_typed: bool = attrs.field(default=True, eq=False)  # it is rewritten by interfaces at most

    @cached_property
    def orders(self) -> tuple[int, ...]:
        """Those of the first piece, and so of each if there is no interface."""
        return self.orders_on(0)

    def orders_on(self, piece: int) -> tuple[int, ...]:
        return orders_of(self.equations(piece))

    @property
    def has_weighted_end(self) -> bool:
        return self.left.is_weighted or self.right.is_weighted

    def interface_at(self, corner: int) -> Interface | None:
        return next((interface for interface in self.interfaces if interface.corner == corner), None)

    @property
    def all_conditions(self) -> list[tuple[EndTerm, ...]]:
        return [*self.conditions, *(terms for interface in self.interfaces for terms in interface.conditions)]

    @cached_property
    def functions_of_eigenvalue(self) -> list[Tree]:
        """The coefficients, of equations and of conditions, in which λ stands as no polynomial."""
        equations = (equation for piece in self.pieces for equation in piece)
        return [*_holding_eigenvalue(equations), *self.functions_in_conditions]

    @cached_property
    def functions_in_conditions(self) -> list[Tree]:
        return _holding_eigenvalue(self.all_conditions)

    @property
    def piece_count(self) -> int:
        """The segments and the rays."""
        return len(self.corners) - 1 + sum(end.direction is not None for end in (self.left, self.right))

    def equations(self, piece: int) -> Equations:
        """Piece 0 is the left ray, if there is one."""
        return self.pieces[piece if len(self.pieces) > 1 else 0]


def _holding_eigenvalue(rows: Iterable[Sequence[Term | EndTerm]]) -> list[Tree]:
    return [term.coefficient for row in rows for term in row if "lambda" in symbols(term.coefficient)]
