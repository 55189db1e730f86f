"""A table as a call gives it: a file, the text of one, or a list of entries or of rows."""

import json
import os
from collections.abc import Collection, Mapping
from pathlib import Path

from certify.readers.tables.entries import Table
from certify.readers.tables.reader import read_table, read_table_file
from certify.readers.tables.rows import Hints
from certify.readers.values import as_list, as_text


def table_file(table: object) -> Path | None:
    is_name = isinstance(table, os.PathLike) or (isinstance(table, str) and "\n" not in table)
    return Path(str(table)) if is_name else None


def read_given_table(table: object, hints: Hints, parameters: Collection[str]) -> Table:
    if (path := table_file(table)) is not None:
        return read_table_file(path, hints, parameters)
    text = table if isinstance(table, str) else json.dumps(list(map(_row, as_list(table))))
    return read_table(text, hints, parameters)


def _row(row: object) -> object:
    if isinstance(row, Mapping):
        return {as_text(heading): _cell(cell) for heading, cell in row.items()}
    return list(map(_cell, as_list(row)))


def _cell(value: object) -> str:
    """Its digits are those that it prints. Only the brackets around a complex number are dropped."""
    written = str(value)
    return written if isinstance(value, str) else written.strip("()").replace("*I", "i")
