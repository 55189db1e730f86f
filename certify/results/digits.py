"""What an interval proves about a decimal. Each test is exact, and gives None where the interval is too wide."""

from functools import lru_cache

import attrs
from gmpy2 import mpq

from certify.core.numbers import Rational
from certify.readers.tables.numerals import Numeral


@attrs.frozen
class ExactInterval:
    low: Rational
    high: Rational

    @property
    def middle(self) -> Rational:
        return (self.low + self.high) / 2

    @property
    def width(self) -> Rational:
        return self.high - self.low

    def lies_in(self, low: Rational, high: Rational) -> bool | None:
        if low <= self.low and self.high <= high:
            return True
        return False if self.high < low or high < self.low else None

    def is_rounded_to(self, value: Rational, places: int) -> bool | None:
        """A tie may go either way."""
        half = unit(places) / 2
        return self.lies_in(value - half, value + half)

    def is_truncated_to(self, value: Rational, places: int) -> bool | None:
        """Truncation goes towards 0."""
        if value < 0:
            return ExactInterval(-self.high, -self.low).is_truncated_to(-value, places)
        step = unit(places)
        if (value <= self.low if value else -step < self.low) and self.high < value + step:
            return True
        return (
            False
            if (self.high < value if value else self.high <= -step) or value + step <= self.low
            else None
        )

    def rounded(self, most: int) -> Numeral:
        """The longest decimal, of at most `most` places, to which every point of the interval rounds."""
        middle, places = self.middle, most
        if width := self.width:  # no more places than this can fit
            bits = width.denominator.bit_length() - width.numerator.bit_length()
            places = min(most, bits * 30103 // 100_000 + 3)  # times log 2
        while not self.is_rounded_to(nearest(middle, places), places):
            places -= 1
        return numeral(nearest(middle, places), places)


Box = tuple[ExactInterval, ExactInterval]  # of the real and the imaginary part


@lru_cache(maxsize=256)
def unit(places: int) -> Rational:
    return mpq(10) ** -places


def cut(value: Rational, places: int) -> Rational:
    return abs(value) // unit(places) * unit(places) * (-1 if value < 0 else 1)


def nearest(value: Rational, places: int) -> Rational:
    return cut(value + unit(places) / (-2 if value < 0 else 2), places)


def numeral(value: Rational, places: int) -> Numeral:
    """A multiple of 10^−places, with every one of its places written."""
    sign, digits = "-" if value < 0 else "", str((abs(value) / unit(places)).numerator)
    if places <= 0:
        return Numeral(sign + digits, -places)
    digits = digits.rjust(places + 1, "0")
    return Numeral(f"{sign}{digits[:-places]}.{digits[-places:]}")
