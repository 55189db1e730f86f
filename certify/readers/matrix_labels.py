"""The header and the row labels that pandas and R write round a matrix."""

import re
from collections.abc import Sequence

from certify.core.errors import InputError
from certify.readers.matrix_entries import entry_of

Row = tuple[int, list[str]]  # the number of a line, and its cells

NO_NAME = re.compile(r"[-+]?(?:nan?|inf(?:inity)?)")
LABELS_SHOWN = 3


def without_labels(rows: list[Row], may_count: bool) -> tuple[list[Row], list[str]]:
    """The rows of the matrix, and remarks on what was left out. Labels go only if a square remains.

    `may_count` says that the numbers 0, 1, 2… or 1, 2, 3… may be labels even on one side alone.
    """
    (line, top), below = rows[0], rows[1:]
    size = len(below)
    if size and all(len(cells) == size + 1 for _, cells in below):
        side = [cells[0] for _, cells in below]
        has_corner = len(top) == size + 1 and (entry_of(top[0]) is None or _is_name(top[0]))
        header = top[1:] if has_corner else top
        if len(header) == size and _are_labels(header, True) and _are_labels(side, True):
            if header != side and sorted(header) == sorted(side):
                raise InputError(
                    "its rows and columns have the same labels in different orders: sort them alike"
                )
            return _without_first(below), [_header_remark(line, header), _side_remark(side)]
    if all(len(cells) == size for _, cells in rows) and _are_labels(top, may_count):
        return below, [_header_remark(line, top)]
    side = [cells[0] for _, cells in rows]
    if all(len(cells) == len(rows) + 1 for _, cells in rows) and _are_labels(side, may_count):
        return _without_first(rows), [_side_remark(side)]
    if not top[0]:
        raise InputError(
            f"line {line}, entry 1: it is empty. If this line is a header, the labels must be words, or count "
            "from 0 or 1, and must stand round a square matrix"
        )
    return rows, []


def _are_labels(cells: Sequence[str], may_count: bool) -> bool:
    counts = [[str(k) for k in range(first, first + len(cells))] for first in (0, 1)]
    if may_count and len(cells) > 1 and list(cells) in counts:
        return True
    return all(map(_is_name, cells)) and any(entry_of(cell) is None for cell in cells)


def _is_name(cell: str) -> bool:
    is_word = re.search(r"[^\W\d]|[|↑↓]", cell) is not None and not NO_NAME.fullmatch(cell)
    return cell in ("i", "j") or (is_word and entry_of(cell) is None)


def _without_first(rows: list[Row]) -> list[Row]:
    return [(number, cells[1:]) for number, cells in rows]


def _header_remark(line: int, labels: Sequence[str]) -> str:
    return f"line {line} ({_listed(labels)}) was taken as a header, and left out"


def _side_remark(labels: Sequence[str]) -> str:
    return f"the first column ({_listed(labels)}) was taken as the labels of the rows, and left out"


def _listed(labels: Sequence[str]) -> str:
    shown = ", ".join(repr(label[:20]) for label in labels[:LABELS_SHOWN])
    return f"{shown}, …" if len(labels) > LABELS_SHOWN else shown
