"""What one cell states: a number, perhaps with an error bar, perhaps with a footnote mark."""

import re
from functools import lru_cache

import attrs
from gmpy2 import mpq

from certify.core.numbers import Rational
from certify.readers.tables.entries import Span
from certify.readers.tables.numerals import LONGEST_CELL, PLAIN_NUMBER, Numeral, read_number, tidy

BRACKETS = ("exponent", "error", "note")
SIGNED_BRACKET = re.compile(r"[0-9.)] ?(?:\([-+] ?[0-9]{1,3}\)|\[[-+] ?[0-9]{1,3}\])")
NUMBER_IN_BRACKETS = re.compile(
    r"(?<=[0-9.)]) ?(?:\[([-+]? ?[0-9]{1,3})\]|\(([-+]? ?[0-9]{1,3})\))(?![e(\[])"
)
RAISED_NUMBER = re.compile(r"(?<=[0-9.)]) ?\^\(?([-+]?[0-9]{1,3})\)?$")
_MARK = re.compile(r"(?: ?\^? ?[*∗⋆†‡§¶]+| ?\^ ?\(?[a-z](?:, ?[a-z])*\)?| ?[(\[][a-z][)\]]| ?[a-d])+$")
_NUMBERED_MARK = re.compile(r" ?(?:\^?\[[-0-9, ]+\]|\^?\([0-9]+\)|\^[0-9,]+)$")
_STARTS_WITH_DECIMALS = re.compile(r"-?[0-9]+\.[0-9]")
_PRECISION = re.compile(r"`{1,2}[0-9.]*")  # Mathematica
_WRAPPER = re.compile(
    r"(?:(?:np|numpy)\.[a-z]+[0-9]*|mpf|mpfr|Decimal|BigFloat|big)\(['\"]?([^()'\"]*)['\"]?\)"
)
_COMPLEX_WRAPPER = re.compile(
    r"(?:mpc|[cC]omplex)[(\[](?:real=)?'?([^,']+)'?, ?(?:imag=)?'?(-?)([^,']+)'?[)\]]"
)
_DECIMAL = r"[-+]? ?[0-9.,][0-9., ]*"
_REAL = rf"{_DECIMAL}(?:e ?[-+]?[0-9]{{1,3}})?"
_EXPONENT = r"(?: ?e(?P<exponent>[-+]?[0-9]{1,3}))?"
_CONCISE = re.compile(rf"(?P<value>{_REAL}) ?\((?P<error>[0-9][0-9.,]*)\){_EXPONENT}")
_PLUS_MINUS = re.compile(rf"(?P<value>{_REAL}) ?± ?(?P<error>{_REAL})")
_UNEQUAL = [
    re.compile(rf"(?P<value>{_REAL}) ?{first} ?{second}")
    for above, below in [(rf"\^\+(?P<above>{_REAL})", rf"_-(?P<below>{_REAL})")]
    for first, second in ((above, below), (below, above))
]
_ENCLOSED = re.compile(rf"[(\[] ?(?P<inner>[^()\[\]]*?) ?[)\]]{_EXPONENT}")
_INTERVAL = re.compile(r"\[ ?([^\[\];]+?) ?(?:;|, |,(?=[^,]*\.))([^\[\];]+?) ?\]")


@attrs.frozen
class Part:
    """A real number, and the interval that is stated with it."""

    numeral: Numeral
    span: Span | None = None

    def __neg__(self) -> "Part":
        mantissa = self.numeral.mantissa
        opposite = mantissa[1:] if mantissa.startswith("-") else f"-{mantissa}"
        return Part(Numeral(opposite, self.numeral.exponent), self.span and (-self.span[1], -self.span[0]))

    def within(self, error: Rational) -> "Part":
        return Part(self.numeral, (self.numeral.value - abs(error), self.numeral.value + abs(error)))


@attrs.frozen
class Reading:
    re: Part | None
    im: Part | None = None
    is_paired: bool = False  # a ± b·i
    mark: str = ""  # what the cell holds besides the number


def between(lower: Numeral, upper: Numeral) -> Part:
    """The interval with these ends, shown by its midpoint."""
    middle, places = (lower.value + upper.value) / 2, max(lower.places, upper.places, 0)
    places += (middle * 10**places).denominator > 1
    digits = str(abs(middle * 10**places).numerator).rjust(places + 1, "0")
    whole = len(digits) - places
    shown = Numeral.read(f"{'-' * (middle < 0)}{digits[:whole]}.{digits[whole:]}")
    return Part(shown, (lower.value, upper.value))


@lru_cache(maxsize=2**16)
def looks_numeric(cell: str) -> bool:
    """Whether it was meant as a number, so that failing to read it is an error."""
    if _STARTS_WITH_DECIMALS.match(cell) or PLAIN_NUMBER.fullmatch(cell):
        return True
    starts_as_number = r"(?:\\[A-Za-z]+)?['(\[{~≈<>≤≥]? ?[-+±∓]? ?[0-9 ]*[.,][0-9]"
    return bool(re.match(starts_as_number, tidy(cell)) or read_cell(cell, None, "note"))


