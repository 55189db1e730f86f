"""The options that settle an ambiguous table, from Python values or from the command's text."""

from collections.abc import Iterable, Mapping
from typing import Any, TypedDict

from certify.core.errors import InputError
from certify.core.options import option
from certify.readers.tables.cells import BRACKETS
from certify.readers.tables.delimited import DELIMITERS
from certify.readers.tables.rows import Hints
from certify.readers.values import as_list, as_text

CHOICES = {
    "decimal": ("point", "comma"),
    "delimiter": DELIMITERS,
    "brackets": BRACKETS,
    "transposed": ("yes", "no"),
    "wrapped": ("yes", "no"),
}
Column = str | int | None  # a heading, or a number from 1


class TableOptions(TypedDict, total=False):
    """The fields of `Hints`, as a caller may give them. In a function, `table` is the table itself."""

    table_number: int | None
    delimiter: str | None
    decimal: str | None
    column: Column
    imaginary_column: Column
    index_column: Column
    error_column: Column
    lower_column: Column
    upper_column: Column
    parameter_column: Mapping[Any, Column] | str | Iterable[str]
    brackets: str | None
    transposed: bool | str | None
    wrapped: bool | str | None
    plain_macro: str | Iterable[str]
    skip_lines: int | str | Iterable[int] | None


def read_hints(options: Mapping[str, Any]) -> Hints:
    fields = {name: _field(name, value) for name, value in options.items() if value is not None}
    return Hints(table=fields.pop("table_number", None), **fields)


def _field(name: str, value: Any) -> Any:
    if name == "table_number":
        return value
    if name == "parameter_column" and isinstance(value, Mapping):
        return [f"{as_text(parameter)}={column}" for parameter, column in value.items()]
    if name in ("parameter_column", "plain_macro"):
        return as_list(value)
    if name == "skip_lines":
        return ",".join(map(str, as_list(value))) or None
    written = ("yes" if value else "no") if isinstance(value, bool) else str(value)
    if name in CHOICES and written not in CHOICES[name]:
        raise InputError(f"{option(name, written[:40])}: choose from {', '.join(CHOICES[name])}")
    return written
