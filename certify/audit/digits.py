"""What an interval proves about a decimal. Each test is exact, and gives None where the interval is too wide."""

import attrs
from gmpy2 import mpq

from certify.numbers import Rational
from certify.tables.numerals import Numeral


@attrs.frozen
class Interval:
    low: Rational
    high: Rational

    def is_rounded_to(self, value: Rational, places: int) -> bool | None:
        """A tie may go either way."""
        half = unit(places) / 2
        if value - half <= self.low and self.high <= value + half:
            return True
        return False if self.high < value - half or value + half < self.low else None

    def is_truncated_to(self, value: Rational, places: int) -> bool | None:
        """Truncation goes towards 0."""
        if value < 0:
            return Interval(-self.high, -self.low).is_truncated_to(-value, places)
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
        middle, places = (self.low + self.high) / 2, most
        if width := self.high - self.low:  # no more places than this can fit
            places = min(most, width.denominator.num_digits() - width.numerator.num_digits() + 2)
        while not self.is_rounded_to(nearest(middle, places), places):
            places -= 1
        return numeral(nearest(middle, places), places)


@attrs.frozen
class Judgement:
    """On one real decimal."""

    rounding: bool | None
    truncation: bool | None
    places: int
    right_places: int | None  # as proved; None if not even the first digit is right
    is_settled: bool  # a narrower interval would change nothing

    @property
    def is_right(self) -> bool:
        return bool(self.rounding or self.truncation)

    @property
    def is_wrong(self) -> bool:
        return self.rounding is False and self.truncation is False


def judge(printed: Numeral, truth: Interval) -> Judgement:
    """k decimals are right if the decimal, cut to k, is a truncation or a rounding, or if both round alike."""
    value, places = printed.value, printed.places
    rounding, truncation = truth.is_rounded_to(value, places), truth.is_truncated_to(value, places)
    is_settled = rounding is not None and truncation is not None
    for k in range(places, places - sum(map(str.isdigit, printed.mantissa)), -1):
        kept = cut(value, k)
        tests = (
            truth.is_truncated_to(kept, k),
            *(truth.is_rounded_to(v, k) for v in (kept, nearest(value, k))),
        )
        if any(tests):
            return Judgement(rounding, truncation, places, k, is_settled)
        is_settled &= None not in tests
    return Judgement(rounding, truncation, places, None, is_settled)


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
