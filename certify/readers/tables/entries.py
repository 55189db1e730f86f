"""What a table is read into."""

import attrs

from certify.core.numbers import Rational
from certify.readers.tables.numerals import Printed

Span = tuple[Rational, Rational]


@attrs.frozen
class Bounds:
    """The closed intervals that an entry states. A part that has none is judged by its digits."""

    re: Span | None
    im: Span | None
    written: str  # the whole entry, such as `1.157(3)` or `[1.15, 1.16]`


@attrs.frozen
class Entry:
    line: int
    label: int | None  # the table's own number for it
    printed: Printed  # for lower and upper bounds, their midpoint
    multiplicity: int = 1
    is_paired: bool = False  # one half of a ± b·i
    bounds: Bounds | None = None
    parameters: tuple[tuple[str, str], ...] = ()  # names and values, as formulas


@attrs.frozen
class Unused:
    """Text of the table that is part of no entry."""

    line: int
    text: str
    reason: str


@attrs.frozen
class Table:
    entries: tuple[Entry, ...]
    unused: tuple[Unused, ...]
    layout: str  # how the columns were read, in words
