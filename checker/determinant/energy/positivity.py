"""Prove a Hermitian form positive in the entries that it holds: at a point, or inside a piece (SPEC 8.22)."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, TypeVar

import attrs
from flint import acb, arb, fmpq

from checker.core.compare import is_less
from checker.core.errors import RejectedError
from checker.core.expressions.folding import times, total
from checker.core.expressions.formulas import MINUS_ONE, ZERO, number
from checker.core.expressions.tree import Expression
from checker.determinant.asymptotic import Asymptotic, far_along, form_of_call
from checker.determinant.balls import Symbols, function_of, in_balls
from checker.determinant.energy.forms import Form, entries_of
from checker.determinant.pieces import HALVINGS, RAY_STARTS, Piece

T = TypeVar("T")

Far = Callable[[Expression], Asymptotic]


def pivots(form: Form, value: Callable[[Expression], T], call: Callable[[str, T], T]) -> Iterator[T]:
    """Those of elimination, from the lowest derivative up. The form is positive if they all are."""
    entries = entries_of(form)
    rows: list[list[Any]] = [[value(form.get((a, b), ZERO)) for b in entries] for a in entries]
    while rows:
        (pivot, *top), *others = rows
        yield pivot
        factor: Any = call("/", pivot * value(MINUS_ONE))
        rows = [
            [entry + first * factor * b for entry, b in zip(rest, top, strict=True)]
            for first, *rest in others
        ]


def is_positive_at(form: Form, symbols: Symbols) -> bool:
    return all(is_less(0, pivot.real) for pivot in pivots(form, in_balls(symbols), function_of))


@attrs.frozen
class Segment:
    """The part of a piece from t = first on. With no last value it is the rest of a ray."""

    piece: Piece
    first: fmpq
    last: fmpq | None

    @property
    def own(self) -> Piece:
        """As a piece of its own."""
        piece, length = self.piece, 1 if self.last is None else self.last - self.first
        start = total(piece.start, times(number(self.first), piece.step))
        return attrs.evolve(
            piece, start=start, step=times(number(length), piece.step), is_ray=self.last is None
        )

    def is_positive(self, form: Form) -> bool:
        """An entry that meets no other is tested by cones, so that its coefficient may vanish at an end."""
        coupled = {entry for a, b in form if a != b for entry in (a, b)}
        alone = (coefficient for (a, _), coefficient in form.items() if a not in coupled)
        block = {(a, b): coefficient for (a, b), coefficient in form.items() if a in coupled}
        return all(self.own.cones(coefficient, _right_of_zero) for coefficient in alone) and self._holds(
            list(block.values()),
            lambda symbols: is_positive_at(block, symbols),
            lambda far: all(is_less(0, pivot.ball.real) for pivot in pivots(block, far, form_of_call)),
        )

    def is_holomorphic(self, formulas: list[Expression]) -> bool:
        return self._holds(
            formulas,
            lambda symbols: all(ball.is_finite() for ball in map(in_balls(symbols), formulas)),
            lambda far: all(form.ball.is_finite() for form in map(far, formulas)),
        )

    def is_right_of_zero(self, formula: Expression) -> bool:
        return self._holds(
            [formula],
            lambda symbols: is_less(0, in_balls(symbols)(formula).real),
            lambda far: is_less(0, far(formula).ball.real),
        )

    def _holds(
        self, formulas: list[Expression], on_cell: Callable[[Symbols], bool], past: Callable[[Far], bool]
    ) -> bool:
        """On the closed segment, which is halved into cells. A ray is cut at the first place that serves."""
        piece, cuts = self.piece, (self.first + length for length in RAY_STARTS)
        last = self.last or next((cut for cut in cuts if _is_proved(past, far_values(piece, cut))), None)
        if last is None:
            return False
        start, step = map(in_balls(piece.constants), (piece.start, piece.step))
        waiting = [(self.first, last, 0)]
        while waiting:
            low, high, halvings = waiting.pop()
            piece.budget.spend(ZERO, *formulas)
            if _is_proved(on_cell, {**piece.constants, "x": start + step * arb(low).union(arb(high))}):
                continue
            if halvings == HALVINGS:
                return False
            waiting += [(low, (low + high) / 2, halvings + 1), ((low + high) / 2, high, halvings + 1)]
        return True


def far_values(ray: Piece, cut: fmpq | int = RAY_STARTS[-1]) -> Far:
    start, step = map(in_balls(ray.constants), (ray.start, ray.step))
    return far_along(start, step, arb(cut), ray.constants)


def _right_of_zero(z: acb) -> str | None:
    return "right" if is_less(0, z.real) else None


def _is_proved(test: Callable[[T], bool], place: T) -> bool:
    with suppress(RejectedError):  # a formula is not proved finite there
        return test(place)
    return False
