"""Trees in ball arithmetic: at a point, on a box, and as a power series along a line."""

import math
from collections.abc import Callable, Mapping
from functools import reduce
from operator import add, mul
from typing import Any

from flint import acb, acb_poly, acb_series, arb, ctx, fmpq

from certify.core.formula.tree import Tree, symbols
from certify.core.numbers import Gaussian, Rational

Symbols = Mapping[str, acb]

SIZE_BITS = 64  # a bound needs few digits, and a modulus is slow at many


def real_ball(number: Rational) -> arb:
    return arb(fmpq(int(number.numerator), int(number.denominator)))


def ball(number: Gaussian) -> acb:
    return acb(real_ball(number.re), real_ball(number.im))


def unit_box() -> acb:
    return acb(arb(0, 1), arb(0, 1))


def size(polynomial: acb_poly) -> arb:
    """The sum of the moduli of the coefficients."""
    with ctx.workprec(SIZE_BITS):
        return sum((c.abs_upper() for c in polynomial.coeffs()), arb(0))


def bits_of(bound: arb) -> float:
    """log₂ of an upper bound, which may be far outside the range of a double."""
    if not bound.is_finite():
        return math.inf
    with ctx.workprec(SIZE_BITS):
        upper = bound.abs_upper()
        return -math.inf if upper.is_zero() else float(upper.log()) / math.log(2)


def radius_bits(z: acb) -> float:
    return bits_of(z.real.rad() + z.imag.rad())


def modulus_bits(z: acb) -> float:
    return bits_of(abs(z.real.mid()) + abs(z.imag.mid()))


def ball_value(tree: Tree, values: Symbols) -> acb:
    """It is not finite if the balls meet a pole or a cut."""
    value: acb = _evaluate(tree, lambda leaf: _leaf(leaf, values), _on_balls)
    return value


def is_polynomial(tree: Tree, symbol: str) -> bool:
    if not isinstance(tree, tuple) or symbol not in symbols(tree):
        return True
    is_allowed = tree[0] in ("+", "*", "^") or (tree[0] == "/" and symbol not in symbols(tree[2]))
    return is_allowed and all(is_polynomial(argument, symbol) for argument in tree[1:])


def taylor(tree: Tree, symbol: str, start: acb, step: acb, terms: int, values: Symbols) -> acb_poly:
    """The series in t, for symbol = start + t·step. A polynomial is given whole."""

    def coefficients(leaf: Gaussian | str) -> list[acb]:
        return [start, step] if leaf == symbol else [_leaf(leaf, values)]

    if is_polynomial(tree, symbol):
        polynomial: acb_poly = _evaluate(
            tree,
            lambda leaf: acb_poly(coefficients(leaf)),
            lambda name, *constants: acb_poly([_on_balls(name, *(c[0] for c in constants))]),
        )
        return polynomial
    cap, ctx.cap = ctx.cap, terms
    try:
        return acb_poly(
            _evaluate(tree, lambda leaf: acb_series(coefficients(leaf), terms), _on_series).coeffs()
        )
    finally:
        ctx.cap = cap


def _leaf(leaf: Gaussian | str, values: Symbols) -> acb:
    return ball(leaf) if isinstance(leaf, Gaussian) else acb.pi() if leaf == "pi" else values[leaf]


def _evaluate(tree: Tree, leaf: Callable[[Gaussian | str], Any], call: Callable[..., Any]) -> Any:
    if not isinstance(tree, tuple):
        return leaf(tree)
    if tree[0] == "^":
        base = result = _evaluate(tree[1], leaf, call)
        for bit in bin(tree[2])[3:]:
            result = result * result * base if bit == "1" else result * result
        return result
    arguments = [_evaluate(argument, leaf, call) for argument in tree[1:]]
    if tree[0] in ("+", "*"):
        return reduce(add if tree[0] == "+" else mul, arguments)
    return arguments[0] * call("/", arguments[1]) if tree[0] == "/" else call(tree[0], *arguments)


def _on_balls(name: str, z: acb, *exponent: acb) -> acb:
    if name in ("log", "sqrt", "pow") and not (z.real > 0 or abs(z.imag) > 0):
        return acb(arb.nan(), arb.nan())
    return 1 / z if name == "/" else (exponent[0] * z.log()).exp() if exponent else getattr(z, name)()


def _on_series(name: str, z: acb_series, *exponent: acb_series) -> acb_series:
    if name == "tanh":
        return (z * acb(0, 1)).tan() * acb(0, -1)
    if name in ("sin", "cos", "sinh", "cosh"):  # python-flint 0.8 gives a series' sine only 53 bits
        unit = acb(1) if name.endswith("h") else acb(0, 1)
        rising, falling = (z * unit).exp(), (z * -unit).exp()
        half = acb(1) / 2  # it also cannot divide the zero series
        return (rising + falling) * half if name.startswith("cos") else (rising - falling) * (half / unit)
    return z.inv() if name == "/" else (exponent[0] * z.log()).exp() if exponent else getattr(z, name)()
