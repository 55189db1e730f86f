"""Judge a printed decimal, or a stated interval, against a proved interval."""

import attrs

from certify.readers.tables.numerals import Numeral
from certify.results.digits import ExactInterval, cut, nearest


@attrs.frozen
class DigitJudgement:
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


@attrs.frozen
class BoundsJudgement:
    """On one stated interval."""

    holds: bool | None

    @property
    def is_right(self) -> bool:
        return self.holds is True

    @property
    def is_wrong(self) -> bool:
        return self.holds is False

    @property
    def is_settled(self) -> bool:
        return self.holds is not None


def judge(printed: Numeral, truth: ExactInterval) -> DigitJudgement:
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
            return DigitJudgement(rounding, truncation, places, k, is_settled)
        is_settled &= None not in tests
    return DigitJudgement(rounding, truncation, places, None, is_settled)
