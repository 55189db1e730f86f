"""Approximate values of trees: in many digits at one point, or in doubles at many."""

from collections.abc import Mapping
from typing import Any

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr
from numpy.typing import ArrayLike, NDArray

from certify.core.formula.sites import SITE_SYMBOLS, exact_values, with_jumps_at, with_jumps_replaced
from certify.core.formula.tree import Call, Leaf, Tree, fold, symbols
from certify.core.numbers import Gaussian, Number, Rational, Real, precision


def evaluate(tree: Tree, n: int = 0, parameter: Real | Rational = 0) -> Number:
    """The value at site n, at the current precision. It is real where it can be."""

    def leaf(value: Leaf) -> Number:
        if isinstance(value, Gaussian):
            return value.approx()
        if value == "pi":
            return gmpy2.const_pi()
        return mpfr(n if value == "n" else 1 - 2 * (n % 2) if value == "(-1)^n" else parameter)

    return _real_if_possible(fold(with_jumps_at(tree, n), leaf, _in_digits))


def _in_digits(name: str, z: Number, other: Number = 0) -> Number:
    z, other = _real_if_possible(z), _real_if_possible(other)
    if name in ("erf", "arctan"):  # gmpy2 has no complex erf
        import mpmath

        with mpmath.workprec(gmpy2.get_context().precision):
            value = (mpmath.erf if name == "erf" else mpmath.atan)(mpmath.mpc(str(z.real), str(z.imag)))
            return mpc(mpfr(str(value.real)), mpfr(str(value.imag)))
    return z / other if name == "/" else z**other if name == "pow" else getattr(gmpy2, name)(z)


def _real_if_possible(z: Number) -> Number:
    return z.real if isinstance(z, mpc) and not z.imag else z


def evaluate_array(tree: Tree, values: Mapping[str, ArrayLike]) -> NDArray[np.complex128]:
    """The value in doubles, in the shape of all the given values together. A pole gives inf or nan."""
    arrays = {name: np.asarray(value, complex) for name, value in {**values, "pi": np.pi}.items()}
    shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))

    def leaf(value: Leaf) -> Any:
        return np.complex128(complex(value)) if isinstance(value, Gaussian) else arrays[value]

    with np.errstate(all="ignore"):
        return np.array(np.broadcast_to(fold(tree, leaf, _in_doubles), shape), complex)


def _in_doubles(name: str, z: Any, other: Any = None) -> Any:
    if name == "/":
        # Far along a ray a denominator such as cosh(x)^2 overflows, and NumPy would give nan for 1/inf.
        return np.where(np.isinf(other) & np.isfinite(z), 0, z / other)
    if name == "erf":
        from scipy.special import erf  # it is slow to load, and seldom needed

        return erf(z)
    z = z + 0j  # this turns −0 into 0, so that the cut belongs to the upper half-plane
    return np.power(z, other) if name == "pow" else getattr(np, name)(z)


def evaluate_sites(
    tree: Tree, sites: NDArray[np.int64], parameter: Real | Rational = 0
) -> NDArray[np.complex128]:
    """The entries of a band, in doubles."""
    if not symbols(tree) & SITE_SYMBOLS:
        with precision(64):
            return np.full(len(sites), complex(evaluate(tree, 0, parameter)))
    return evaluate_array(*with_named_jumps(tree, sites, parameter))


def with_named_jumps(
    tree: Tree, sites: NDArray[np.int64], parameter: Real | Rational
) -> tuple[Tree, dict[str, ArrayLike]]:
    """With a symbol for each jump, and the values of all symbols at these sites."""
    values: dict[str, ArrayLike] = {"n": sites, "(-1)^n": 1 - 2 * (sites % 2), "parameter": float(parameter)}

    def named(jump: Call) -> str:
        values[name := f"jump {len(values)}"] = exact_values(jump, sites)
        return name

    return with_jumps_replaced(tree, named), values
