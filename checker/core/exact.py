"""Exact numbers, and their text (SPEC 2.2)."""

from typing import NamedTuple

from flint import acb, arb, fmpq, fmpz


class Complex(NamedTuple):
    re: fmpq
    im: fmpq

    def ball(self) -> acb:
        return acb(arb(self.re), arb(self.im))

    def plus(self, other: "Complex") -> "Complex":
        return Complex(self.re + other.re, self.im + other.im)

    def times(self, other: "Complex") -> "Complex":
        return Complex(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)

    def scaled(self, factor: fmpq | int) -> "Complex":
        return Complex(factor * self.re, factor * self.im)

    def conjugate(self) -> "Complex":
        return Complex(self.re, -self.im)

    def distance(self, other: "Complex") -> arb:
        """Subtract exactly first, so that close points lose no precision."""
        return abs(Complex(self.re - other.re, self.im - other.im).ball())

    def square_distance(self, other: "Complex") -> fmpq:
        return (self.re - other.re) ** 2 + (self.im - other.im) ** 2

    def __str__(self) -> str:
        if self.im == 0:
            return text(self.re)
        return f"{text(self.re)} {'-' if self.im < 0 else '+'} {text(abs(self.im))}*i"


ZERO = Complex(fmpq(0), fmpq(0))
ONE = Complex(fmpq(1), fmpq(0))
IMAGINARY_UNIT = Complex(fmpq(0), fmpq(1))


class Interval(NamedTuple):
    low: fmpq
    high: fmpq

    def texts(self) -> list[str]:
        return [text(self.low), text(self.high)]

    def __str__(self) -> str:
        return f"[{text(self.low)}, {text(self.high)}]"


def text(number: fmpq) -> str:
    """Write a rational exactly: as a decimal if it has one, else as a fraction."""
    places = number.q.bit_length()
    scaled = abs(number) * fmpz(10) ** places
    if number == 0 or scaled.q != 1:
        return str(number)
    sign = "-" if number < 0 else ""
    padded = str(scaled.p)
    digits = padded.rstrip("0")
    whole = len(padded) - places  # the count of digits before the point
    if not -4 < whole <= 12:
        return f"{sign}{(digits[0] + '.' + digits[1:]).rstrip('.')}e{whole - 1}"
    if whole <= 0:
        return f"{sign}0.{'0' * -whole}{digits}"
    return f"{sign}{padded[:whole]}.{digits[whole:]}".rstrip(".")
