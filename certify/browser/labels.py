"""What stands before the values in a pasted table: the values of a parameter, and the rows' own numbers."""

import re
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

_WORD = re.compile(r"(?!lambda|omega)[A-Za-z]{3,}")


class Numbered(NamedTuple):
    """A row's own number, with the file and the indices of the discs that its value meets."""

    number: int
    file: str
    indices: frozenset[int]


class _Cell(NamedTuple):
    piece: Piece
    digits: Numeral
    places_after: int  # the most that the rest of its row has


def without_parameters(lines: list[list[Piece]], is_proved: Callable[[Numeral], bool]) -> list[list[Piece]]:
    """A leading column is a parameter's if it is short or evenly spaced, and is not of proved real parts."""
    rows = [[piece for piece in line if piece.reading] for line in lines]
    taken: set[int] = set()
    for place in range(LEADING_COLUMNS):
        column = [
            _Cell(row[place], digits, max(map(_places, row[place + 1 :])))
            for row in rows
            if not all(piece.is_whole for piece in row[place + 1 :]) and (digits := _real(row[place]))
        ]
        if all(cell.piece.is_whole for cell in column):
            continue
        if not (cells := _of_parameter(column, is_proved)):
            break
        taken |= {id(cell.piece) for cell in cells}
    return [
        [Piece(piece.text, None, (PARAMETER,)) if id(piece) in taken else piece for piece in line]
        for line in lines
    ]


def without_label(pieces: list[Piece]) -> tuple[str, list[Piece]]:
    """Beside numbers with decimals, a whole number is the row's own if it comes first, and is else left out."""
    read = [piece for piece in pieces if piece.reading]
    if all(piece.is_whole for piece in read):
        is_prose = any(_WORD.fullmatch(piece.text) for piece in pieces)
        return "", [Piece(piece.text, None) for piece in pieces] if is_prose else pieces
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


def _of_parameter(column: list[_Cell], is_proved: Callable[[Numeral], bool]) -> list[_Cell]:
    proved = [cell for cell in column if is_proved(cell.digits)]
    beyond_chance = sum(cell.digits.places > FEWER_PLACES for cell in proved)
    if len(proved) == len(column) or 2 * beyond_chance > len(column):
        return []
    steps = [second - first for first, second in pairwise(sorted({cell.digits.value for cell in column}))]
    if len(steps) > 1 and len(set(steps)) == 1:
        return column
    short = [cell for cell in column if cell.digits.places + FEWER_PLACES <= cell.places_after]
    return short if 2 * len(short) > len(column) else []


def _real(piece: Piece) -> Numeral | None:
    reading = piece.reading
    return reading.re.numeral if reading and reading.re and not (reading.im or reading.re.span) else None


def _places(piece: Piece) -> int:
    parts = (piece.reading.re, piece.reading.im) if piece.reading else ()
    return max((part.numeral.places for part in parts if part), default=0)
