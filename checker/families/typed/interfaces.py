"""Which unknowns live on each piece, and how the pieces are joined (SPEC 8.11 and 8.20)."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import cast

import attrs
from flint import arb

from checker.core.compare import require
from checker.core.errors import InvalidError, RejectedError
from checker.core.expressions import folding
from checker.core.expressions.formulas import LAMBDA, MINUS_ONE, ONE, apply, degree_in, parts, substitute
from checker.core.expressions.functions import Coefficient, Constant, divisors
from checker.core.expressions.tree import Expression
from checker.determinant.boundary import TRIAL_POINT, Condition, End, EndTerm, Equations, Interface, orders_of
from checker.determinant.models import is_nonzero
from checker.determinant.pieces import Piece, moving_calls
from checker.determinant.system import Term
from checker.families.typed.linear import Form, Key, Scope, by_power, is_zero, refuse, resolved
from checker.families.typed.syntax import beside_corner


@attrs.frozen(slots=False)
class Layout:
    """The pieces are numbered from 0, and so is each joint, by the piece before it."""

    scope: Scope
    corners: Sequence[Expression]
    ends: tuple[End, End]
    path: Sequence[Piece]
    forms: Mapping[int, Form]  # each equation, by its unknown
    living: Sequence[Sequence[int]]  # the unknowns of each piece

    def joints(self) -> list[tuple[int, int]]:
        """Each with the number of its corner."""
        first = 1 if self.ends[0].direction is None else 0
        return [(number, first + number) for number in range(len(self.path) - 1)]

    def sides(self) -> dict[int, tuple[Expression, Piece]]:
        """The point and the piece of each side that a condition may name."""
        found = {k: (self.corners[-k], self.path[-k]) for k in (0, 1) if self.ends[k].is_regular}
        for number, corner in self.joints():
            found |= {beside_corner(corner, k): (self.corners[corner], self.path[number + k]) for k in (0, 1)}
        return found

    @cached_property
    def pieces(self) -> list[Equations]:
        return list(map(self._equations, range(len(self.path))))

    def _equations(self, number: int) -> Equations:
        if not self.living[number]:
            refuse("an unknown on each piece")
        forms = ({k: c for k, c in self.forms[j].items() if k.delta is None} for j in self.living[number])
        equations = tuple(
            tuple(
                Term(self._place(key, number), key.derivative, m, cast(Coefficient, c))
                for key, m, c in self._terms(form, self.path[number])
            )
            for form in forms
        )
        if len(orders_of(equations)) != len(equations):
            refuse("one equation for each unknown")
        return equations

    def orders(self, number: int) -> dict[int, int]:
        return dict(zip(self.living[number], orders_of(self.pieces[number]), strict=True))

    def joined(self, number: int, conditions: Sequence[Form]) -> list[int]:
        """The unknowns on both sides of a joint that no condition names there."""
        sides = [beside_corner(self.joints()[number][1], k) for k in (0, 1)]
        named = {key.unknown for form in conditions for key in form if key.side in sides}
        return [j for j in self.living[number] if j in self.living[number + 1] and j not in named]

    def sorted_out(self, conditions: Sequence[Form]) -> tuple[tuple[Condition, ...], tuple[Interface, ...]]:
        """The conditions at the ends, and each joint at which Y is not just continuous."""
        rest, interfaces = list(conditions), []
        with_delta = set(self.deltas.values())  # it proves that each is at a joint, also if there is none
        for number, corner in self.joints():
            pieces = {beside_corner(corner, k): number + k for k in (0, 1)}
            typed = [form for form in rest if any(key.side in pieces for key in form)]
            rest = [form for form in rest if form not in typed]
            is_plain = not typed and self.living[number] == self.living[number + 1]
            if number in with_delta:
                require(is_plain, "delta.alone", "a delta function is the only interface at its point")
            elif is_plain:
                continue
            forms = [*typed, *self._continuity(number, corner, self.joined(number, conditions))]
            interfaces.append(Interface(corner, tuple(self._condition(form, pieces) for form in forms)))
        ends = {0: 0, 1: len(self.path) - 1}
        return tuple(self._condition(form, ends) for form in rest), tuple(interfaces)

    def is_continuous(self, formula: Expression, number: int, corner: int) -> bool:
        before, after = (resolved(formula, piece) for piece in self.path[number : number + 2])
        point = {"x": self.corners[corner]}
        try:
            for part in moving_calls(before) if before == after else (before, after):
                self.scope.anywhere.value(substitute(part, point), arb(0))
        except RejectedError:
            return False
        return before == after or is_zero(folding.substitute(folding.minus(before, after), point))

    @cached_property
    def deltas(self) -> dict[Expression, int]:
        """The joint at which the argument of each delta function is 0."""
        found = {}
        for j, form in self.forms.items():
            for argument in dict.fromkeys(key.delta for key in form if key.delta is not None):
                slope = folding.derivative(argument)
                is_linear = slope in (ONE, MINUS_ONE) and degree_in(argument, "x") is not None
                rising = apply("sign", folding.times(slope, argument))
                signs = [resolved(rising, piece) for piece in self.path] if is_linear else []
                number = signs.count(MINUS_ONE) - 1
                is_inside = 0 <= number < len(signs) - 1 and ONE not in signs[: number + 1]
                is_inside = is_inside and all(j in living for living in self.living[number : number + 2])
                require(
                    is_inside, "delta.corner", "a delta function is at an inner corner of a rising real path"
                )
                found[argument] = number
        return found

    def _continuity(self, number: int, corner: int, unknowns: Sequence[int]) -> Iterator[Form]:
        """At a delta function, each equation gives the jump of the last entries of Y."""
        orders, has_delta = self.orders(number), number in self.deltas.values()
        before, after = (beside_corner(corner, k) for k in (0, 1))
        for j in unknowns:
            if orders[j] != self.orders(number + 1)[j]:
                refuse("the same orders on each piece")
            for k in range(orders[j] - has_delta):
                yield {Key(j, k, after): ONE, Key(j, k, before): MINUS_ONE}
            if has_delta:
                yield self._jump(self.forms[j], number, corner)

    def _jump(self, equation: Form, number: int, corner: int) -> Form:
        orders = self.orders(number)
        terms: dict[Key, list[Expression]] = {}
        before, after = (beside_corner(corner, k) for k in (0, 1))
        for key, c in equation.items():
            order = orders.get(cast(int, key.unknown), 0)
            if key.delta is None and key.derivative == order:
                shares = {
                    Key(key.unknown, order - 1, after): ONE,
                    Key(key.unknown, order - 1, before): MINUS_ONE,
                }
            elif key.delta is not None and self.deltas[key.delta] == number:
                require(key.derivative < order - 1, "delta.factor", "what multiplies a delta is continuous")
                shares = {Key(key.unknown, key.derivative, before): ONE}
            else:
                continue
            value = self._at_joint(c, number, corner)
            for place, sign in shares.items():
                terms.setdefault(place, []).append(folding.times(sign, value))
        return {key: folding.total(*group) for key, group in terms.items()}

    def _at_joint(self, formula: Expression, number: int, corner: int) -> Expression:
        """Folding takes 0/0 for 0, so each divisor is first proved not to be 0. Those that hold λ are guarded."""
        sides = [resolved(formula, piece) for piece in self.path[number : number + 2]]
        point = {"x": self.corners[corner]}
        below = (d for side in sides for d in divisors(side) if LAMBDA not in parts(d))
        is_defined = all(is_nonzero(self.scope.anywhere.value(substitute(d, point), arb(0))) for d in below)
        holds = is_defined and self.is_continuous(formula, number, corner)
        require(holds, "delta.factor", "what multiplies a delta is continuous")
        return folding.substitute(sides[0], point)

    def _condition(self, form: Form, pieces: Mapping[int, int]) -> Condition:
        """The two sides that it may name have these pieces."""
        if any(key.side not in pieces or key.delta is not None for key in form):
            refuse("in each condition, values at the ends alone, or at one inner corner alone")
        terms = []
        for key, m, c in self._terms(form, self.scope.anywhere):
            side = cast(int, key.side)
            terms.append(
                EndTerm(side % 2, self._place(key, pieces[side]), key.derivative, m, cast(Constant, c))
            )
        return tuple(terms)

    def _place(self, key: Key, number: int) -> int:
        """Of an unknown, among those of a piece."""
        if key.unknown not in self.living[number]:
            refuse("each unknown only where it lives, and none that a constraint has removed")
        return self.living[number].index(key.unknown)

    def _terms(self, form: Form, piece: Piece) -> list[tuple[Key, int, Expression]]:
        """Each key, power of the eigenvalue and coefficient, without the terms that cancel."""
        terms = [
            (key, m, c)
            for key, whole in form.items()
            for m, c in by_power(resolved(whole, piece), self.scope.budget).items()
            if key.unknown is not None and not _cancels(c, piece)
        ]
        terms.sort(key=lambda term: (term[0].unknown, -term[0].derivative, term[1]))
        return terms or refuse("an unknown that does not cancel, in each equation and condition")


def _cancels(coefficient: Expression, piece: Piece) -> bool:
    with suppress(InvalidError, RejectedError):  # one value is far cheaper than an identity
        if is_nonzero(piece.value(coefficient, arb(TRIAL_POINT))):
            return False
    return is_zero(coefficient)
