"""From the text of a table to its entries. Every row becomes an entry, is listed as unused, or is an error."""

import re
from collections.abc import Collection, Sequence
from pathlib import Path

import attrs

from certify.errors import InputError
from certify.files import read_text
from certify.tables.columns import (
    Columns,
    describe_column,
    find_columns,
    has_decimals,
    read_label,
    split_body,
)
from certify.tables.delimited import delimited_rows
from certify.tables.entries import Entry, Table, Unused
from certify.tables.json_rows import is_json, json_tables
from certify.tables.markup import is_latex, is_markdown, latex_tables, markdown_tables
from certify.tables.numerals import LONGEST_CELL, Printed, looks_numeric, read_number, tidy
from certify.tables.rows import Hints, Row, shortened

LARGEST_TABLE = 2**22  # characters


def read_table_file(path: Path, hints: Hints, parameters: Collection[str] = ()) -> Table:
    """`parameters` are the names that a column or a heading may give a value."""
    content = read_text(path)
    try:
        return read_table(content, hints, parameters)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_table(text: str, hints: Hints, parameters: Collection[str] = ()) -> Table:
    above, header, body = split_body(_rows(text, hints))
    if hints.column is None:
        _refuse_split_numbers(above, header, body)
        header, body = _unfolded(header, body)
    columns = find_columns(header, body, hints)
    if hints.decimal is None:
        _refuse_mixed_marks(body, columns)
    entries, unused = [], list(above)
    decimal_table = any(map(has_decimals, body))
    for row in body:
        if row.is_comment or _is_remark(row, columns, decimal_table):
            unused.append(row)
        else:
            entries += _entries(row, columns, hints.decimal)
    if not entries:
        raise InputError(f"column {columns.value + 1} holds no number: name another with --column")
    left = tuple(Unused(row.line, str(row), "it holds no entry") for row in unused)
    return Table(tuple(entries), left, _layout(columns, header))


def _rows(text: str, hints: Hints) -> list[Row]:
    if len(text) > LARGEST_TABLE:
        raise InputError(f"a table is limited to {LARGEST_TABLE} characters")
    if hints.delimiter is None and is_json(text):
        tables = json_tables(text)
    elif long := re.search(rf"^.{{{4 * LONGEST_CELL}}}", text, re.MULTILINE):
        raise InputError(f"line {text.count(chr(10), 0, long.start()) + 1} is too long for a row of a table")
    elif hints.delimiter is None and is_markdown(text) and "\\begin{" not in text:
        tables = markdown_tables(text)
    elif hints.delimiter is None and is_latex(text):
        tables = latex_tables(text)
    else:
        tables = [delimited_rows(text, hints)]
    tables = [[row for row in table if any(row.cells)] for table in tables]
    tables = [table for table in tables if any(looks_numeric(cell) for row in table for cell in row.cells)]
    if not tables:
        raise InputError("no row holds a number")
    if hints.table is None and len(tables) > 1:
        raise InputError(f"it holds {len(tables)} tables of numbers: choose with --table 1 to {len(tables)}")
    if hints.table is not None and not 1 <= hints.table <= len(tables):
        raise InputError(f"--table {hints.table}: the tables of numbers count from 1 to {len(tables)}")
    return tables[(hints.table or 1) - 1]


