"""From a table to its entries.

Every character of the body is used in an entry, or is named as not used. Whatever is left over and
could be an entry, or part of one, is an error that names the option which settles it.
"""

import re
from collections.abc import Collection, Sequence
from pathlib import Path

import attrs

from certify.core.errors import InputError
from certify.core.files import read_text
from certify.core.options import option
from certify.readers.tables import workbook
from certify.readers.tables.blocks import Block, split_blocks
from certify.readers.tables.body import read_body
from certify.readers.tables.cells import looks_numeric
from certify.readers.tables.columns import find_columns
from certify.readers.tables.entries import Entry, Table, Unused
from certify.readers.tables.formats import skipped_lines, text_tables
from certify.readers.tables.reshape import joined, rejoined, unfolded, unwrapped, upright
from certify.readers.tables.rows import Hints, Row

__all__ = ["Entry", "Table", "read_table", "read_table_file"]


def read_table_file(path: Path, hints: Hints, parameters: Collection[str] = ()) -> Table:
    """`parameters` are the names that a column or a heading may give a value."""
    text = None if path.suffix.lower() in workbook.SUFFIXES else read_text(path)
    try:
        tables = workbook.workbook_tables(path) if text is None else text_tables(text, hints, parameters)
        return _read_rows(_chosen(tables, hints), hints, parameters)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_table(text: str, hints: Hints, parameters: Collection[str] = ()) -> Table:
    return _read_rows(_chosen(text_tables(text, hints, parameters), hints), hints, parameters)


def _chosen(tables: Sequence[Sequence[Row]], hints: Hints) -> list[Row]:
    tables = [
        table
        for table in tables
        if any(looks_numeric(cell) for row in table if not row.is_comment for cell in row.cells)
    ]
    if not tables:
        raise InputError("no row holds a number")
    if hints.table is None and len(tables) > 1:
        raise InputError(
            f"it holds {len(tables)} tables of numbers: "
            f"choose with {option('table_number', 1)} to {len(tables)}"
        )
    if hints.table is not None and not 1 <= hints.table <= len(tables):
        raise InputError(
            f"{option('table_number', hints.table)}: the tables of numbers count from 1 to {len(tables)}"
        )
    return [row for row in tables[(hints.table or 1) - 1] if any(row.cells)]


def _read_rows(rows: Sequence[Row], hints: Hints, parameters: Collection[str]) -> Table:
    spans = skipped_lines(hints)
    skipped = {row.line for row in rows if any(row.line in span for span in spans)}
    unused = [
        Unused(row.line, str(row), f"{option('skip_lines')} names it") for row in rows if row.line in skipped
    ]
    kept = [row for row in rows if row.line not in skipped]
    turned = upright(kept, hints, parameters)
    parts = [
        _read_block(block, hints, parameters) for block in split_blocks(unwrapped(turned, hints), parameters)
    ]
    unused += [item for part in parts for item in part.unused]
    layout = "; then ".join(dict.fromkeys(part.layout for part in parts))
    return Table(
        tuple(entry for part in parts for entry in part.entries),
        tuple(sorted(unused, key=lambda item: item.line)),
        layout if turned == kept else f"transposed, with {layout}",
    )


def _read_block(block: Block, hints: Hints, parameters: Collection[str]) -> Table:
    split = re.fullmatch(r"([1-9][0-9]{0,2})\+([0-9]{1,3})", hints.column or "")
    if split and int(split[2]) == int(split[1]) + 1:
        block = joined(block, int(split[1]) - 1, "," if hints.decimal == "comma" else ".")
        hints = attrs.evolve(hints, column=split[1])
    elif not (hints.column or "").isdigit():
        block = unfolded(block)
    block = rejoined(block, hints)
    if not block.figures:
        raise InputError("no row holds a number")
    return read_body(block, find_columns(block, hints, parameters), hints, parameters)
