"""Exact numbers for statements, floating ones for the search, and the text of both."""

import math
from collections.abc import Sequence
from typing import Any, cast

import attrs
import gmpy2
from flint import acb, arb, fmpz
from gmpy2 import mpc, mpfr, mpq, mpz

# Approximate numbers are unproved. They are doubles, or gmpy2 numbers at the current precision.
Number = complex
Real = float
Rational = mpq  # exact; a float never passes for one
Vector = list[Any]  # of approximate numbers, all real where they can be
Json = dict[str, Any]

BITS_PER_DIGIT = math.log2(10)
# A bound that the checker must confirm gets this much room for its rounding.
ABOVE, BELOW = 1.01, 0.99
JUST_ABOVE, JUST_BELOW = 1.001, 0.999


def _exact(number: Rational | int) -> Rational:
    return mpq(number)


@attrs.frozen
class Gaussian:
    """An exact complex rational."""

    re: Rational = attrs.field(default=mpq(0), converter=_exact)
    im: Rational = attrs.field(default=mpq(0), converter=_exact)

    @classmethod
    def from_json(cls, pair: Sequence[str]) -> "Gaussian":
        return cls(rational(pair[0]), rational(pair[1]))

    def to_json(self) -> list[str]:
        return [text(self.re), text(self.im)]

    def __add__(self, other: "Gaussian") -> "Gaussian":
        return Gaussian(self.re + other.re, self.im + other.im)

    def __neg__(self) -> "Gaussian":
        return Gaussian(-self.re, -self.im)

    def __mul__(self, other: "Gaussian") -> "Gaussian":
        return Gaussian(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)

    def __bool__(self) -> bool:
        return bool(self.re or self.im)

    def __complex__(self) -> complex:
        return complex(self.re, self.im)

    def conjugate(self) -> "Gaussian":
        return Gaussian(self.re, -self.im)

    def inverse(self) -> "Gaussian":
        square = self.re * self.re + self.im * self.im
        return Gaussian(self.re / square, -self.im / square)

    def approx(self) -> Number:
        """Real where it can be, since real arithmetic is several times faster."""
        return mpc(self.re, self.im) if self.im else mpfr(self.re)


def precision(bits: float) -> Any:
    """A context in which gmpy2 works with this many bits."""
    return gmpy2.context(precision=math.ceil(bits))


def log2(number: Number | Rational) -> float:
    """log₂|number|, for numbers far outside the range of a float too."""
    if not number:
        return -math.inf
    with precision(53):
        return float(gmpy2.log2(mpfr(cast(Real, abs(number)))))


def rational(written: str) -> Rational:
    """Read a number of a certificate: a decimal or a fraction."""
    if "/" in written:
        return mpq(*map(mpz, written.split("/")))
    mantissa, _, exponent = written.partition("e")
    whole, _, decimals = mantissa.partition(".")
    return mpz(whole + decimals, 10) * mpq(10) ** (int(exponent or 0) - len(decimals))


def text(number: Rational) -> str:
    """Write a rational exactly: as a decimal if it has one, else as a fraction."""
    number = mpq(number)
    rest, twos = gmpy2.remove(number.denominator, 2)
    rest, fives = gmpy2.remove(rest, 5)
    if rest != 1 or number == 0:
        return str(number)
    places = max(twos, fives)
    digits, zeros = gmpy2.remove(abs(number * mpz(10) ** places).numerator, 10)
    written, exponent, sign = str(digits), zeros - places, "-" if number < 0 else ""
    if exponent > 9 or len(written) + exponent < -4:
        return f"{sign}{(written[0] + '.' + written[1:]).rstrip('.')}e{exponent + len(written) - 1}"
    if exponent >= 0:
        return sign + written + "0" * int(exponent)
    written = written.rjust(1 - exponent, "0")
    return f"{sign}{written[:exponent]}.{written[exponent:]}"


def shown(z: complex, scale: float = 0) -> str:
    """Six digits, for a message. A part that is far below |z| or the scale is rounding noise."""
    re, im = (0 if abs(part) < 1e-9 * max(abs(z), scale) else part for part in (z.real, z.imag))
    return f"{re:.6g}{im:+.6g}i" if im else f"{re:.6g}"


def decimal_exponent(number: Number | Rational) -> int:
    return math.floor(log2(number) / BITS_PER_DIGIT)


def round_up(number: Real | Rational, digits: int = 3) -> Rational:
    """The next decimal above with about this many significant digits."""
    if not number:
        return mpq(0)
    unit = mpq(10) ** (decimal_exponent(number) + 1 - digits)
    return -(-mpq(number) // unit) * unit


def round_down(number: Real | Rational, digits: int = 3) -> Rational:
    return -round_up(-number, digits)


def round_to(number: Number | Rational, places: int) -> Gaussian:
    """The nearest complex decimal with this many places."""
    unit = mpq(10) ** -places
    re, im = ((2 * mpq(part) / unit + 1) // 2 * unit for part in (number.real, number.imag))
    return Gaussian(re, im)


def dyadic(number: Number, unit: Real) -> Gaussian:
    """The nearest multiple of a power of two that is at most `unit`. Arb multiplies by such numbers fastest."""
    step = mpq(2) ** math.floor(log2(unit))
    re, im = ((2 * mpq(part) / step + 1) // 2 * step for part in (number.real, number.imag))
    return Gaussian(re, im)


def to_acb(number: Number) -> acb:
    parts = (mpfr(part, 0).as_mantissa_exp() for part in (number.real, number.imag))
    re, im = (arb((int(mantissa), int(exponent))) if mantissa else arb(0) for mantissa, exponent in parts)
    return acb(re, im)


def midpoint(ball: arb) -> Rational:
    mantissa, exponent = ball.mid().man_exp()
    return mpz(int(mantissa)) * mpq(2) ** int(fmpz(exponent))


def from_acb(ball: acb) -> Number:
    return Gaussian(midpoint(ball.real), midpoint(ball.imag)).approx()
