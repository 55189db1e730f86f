"""Undo what printing did to a table, so that each row has one level and each cell one whole number."""

import re
from collections.abc import Collection, Sequence

import attrs

from certify.core.errors import InputError
from certify.core.options import option
from certify.readers.tables.blocks import Block
from certify.readers.tables.cells import is_figure, looks_numeric
from certify.readers.tables.headings import level_in, parameter_named, read_label, role_of
from certify.readers.tables.numerals import tidy
from certify.readers.tables.rows import Hints, Row

_LONG_NUMBER = re.compile(
    r"[.,](?:[0-9]{10,}|[0-9]+ [0-9 ]+)$"
)  # long enough to have been broken across lines
_TAIL = re.compile(r"[eEdD] ?[-+]?[0-9]{1,3}|[(\[][-+]?[0-9]{1,3}[)\]]|± ?[0-9.,e-]+|\^[-+]?[0-9]+")


def upright(rows: Sequence[Row], hints: Hints, parameters: Collection[str]) -> list[Row]:
    """With the levels running down the page."""
    figures = [
        k for k, row in enumerate(rows) if not row.is_comment and any(map(looks_numeric, row.cells[1:]))
    ]
    if hints.transposed == "no" or not figures:
        return list(rows)
    start, end = figures[0], figures[-1] + 1
    if len(rows[start].filled) < len(rows[end - 1].filled) - 1 and len(figures) > 1:  # a title with a number
        start = figures[1]
    if start and _lists_levels(rows[start - 1]) and len(rows[start - 1].cells) == len(rows[start].cells):
        start -= 1
    grid = [row for row in rows[start:end] if not row.is_comment]
    if hints.transposed is None and not _runs_across(grid, rows[:start], parameters):
        return list(rows)
    # A long table goes on below, with its headings repeated.
    is_headed = not looks_numeric(grid[0].cell(0))
    tops = [k for k, row in enumerate(grid) if k == 0 or (is_headed and row.cell(0) == grid[0].cell(0))]
    turned = []
    for top, bottom in zip(tops, [*tops[1:], len(grid)], strict=True):
        part = grid[top:bottom]
        lines = tuple(row.line for row in part)
        for column in range(max(len(row.cells) for row in part)):
            turned.append(Row(lines[0], tuple(row.cell(column) for row in part), cell_lines=lines))
    outside = [*rows[:start], *(row for row in rows[start:end] if row.is_comment), *rows[end:]]
    for row in outside:
        if not row.is_comment and any(map(is_figure, row.cells)):
            raise InputError(
                f"line {row.line}: {str(row)!r} fits no column: give {option('skip_lines', row.line)}"
            )
    titles = [Row(row.line, (row.text,), is_comment=True) for row in outside]
    return titles + [row for row in turned if any(row.cells)]


def _lists_levels(row: Row) -> bool:
    return len(row.cells) > 2 and all(level_in(cell) is not None for cell in row.cells[1:])


def _runs_across(grid: Sequence[Row], above: Sequence[Row], parameters: Collection[str]) -> bool:
    """Whether the headings stand in the first column."""
    first, corner = grid[0], grid[0].cell(0)
    if any(looks_numeric(row.cell(0)) for row in grid) or len(first.filled) < 2:
        return False
    if len(grid) > 1 and (parameter_named(corner, parameters) or _lists_levels(first)):
        return all(row.cell(0) for row in grid[1:])
    if len(grid) > 1 and all(cell.isdigit() for cell in first.cells[1:] if cell):
        return role_of(corner) == "index" or (not corner and len(first.cells) > 2)
    has_header = bool(above) and len(above[-1].filled) >= len(first.filled) - 1
    is_named = all(role_of(row.cell(0)) and read_label(row.cell(0)) is None for row in grid)
    return (
        is_named
        and not has_header
        and len(first.filled) > 2
        and len({row.cell(0) for row in grid}) == len(grid)
    )


def unwrapped(rows: Sequence[Row], hints: Hints) -> list[Row]:
    """With the end of a number that was broken across lines put back."""
    if hints.wrapped == "no":
        return list(rows)
    whole: list[Row] = []
    for row in rows:
        cells = _continued(whole[-1], row) if whole else None
        if cells is None:
            whole.append(row)
        elif hints.wrapped == "yes":
            whole[-1] = attrs.evolve(whole[-1], cells=cells)
        else:
            raise InputError(
                f"line {row.line}: {str(row)!r} may go on with the number above it: "
                f"give {option('wrapped', 'yes')} to "
                f"join them, {option('wrapped', 'no')} if it is an entry, or {option('skip_lines', row.line)}"
            )
    return whole


