"""Formulas in ball arithmetic. A finite result proves the formula holomorphic on the balls (SPEC 4.16)."""

from collections.abc import Callable, Mapping
from operator import add, mul

import attrs
from flint import acb, arb, fmpq

from checker.core.compare import is_less, require
from checker.core.errors import InvalidError
from checker.core.expressions.formulas import evaluator
from checker.core.expressions.functions import CUT_FUNCTIONS
from checker.core.expressions.tree import Expression

Symbols = Mapping[str, acb]


def ball_of(head: str | fmpq, symbols: Symbols) -> acb:
    if isinstance(head, fmpq):
        return acb(arb(head))
    if head in ("i", "pi"):
        return acb(0, 1) if head == "i" else acb.pi()
    if head not in symbols:
        raise InvalidError(f"the symbol {head} has no meaning in this operator")
    return symbols[head]


def function_of(name: str, z: acb, *exponent: acb) -> acb:
    if name in CUT_FUNCTIONS:
        is_off_cut = is_less(0, z.real) or is_less(0, abs(z.imag))
        if name == "arctan":  # its cuts run from ±i to infinity
            is_off_cut, name = is_less(0, abs(z.real)) or is_less(abs(z.imag), 1), "atan"
        require(is_off_cut, "formula.cut", "the argument of each root, logarithm and power keeps off its cut")
    value: acb = 1 / z if name == "/" else (exponent[0] * z.log()).exp() if exponent else getattr(z, name)()
    require(z.is_finite() and value.is_finite(), "formula.finite", "each reciprocal and function is finite")
    return value


def in_balls(symbols: Symbols) -> Callable[[Expression], acb]:
    return evaluator(lambda head: ball_of(head, symbols), function_of)


@attrs.frozen
class Balls:
    """One for each of several boxes, so that a formula is walked only once."""

    values: list[acb]

    def __add__(self, other: "Balls") -> "Balls":
        return Balls(list(map(add, self.values, other.values)))

    def __mul__(self, other: "Balls") -> "Balls":
        return Balls(list(map(mul, self.values, other.values)))


def on_boxes(symbol: str, boxes: list[acb], symbols: Symbols) -> Callable[[Expression], Balls]:
    def leaf(head: str | fmpq) -> Balls:
        return Balls(boxes if head == symbol else [ball_of(head, symbols)] * len(boxes))

    def call(name: str, *arguments: Balls) -> Balls:
        return Balls([function_of(name, *each) for each in zip(*(a.values for a in arguments), strict=True)])

    return evaluator(leaf, call)
