"""Which rows are titles, which are headings, and which are the body."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import pairwise

import attrs

from certify.core.errors import InputError
from certify.readers.tables.cells import is_figure, looks_numeric
from certify.readers.tables.headings import assignments, parameter_named, read_label, role_of, spelled
from certify.readers.tables.rows import Row


@attrs.frozen
class Block:
    """Rows under one header."""

    titles: tuple[Row, ...]
    headings: tuple[str, ...]
    body: tuple[Row, ...]

    @property
    def figures(self) -> list[Row]:
        """The rows of the body that hold a number."""
        return [row for row in self.body if not row.is_comment and any(map(looks_numeric, row.cells))]

    def heading(self, column: int) -> str:
        return self.headings[column] if column < len(self.headings) else ""


def split_blocks(rows: Sequence[Row], parameters: Collection[str]) -> list[Block]:
    """A new header among the rows starts a new block."""
    starts = [0]
    seen: set[tuple[str, ...]] = set()  # the rows of text in the present block
    places = [place for place, row in enumerate(rows) if _shape(row)]
    for above, below in pairwise([-1, *places]):
        between = rows[above + 1 : below]
        is_new = any(row.cells not in seen and _is_header(row, parameters) for row in between)
        if is_new and any(is_figure(cell) for row in rows[starts[-1] : above + 1] for cell in row.cells):
            starts.append(above + 1)
            seen.clear()
        seen.update(row.cells for row in between)
    return [_block(rows[start:end], parameters) for start, end in pairwise([*starts, len(rows)])]


def _is_header(row: Row, parameters: Collection[str]) -> bool:
    if row.is_comment or len(row.filled) < 2:
        return False
    names = [name for name, _ in assignments(row.text, parameters)]
    known = [cell for cell in row.filled if role_of(cell) or assignments(cell, parameters)]
    starts_with_heading = role_of(row.filled[0]) is not None and len(row.filled[0].split()) <= 2
    return len(set(names)) < len(names) or (len(known) >= 2 and starts_with_heading)


def _shape(row: Row) -> tuple[int, ...]:
    return () if row.is_comment else tuple(k for k, cell in enumerate(row.cells) if looks_numeric(cell))


def _block(rows: Sequence[Row], parameters: Collection[str]) -> Block:
    rows = _with_named_values(rows, parameters)
    shapes = list(map(_shape, rows))
    counts: Counter[tuple[int, ...]] = Counter()
    for row, shape in zip(reversed(rows), reversed(shapes), strict=True):
        if shape:  # titles have whole numbers too, and stand first
            counts[shape] += 1 + any(map(is_figure, row.cells))
    if not counts:
        raise InputError("no row holds a number")
    usual = counts.most_common(1)[0][0]
    start = next(k for k, shape in enumerate(shapes) if shape == usual or _is_body(rows[k], shape, usual))
    width = max(len(row.cells) for row, shape in zip(rows, shapes, strict=True) if shape == usual)
    while start > 1 and len(rows[start - 2].cells) == width and _lacks_a_number(shapes[start - 1], usual):
        start -= 1
    header = _header_rows(rows[:start], usual, width)
    titles = tuple(row for row in rows[:start] if row not in header)
    return Block(titles, _headings(header), tuple(rows[start:]))


def _is_body(row: Row, shape: tuple[int, ...], usual: tuple[int, ...]) -> bool:
    """Whether a row of an unusual shape is still a row of the body, and not a title or a header."""
    if row.is_comment:
        return False
    if not shape:  # a first entry that is mistyped must not pass for a heading
        return any(re.fullmatch(r"[^\s=]{0,3}[.,][0-9]{3,}\S*", row.cell(column)) for column in usual)
    if any(map(is_figure, row.cells)):
        return bool(set(shape) & set(usual)) or shape[0] <= usual[0] or not any(row.cells[: shape[0]])
    return shape[0] <= usual[0] and len(row.filled) <= len(usual)


def _lacks_a_number(shape: tuple[int, ...], usual: tuple[int, ...]) -> bool:
    """Whether it is a row of the body with a damaged cell, which must not pass for the header."""
    return bool(shape) and shape[0] == usual[0] and set(shape) < set(usual)


def _header_rows(above: Sequence[Row], usual: tuple[int, ...], width: int) -> list[Row]:
    """The last row that is as wide as the body, and the rows over it that group its columns."""
    fitting = [
        row
        for row in above
        if not any(row.cells[width:])
        and re.search(r"[\w#±]", row.text)
        and (len(row.cells) > usual[-1] or (len(row.cells) > 1 and role_of(row.cells[0]) == "index"))
    ]
    fitting = [row for row in fitting if width == 1 or any(row.cells[1:])]
    header = fitting[-1:]
    for row in reversed(fitting[:-1]):
        lower = header[0]
        is_units = all(re.fullmatch(r"[(\[].*[)\]]", cell) for cell in lower.filled)
        if (
            row.is_comment
            or not (is_units or "" in row.cells or "" in lower.cells)
            or row.cells == lower.cells
        ):
            break
        header.insert(0, row)
    return header


def _headings(header: Sequence[Row]) -> tuple[str, ...]:
    """For each column, what stands over it, from the top down."""
    width = max((len(row.cells) for row in header), default=0)
    words: list[list[str]] = [[] for _ in range(width)]
    for row in header:
        text = ""
        for column in range(width):
            # CSV cannot span, so there a group's heading is followed by blanks.
            is_grouping = row is not header[-1] and not row.spanned and header[-1].cell(column)
            text = row.cell(column) or (text if column in row.spanned or is_grouping else "")
            words[column].append(text)
    return tuple(" ".join(filter(None, column)) for column in words)


def _with_named_values(rows: Sequence[Row], parameters: Collection[str]) -> list[Row]:
    """Bare values as headings get their parameter's name, from a corner `n \\ g` or from the row above."""
    rows = list(rows)
    place = next((k for k, row in enumerate(rows) if _shape(row)), None)
    if place is None or looks_numeric(rows[place].cells[0]) or place + 1 == len(rows):
        return rows
    row = rows[place]
    corner = re.fullmatch(r"([nk]|level|state) ?[\\/] ?(.+)", row.cells[0])
    over = [cell for cell in rows[place - 1].filled if role_of(cell) != "index"] if place else []
    is_over = len(over) == 1 and (not row.cells[0] or role_of(row.cells[0]) == "index")
    name = corner[2] if corner else over[0] if is_over else row.cells[0]
    if not corner and not parameter_named(name, parameters):
        return rows
    if not corner and not is_over and read_label(rows[place + 1].cell(0)) is None:
        return rows
    values = (f"{spelled(name)} = {cell}" if cell else "" for cell in row.cells[1:])
    rows[place] = attrs.evolve(row, cells=("n", *values))
    if is_over and not corner:
        del rows[place - 1]
    return rows