def _unfolded(header: Row | None, body: list[Row]) -> tuple[Row | None, list[Row]]:
    """A header such as `n, E, n, E` means one table, printed in several blocks."""
    names = header.cells if header else ()
    for width in range(2, len(names) // 2 + 1):
        if header and any(names) and names == names[:width] * (len(names) // width):
            starts = range(0, max(len(row.cells) for row in body), width)
            blocks = [attrs.evolve(row, cells=row.cells[k : k + width]) for k in starts for row in body]
            return attrs.evolve(header, cells=names[:width]), [row for row in blocks if any(row.cells)]
    return header, body


def _is_remark(row: Row, columns: Columns, decimal_table: bool) -> bool:
    """A footnote, a repeated header, a row of dots, or a row that gives no value."""
    cell = tidy(row.cell(columns.value))
    opens_with_word = bool(re.match(r"[^\W\d]{3}", row.cells[0])) and read_label(row.cells[0]) is None
    if looks_numeric(cell):
        return opens_with_word and decimal_table and not has_decimals(row) and columns.index == 0
    if len(row.cells) <= columns.value:
        return opens_with_word or not has_decimals(row)
    if not re.search(r"\w", cell):
        return not looks_numeric(row.cell(columns.imaginary))
    is_numbered = read_label(row.cell(columns.index)) is not None
    return not is_numbered and not re.match(
        r"[-+]?[0-9]|\S{0,3}[.,][0-9]|(?:nan|inf)$|#[A-Z]", cell, re.IGNORECASE
    )


def _entries(row: Row, columns: Columns, decimal: str | None) -> list[Entry]:
    values = _number(row, row.cell(columns.value), decimal)
    if re.search(r"\w", cell := row.cell(columns.imaginary)):
        written = cell if re.search("[ij]", cell.lower()) else f"{cell}i"
        parts = _number(row, written, decimal)
        if values[0].im or parts[0].re:
            raise InputError(f"line {row.line}: a column of real or imaginary parts holds a complex number")
        values = [Printed(values[0].re, part.im) for part in parts]
    label = read_label(row.cell(columns.index))
    if label is None and re.search("[0-9]", row.cell(columns.index)):
        raise InputError(
            f"line {row.line}: {shortened(row.cell(columns.index))!r} is not an index: "
            "name the right column with --index-column, or give --index-column none"
        )
    multiplicity = read_label(row.cell(columns.multiplicity) or "1")
    if not multiplicity:
        raise InputError(f"line {row.line}: {shortened(row.cell(columns.multiplicity))!r} is no multiplicity")
    return [Entry(row.line, label, value, multiplicity, len(values) > 1) for value in values]


def _number(row: Row, cell: str, decimal: str | None) -> list[Printed]:
    if values := read_number(cell, decimal):
        return values
    if not cell:
        raise InputError(f"line {row.line}: {str(row)!r} has no cell in the column of eigenvalues")
    has_error_bar = re.search(r"[0-9]\([0-9]+\)|[0-9] ?±[0-9. ]+$", tidy(cell))
    advice = ": an audit judges digits, so remove the error bar" if has_error_bar else ""
    raise InputError(f"line {row.line}: cannot read {shortened(cell)!r} as a number{advice}")


def _refuse_mixed_marks(body: Sequence[Row], columns: Columns) -> None:
    cells = [(row.line, tidy(row.cell(columns.value))) for row in body if not row.is_comment]
    if any(re.fullmatch(r"[^,]*[0-9]\.[0-9][^,]*", cell) and looks_numeric(cell) for _, cell in cells):
        for line, cell in cells:
            if re.fullmatch("[-+]?[1-9][0-9]{0,2},[0-9]{3}", cell):
                raise InputError(
                    f"line {line}: the comma in {cell!r} may mark decimals or thousands, since other rows "
                    "have a point: give --decimal point or --decimal comma"
                )


def _refuse_split_numbers(above: Sequence[Row], header: Row | None, body: Sequence[Row]) -> None:
    """Digits past the last heading are most likely the decimals of `1,156`, cut off at the comma."""
    headings = header or (above[-1] if above else None)
    if headings is None or len(headings.cells) < 2:
        return
    for row in body:
        cells = [cell for cell in row.cells if cell]
        if len(cells) == len(headings.cells) + 1 and all(re.fullmatch("-?[0-9]+", cell) for cell in cells):
            raise InputError(
                f"line {row.line} has more numbers than the header has names: "
                "quote numbers that have a decimal comma, or give --column"
            )


def _layout(columns: Columns, header: Row | None) -> str:
    roles = {
        "numbering": columns.index,
        "eigenvalues" if columns.imaginary is None else "real parts": columns.value,
        "imaginary parts": columns.imaginary,
        "multiplicities": columns.multiplicity,
    }
    names = header.cells if header else ()
    return ", ".join(
        f"{role} in column {describe_column(column, names)}"
        for role, column in roles.items()
        if column is not None
    )
