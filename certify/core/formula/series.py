"""Write a NumPy polynomial as a formula. Each float is its shortest decimal, as in any parameter."""

from fractions import Fraction
from typing import Any

import numpy as np
from gmpy2 import mpq
from numpy import polynomial

from certify.core.errors import InputError
from certify.core.numbers import text

TO_POWERS: dict[type, Any] = {
    polynomial.Polynomial: list,
    polynomial.Chebyshev: polynomial.chebyshev.cheb2poly,
    polynomial.Legendre: polynomial.legendre.leg2poly,
    polynomial.Laguerre: polynomial.laguerre.lag2poly,
    polynomial.Hermite: polynomial.hermite.herm2poly,
    polynomial.HermiteE: polynomial.hermite_e.herme2poly,
}


def series_text(series: Any, variable: str) -> str:
    """A sum of powers of the point in its window. The change of basis is exact."""
    if isinstance(series, np.poly1d):
        series = polynomial.Polynomial(series.coeffs[::-1])
    (low, high), (start, stop) = _exact(series.domain), _exact(series.window)
    if low == high:
        raise InputError("the domain of this polynomial is a single point")
    scale = (stop - start) / (high - low)
    offset = start - scale * low
    point = _sum([(scale, f"*{variable}"), (offset, "")])
    point = variable if scale == 1 and not offset else f"({point})"
    terms = []
    for unit, part in (("", np.real(series.coef)), ("*i", np.imag(series.coef))):
        for power, amount in enumerate(TO_POWERS[type(series)](np.array(_exact(part), object))):
            terms.append((amount, unit + {0: "", 1: f"*{point}"}.get(power, f"*{point}^{power}")))
    # A constant stays a function of the variable, so that it has a derivative.
    return _sum(terms) + ("" if series.trim().degree() else f" + 0*{variable}")


def _exact(numbers: Any) -> list[Fraction]:
    try:
        return [Fraction(str(number)) for number in numbers]
    except ValueError:
        raise InputError("a polynomial needs finite coefficients, and a real domain and window") from None


def _sum(terms: list[tuple[Fraction, str]]) -> str:
    written = " + ".join(
        text(mpq(amount.numerator, amount.denominator)) + factors for amount, factors in terms if amount
    )
    return written.replace("+ -", "- ") or "0"