def _continued(above: Row, row: Row) -> tuple[str, ...] | None:
    """The cells above with this row's text appended, if it could be their continuation."""
    if not re.fullmatch(r"[0-9 ]+(?:[eE][-+]?[0-9]+)?|[-+±][0-9. ]+[ij]", tidy(row.text)):
        return None
    if row.is_comment or above.is_comment or not any(map(is_figure, above.cells)):
        return None
    is_beneath = all(is_figure(above.cell(k)) for k, cell in enumerate(row.cells) if cell)
    if is_beneath and not row.cells[0]:
        return tuple(f"{cell} {row.cell(k)}".strip() for k, cell in enumerate(above.cells))
    last = max(k for k, cell in enumerate(above.cells) if is_figure(cell))
    is_long = _LONG_NUMBER.search(above.cells[last]) and len(row.filled[0]) >= 3 and len(row.text) > 3
    is_odd = len(row.cells) < len(above.cells) and len(row.cells) <= last
    if is_odd or (is_long and row.text[0].isdigit()) or re.match("0[0-9]{2}", row.text):
        return (*above.cells[:last], f"{above.cells[last]} {row.text}", *above.cells[last + 1 :])
    return None


def unfolded(block: Block) -> Block:
    """A header such as `n, E, n, E` means one table, printed in several parts side by side."""
    names = block.headings
    for width in range(2, len(names) // 2 + 1):
        if len(set(names[:width])) > 1 and names == names[:width] * (len(names) // width):
            starts = range(0, max(len(row.cells) for row in block.body), width)
            parts = (attrs.evolve(row, cells=row.cells[k : k + width]) for k in starts for row in block.body)
            return Block(block.titles, names[:width], tuple(row for row in parts if any(row.cells)))
    return block


def rejoined(block: Block, hints: Hints) -> Block:
    """With each column of signs, exponents or error bars made part of the numbers beside it."""
    figures = block.figures
    for column in reversed(range(max((len(row.cells) for row in figures), default=0) - 1)):
        separator = _separator(block, figures, column, hints)
        if separator is not None:
            block = joined(block, column, separator)
            figures = block.figures
    return block


def joined(block: Block, column: int, separator: str) -> Block:
    left, right = block.heading(column), block.heading(column + 1)
    heading = right if left.lower() in ("", "sign", "±") else left
    headings = (*block.headings[:column], heading, *block.headings[column + 2 :]) if block.headings else ()
    return Block(block.titles, headings, tuple(row.joined(column, separator) for row in block.body))


def _separator(block: Block, figures: Sequence[Row], column: int, hints: Hints) -> str | None:
    """What joins this column to the next, or None if they hold different numbers."""
    left = [tidy(row.cell(column)) for row in figures if row.cell(column)]
    right = [tidy(row.cell(column + 1)) for row in figures if row.cell(column + 1)]
    if not left or not right:
        return None
    name, next_name = block.heading(column), block.heading(column + 1)
    if set(left) <= {"+", "-", "±"} and name.lower() in ("", "sign", "±", next_name.lower()):
        return " " if any(map(is_figure, right)) else None
    if next_name in ("", name) and all(re.fullmatch("-?[0-9]+", cell) for cell in left):
        return "" if name and all(re.match(r"\.[0-9]", cell) for cell in right) else None
    if not any(map(is_figure, left)):
        return None
    if role_of(next_name) == "exponent":
        return "e"
    is_whole = all(re.fullmatch("[-+]?[0-9]{1,3}", cell) for cell in right)
    if is_whole and next_name in ("", name) and any(cell[0] in "+-" for cell in right):
        if hints.brackets is None and hints.column is None:
            raise InputError(
                f"column {column + 2} may hold powers of ten: "
                f"give {option('brackets', 'exponent')} if it does, "
                f"or {option('column', column + 1)} if not"
            )
        return "e" if hints.brackets == "exponent" else None
    is_tail = all(_TAIL.fullmatch(cell) for cell in right)
    is_reference = next_name not in ("", name) and re.match(r"[\[(±][^-+]", right[0])
    return " " if is_tail and not is_reference else None
