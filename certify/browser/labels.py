"""What stands before the values in a pasted table: the values of a parameter, and the rows' own numbers."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import attrs

from certify.browser.pasted import Piece
from certify.readers.tables.numerals import Numeral

LEADING_COLUMNS = 3
FEWER_PLACES = 2  # by which a parameter is shorter than the eigenvalues beside it
PARAMETER = "taken as a parameter's value, which is not judged: to compare it, put it on a line of its own"
WHOLE = "a whole number beside decimals is not compared: put it on a line of its own"


class Numbered(NamedTuple):
    """A row's own number, with the file and the indices of the discs that its value meets."""

    number: int
    file: str
    indices: frozenset[int]


def without_parameters(lines: list[list[Piece]], is_proved: Callable[[Numeral], bool]) -> list[list[Piece]]:
    """A leading column is a parameter's if it is short or evenly spaced, unless each entry is a proved real part."""
    rows = [read for line in lines if len(read := [piece for piece in line if piece.reading]) > 1]
    taken: set[int] = set()
    for place in range(LEADING_COLUMNS):
        pairs = [(row[place], row[place + 1 :]) for row in rows if len(row) > place + 1]
        column = [_real(piece) for piece, _ in pairs]
        values = [value for value in column if value is not None]
        if all(piece.is_whole for piece, _ in pairs):
            continue
        if len(values) < len(column) or all(map(is_proved, values)):
            break
        steps = {second - first for first, second in pairwise(sorted({value.value for value in values}))}
        is_even = len(steps) == 1 and len({value.value for value in values}) > 2
        shortest = min(max(map(_places, rest)) for _, rest in pairs)
        is_short = max(value.places for value in values) + FEWER_PLACES <= shortest
        if not (is_even or is_short) or 2 * sum(
            is_proved(value) for value in values if value.places > 2
        ) > len(values):
            break
        taken |= {id(piece) for piece, _ in pairs}
    return [
        [Piece(piece.text, None, (PARAMETER,)) if id(piece) in taken else piece for piece in line]
        for line in lines
    ]


def without_label(pieces: list[Piece]) -> tuple[str, list[Piece]]:
    """Beside numbers with decimals, a whole number is the row's own if it comes first, and is else left out."""
    read = [piece for piece in pieces if piece.reading]
    if all(piece.is_whole for piece in read):
        return "", pieces
    label = read[0] if read[0].is_whole else None
    kept: list[Piece] = []
    for piece in (piece for piece in pieces if piece is not label):
        if piece.is_whole and piece.reading:
            if kept and (before := kept[-1]).reading:
                kept[-1] = attrs.evolve(
                    before, notes=(*before.notes, f"the {piece.text} after it is left out")
                )
            kept.append(Piece(piece.text, None, (WHOLE,)))
        else:
            kept.append(piece)
    return label.text if label else "", kept


def first_number(rows: Sequence[Numbered]) -> int | None:
    """Whether the table counts from 0 or from 1. None if its numbers tell files apart, as a parameter does."""
    misfits = {first: sum(not fits(row, first) for row in rows) for first in (1, 0)}
    first = 0 if any(row.number == 0 for row in rows) else min(misfits, key=misfits.__getitem__)
    files = {row.file for row in rows}
    is_parameter = 1 < len(files) == len({(row.number, row.file) for row in rows})
    return None if not rows or (is_parameter and misfits[first]) else first


def fits(row: Numbered, first: int) -> bool:
    return row.number + 1 - first in row.indices


def _real(piece: Piece) -> Numeral | None:
    reading = piece.reading
    return reading.re.numeral if reading and reading.re and not (reading.im or reading.re.span) else None


def _places(piece: Piece) -> int:
    parts = (piece.reading.re, piece.reading.im) if piece.reading else ()
    return max((part.numeral.places for part in parts if part), default=0)
