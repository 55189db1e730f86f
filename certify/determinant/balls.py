"""Trees in ball arithmetic: at a point, on a box, and as a power series along a line."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from flint import acb, acb_poly, acb_series, arb, ctx

from certify.core.formula.balls import Symbols, leaf_ball, principal
from certify.core.formula.functions import has_cut
from certify.core.formula.tree import Tree, fold, is_polynomial
from certify.core.numbers import Gaussian

SIZE_BITS = 64  # a bound needs few digits, and a modulus is slow at many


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
    return fold(tree, lambda leaf: leaf_ball(leaf, values), _on_balls)


def ball_values(tree: Tree, symbol: str, points: Sequence[acb], values: Symbols) -> list[acb]:
    """At many values of a symbol, in one pass through a tree that holds it."""

    def leaf(each: Gaussian | str) -> Any:
        return np.array(points if each == symbol else [leaf_ball(each, values)], object)

    def call(name: str, *arguments: Any) -> Any:
        return np.frompyfunc(partial(_on_balls, name), len(arguments), 1)(*arguments)

    return list(fold(tree, leaf, call))


def taylor(tree: Tree, symbol: str, start: acb, step: acb, terms: int, values: Symbols) -> acb_poly:
    """The series in t, for symbol = start + t·step. A polynomial is given whole."""

    def coefficients(leaf: Gaussian | str) -> list[acb]:
        return [start, step] if leaf == symbol else [leaf_ball(leaf, values)]

    if is_polynomial(tree, symbol):
        return fold(
            tree,
            lambda leaf: acb_poly(coefficients(leaf)),
            lambda name, *constants: acb_poly([_on_balls(name, *(c[0] for c in constants))]),
        )
    cap, ctx.cap = ctx.cap, terms
    try:
        return acb_poly(fold(tree, lambda leaf: acb_series(coefficients(leaf), terms), _on_series).coeffs())
    finally:
        ctx.cap = cap


def _on_balls(name: str, z: acb, *other: acb) -> acb:
    if has_cut(name) and not (z.real > 0 or abs(z.imag) > 0):
        return acb(arb.nan(), arb.nan())
    if name == "arctan" and not (abs(z.real) > 0 or abs(z.imag) < 1):
        return acb(arb.nan(), arb.nan())
    return principal(name, z, *other)


def _on_series(name: str, z: acb_series, *other: acb_series) -> acb_series:
    if name == "tanh":
        return (z * acb(0, 1)).tan() * acb(0, -1)
    if name in ("sin", "cos", "sinh", "cosh"):  # python-flint 0.8 gives a series' sine only 53 bits
        unit = acb(1) if name.endswith("h") else acb(0, 1)
        rising, falling = (z * unit).exp(), (z * -unit).exp()
        half = acb(1) / 2  # it also cannot divide the zero series
        return (rising + falling) * half if name.startswith("cos") else (rising - falling) * (half / unit)
    if name == "arctan":
        return z.atan()
    if name == "/":
        return z * other[0].inv()
    return (other[0] * z.log()).exp() if name == "pow" else getattr(z, name)()