def is_figure(cell: str) -> bool:
    """Whether it looks like a number that is more than a count."""
    if _STARTS_WITH_DECIMALS.match(cell):
        return True
    return (
        not cell.isdigit()
        and looks_numeric(cell)
        and bool(re.search(r"[.,][0-9]|[0-9] ?[eEdD(\[±]|[ij]$", tidy(cell)))
    )


def read_cell(cell: str, decimal: str | None = None, brackets: str | None = None) -> Reading | None:
    """None unless every character is understood."""
    if len(cell) > LONGEST_CELL or not re.search(r"\d", cell):
        return None
    if decimal != "comma" and PLAIN_NUMBER.fullmatch(cell):
        return Reading(Part(Numeral.read(cell)))
    marks = _PRECISION.findall(cell)
    text = _WRAPPER.sub(r"\1", tidy(_PRECISION.sub("", cell)))
    text = _COMPLEX_WRAPPER.sub(lambda pair: f"{pair[1]}{pair[2] or '+'}{pair[3]}i", text)
    for pattern in (_MARK, _NUMBERED_MARK) if brackets == "note" else (_MARK,):
        if mark := pattern.search(text):
            text, marks = text[: mark.start()], [*marks, mark[0].strip()]
    if brackets == "exponent":
        text = RAISED_NUMBER.sub(r"e\1", NUMBER_IN_BRACKETS.sub(r"e\1\2", text))
    else:
        text = re.sub(r" ?\[([-+]) ?([0-9]{1,3})\]", r"e\1\2", text)
    reading = _exact(text, decimal) or _measured(text.lower(), decimal)
    return attrs.evolve(reading, mark=" ".join(marks)) if reading and marks else reading


def _exact(text: str, decimal: str | None) -> Reading | None:
    values = read_number(text, decimal)
    if not values:
        return None
    real, imaginary = values[-1].re, values[-1].im
    return Reading(Part(real) if real else None, Part(imaginary) if imaginary else None, len(values) > 1)


def _measured(text: str, decimal: str | None) -> Reading | None:
    """A real or complex number of which a part has an error bar."""
    unit = re.search(r" ?\*? ?(?:im|[ij])$", text)
    if unit is None:
        part = _part(text, decimal)
        return Reading(part) if part else None
    text = text[: unit.start()]
    for sign in re.finditer("(?<!e)[-+±∓]", text):
        left, right = text[: sign.start()].strip(), text[sign.end() :].strip()
        real, imaginary = _part(left, decimal), _part(right, decimal)
        if imaginary and (real or not left):
            return Reading(real, -imaginary if sign[0] == "-" else imaginary, sign[0] in "±∓")
    part = _part(text, decimal)
    return Reading(None, part) if part else None


def _real(text: str, decimal: str | None) -> Numeral | None:
    values = read_number(text.strip(), decimal)
    return values[0].re if values and values[0].im is None else None


def _part(text: str, decimal: str | None) -> Part | None:
    if exact := _real(text, decimal):
        return Part(exact)
    if match := _INTERVAL.fullmatch(text):
        lower, upper = _real(match[1], decimal), _real(match[2], decimal)
        return between(lower, upper) if lower and upper and lower.value <= upper.value else None
    if match := _ENCLOSED.fullmatch(text):
        inner = _part(match["inner"], decimal)  # brackets round a bare number may mean a minus sign
        return _scaled(inner, match["exponent"]) if inner and inner.span else None
    if match := _CONCISE.fullmatch(text):
        value, error = _real(match["value"], decimal), _real(match["error"], decimal)
        if not value or not error:
            return None
        unit = mpq(10) ** (value.exponent if error.places else -value.places)
        return _scaled(Part(value).within(error.value * unit), match["exponent"])
    if match := _PLUS_MINUS.fullmatch(text):
        value, error = _real(match["value"], decimal), _real(match["error"], decimal)
        if not value or not error or _may_share_exponent(value, error):
            return None
        return Part(value).within(error.value)
    if match := _UNEQUAL[0].fullmatch(text) or _UNEQUAL[1].fullmatch(text):
        value, above, below = (_real(match[name], decimal) for name in ("value", "above", "below"))
        if value and above and below:
            return Part(value, (value.value - below.value, value.value + above.value))
    return None


def _may_share_exponent(value: Numeral, error: Numeral) -> bool:
    """In `1.157 ± 0.003 × 10⁻³` the power may belong to both numbers."""
    same_decimals = value.places == error.places + error.exponent
    return bool(error.exponent) and not value.exponent and same_decimals and error.mantissa.startswith("0.")


def _scaled(part: Part, exponent: str | None) -> Part:
    power = int(exponent or 0)
    factor = mpq(10) ** power
    span = part.span and (part.span[0] * factor, part.span[1] * factor)
    return Part(Numeral(part.numeral.mantissa, part.numeral.exponent + power), span)
