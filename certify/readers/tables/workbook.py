"""Tables in Excel workbooks. A cell holds a double, and its format says which digits were published."""

import re
import warnings
from decimal import ROUND_HALF_UP, Context, Decimal
from pathlib import Path
from typing import TYPE_CHECKING

from certify.core.errors import InputError
from certify.readers.tables.rows import Row

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet

SUFFIXES = (".xlsx", ".xlsm")
SPREADSHEET_DIGITS = 15
MOST_CELLS = 10**6
_ROUNDING = Context(prec=1000, rounding=ROUND_HALF_UP)


def workbook_tables(path: Path) -> list[list[Row]]:
    """One for each sheet."""
    import openpyxl  # slow to import, and seldom needed

    try:
        with warnings.catch_warnings(action="ignore"):
            results, formulas = (openpyxl.load_workbook(path, data_only=flag) for flag in (True, False))
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise InputError(
            f"cannot read it as a workbook: {getattr(error, 'strerror', None) or error}"
        ) from None
    return [_rows(*sheets) for sheets in zip(results.worksheets, formulas.worksheets, strict=True)]


def _rows(results: "Worksheet", formulas: "Worksheet") -> list[Row]:
    if results.max_row * results.max_column > MOST_CELLS:
        raise InputError(f"a sheet is limited to {MOST_CELLS} cells")
    first = results.min_column
    spanned: dict[int, set[int]] = {}
    for merged in results.merged_cells.ranges:
        columns = range(merged.min_col + 1 - first, merged.max_col + 1 - first)
        spanned.setdefault(merged.min_row, set()).update(columns)
    rows = []
    for line, cells in enumerate(results.iter_rows(min_col=first), 1):
        for column, cell in enumerate(cells, first):
            if cell.value is None and cell.data_type == "n" and formulas.cell(line, column).data_type == "f":
                raise InputError(
                    f"the formula in {cell.coordinate} has no stored result: save the file from a spreadsheet"
                )
        texts = tuple(shown(cell.value, cell.number_format) for cell in cells)
        rows.append(Row(line, texts, spanned=frozenset(spanned.get(line, ()))))
    return rows


def shown(value: object, number_format: str) -> str:
    """A number with the decimals of its format, or with all that it has if the format fixes none."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value).strip()
    stored = f"{value:.{SPREADSHEET_DIGITS}g}"
    pattern = re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].|[ ()]', "", number_format).partition(";")[0]
    fixed = re.fullmatch(r"[-+]?[#,0]+(?:\.(0*)([#?]*))?([eE][-+]0+)?(%?)", pattern)
    if fixed is None or not Decimal(stored).is_finite():
        return stored
    required, optional, exponent, percent = fixed.groups("")
    number = Decimal(stored).scaleb(2 * bool(percent))
    power = number.adjusted() if exponent and number else 0
    rounded = number.scaleb(-power).quantize(Decimal(1).scaleb(-len(required + optional)), context=_ROUNDING)
    digits = re.sub(rf"0{{0,{len(optional)}}}$", "", f"{rounded:f}")
    return digits + (f"e{power}" if exponent else "") + percent
