"""What an entry states about an eigenvalue: for each part, either its digits or an interval that holds it."""

from certify.auditing.digits import BoundsJudgement, DigitJudgement, judge
from certify.readers.tables.entries import Entry, Span
from certify.readers.tables.numerals import Numeral
from certify.results.digits import Box, ExactInterval, unit

PartJudgement = DigitJudgement | BoundsJudgement


def judge_parts(entry: Entry, truth: Box) -> tuple[PartJudgement, ...]:
    return tuple(
        judge(part, side) if isinstance(part, Numeral) else BoundsJudgement(side.lies_in(*part))
        for part, side in zip(_parts(entry), truth, strict=True)
    )


def outer_box(entry: Entry) -> Box:
    """The entry is wrong for every value outside it."""
    re, im = (
        _rounded_or_truncated(part) if isinstance(part, Numeral) else ExactInterval(*part)
        for part in _parts(entry)
    )
    return re, im


def inner_box(entry: Entry) -> Box:
    """The entry is right for every value inside it."""
    re, im = (_rounded(part) if isinstance(part, Numeral) else ExactInterval(*part) for part in _parts(entry))
    return re, im


def finest_places(entry: Entry) -> int:
    """About how many decimals the entry tells apart. An error bar may have more than the value."""
    places = [part.places for part in entry.printed.parts]
    for part in _parts(entry):
        if not isinstance(part, Numeral):
            places += [end.denominator.num_digits() for end in part]
    return max(places)


def _parts(entry: Entry) -> tuple[Numeral | Span, Numeral | Span]:
    re, im = entry.printed.parts
    return (entry.bounds.re or re, entry.bounds.im or im) if entry.bounds else (re, im)


def _rounded(part: Numeral) -> ExactInterval:
    value, half = part.value, unit(part.places) / 2
    return ExactInterval(value - half, value + half)


def _rounded_or_truncated(part: Numeral) -> ExactInterval:
    value, step = part.value, unit(part.places)
    return ExactInterval(value - (step / 2 if value > 0 else step), value + (step / 2 if value < 0 else step))
