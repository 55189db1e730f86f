"""Prove a Hermitian form positive in the entries that it holds: at a point, or inside a piece (SPEC 8.22)."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, TypeVar

from flint import acb, arb, fmpq

from checker.core.compare import is_less
from checker.core.errors import RejectedError
from checker.core.expressions.formulas import MINUS_ONE, ZERO
from checker.core.expressions.tree import Expression
from checker.determinant.asymptotic import Asymptotic, far_along, form_of_call
from checker.determinant.balls import Symbols, function_of, in_balls
from checker.determinant.energy.forms import Form, entries_of
from checker.determinant.pieces import RAY_STARTS, Piece

T = TypeVar("T")
Place = TypeVar("Place")

HALVINGS = 24


def _pivots(form: Form, value: Callable[[Expression], T], call: Callable[[str, T], T]) -> Iterator[T]:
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
    return all(is_less(0, pivot.real) for pivot in _pivots(form, in_balls(symbols), function_of))


def far_values(piece: Piece, length: int = RAY_STARTS[-1]) -> Callable[[Expression], Asymptotic]:
    start, step = map(in_balls(piece.constants), (piece.start, piece.step))
    return far_along(start, step, arb(length), piece.constants)


def far_pivots(form: Form, piece: Piece, length: int = RAY_STARTS[-1]) -> Iterator[Asymptotic]:
    return _pivots(form, far_values(piece, length), form_of_call)


def is_positive_inside(form: Form, piece: Piece) -> bool:
    """An entry that meets no other is tested by cones, so that its coefficient may vanish at an end."""
    coupled = {entry for a, b in form if a != b for entry in (a, b)}
    alone = (coefficient for (a, _), coefficient in form.items() if a not in coupled)
    block = {(a, b): coefficient for (a, b), coefficient in form.items() if a in coupled}
    return all(piece.cones(coefficient, _right_of_zero) for coefficient in alone) and _holds_along(
        piece,
        list(block.values()),
        lambda symbols: is_positive_at(block, symbols),
        lambda length: all(is_less(0, pivot.ball.real) for pivot in far_pivots(block, piece, length)),
    )


def is_holomorphic_along(formulas: list[Expression], piece: Piece) -> bool:
    return _holds_along(
        piece,
        formulas,
        lambda symbols: all(ball.is_finite() for ball in map(in_balls(symbols), formulas)),
        lambda length: all(form.ball.is_finite() for form in map(far_values(piece, length), formulas)),
    )


def _right_of_zero(z: acb) -> str | None:
    return "right" if is_less(0, z.real) else None


def _holds_along(
    piece: Piece, formulas: list[Expression], on_cell: Callable[[Symbols], bool], past: Callable[[int], bool]
) -> bool:
    """On the closed piece, which is halved into cells. A ray is cut at the first length that serves."""
    length = next((n for n in RAY_STARTS if _is_proved(past, n)), None) if piece.is_ray else 1
    if length is None:
        return False
    start, step = map(in_balls(piece.constants), (piece.start, piece.step))
    waiting = [(fmpq(0), fmpq(length))]
    while waiting:
        low, high = waiting.pop()
        piece.budget.spend(ZERO, *formulas)
        if _is_proved(on_cell, {**piece.constants, "x": start + step * arb(low).union(arb(high))}):
            continue
        if (high - low) * 2**HALVINGS <= 1:
            return False
        waiting += [(low, (low + high) / 2), ((low + high) / 2, high)]
    return True


def _is_proved(test: Callable[[Place], bool], place: Place) -> bool:
    with suppress(RejectedError):  # a formula is not proved finite there
        return test(place)
    return False
