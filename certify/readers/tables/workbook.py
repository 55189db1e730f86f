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
_PIECE = re.compile(r'(?is)"[^"]*"|\[[^\]]*\]|[\\_*].|general|e[-+]|.')
_DIGITS = re.compile(r"([#?0]*(?:,[#?0]+)*)(?:\.(0*)([#?]*))?(e[-+][0#]+)?(%?)")
_EXPONENT_STEPS = {"0": 1, "#": 1, "##0": 3, "###": 3}  # by what stands before the point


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
        texts = []
        for column, cell in enumerate(cells, first):
            if cell.value is None and cell.data_type == "n" and formulas.cell(line, column).data_type == "f":
                raise InputError(
                    f"the formula in {cell.coordinate} has no stored result: save the file from a spreadsheet"
                )
            try:
                texts.append(shown(cell.value, cell.number_format))
            except InputError as error:
                raise InputError(f"{cell.coordinate} of the sheet {results.title!r}: {error}") from None
        rows.append(Row(line, tuple(texts), spanned=frozenset(spanned.get(line, ()))))
    return rows


def shown(value: object, number_format: str) -> str:
    """A number with the decimals of its format, or with all that it has if the format fixes none."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value).strip()
    stored = f"{value:.{SPREADSHEET_DIGITS}g}"
    number = Decimal(stored)
    pattern, unit = _section(number_format, number)
    if pattern in ("general", "@") or not number.is_finite():
        return stored + unit
    fixed = _DIGITS.fullmatch(pattern)
    if not pattern or fixed is None or (fixed[4] and fixed[1] not in _EXPONENT_STEPS):
        raise _unknown(number_format)
    whole, required, optional, exponent, percent = fixed.groups("")
    number = number.scaleb(2 * bool(percent))
    last = Decimal(1).scaleb(-len(required + optional))
    power = 0
    if exponent and number:
        step = _EXPONENT_STEPS[whole]
        power = number.adjusted() // step * step
        if abs(number.scaleb(-power).quantize(last, context=_ROUNDING)) >= 10**step:
            power += step
    rounded = number.scaleb(-power).quantize(last, context=_ROUNDING)
    digits = re.sub(rf"0{{0,{len(optional)}}}$", "", f"{rounded:f}")
    return digits + (f"e{power}" if exponent else "") + percent + unit


def _section(number_format: str, number: Decimal) -> tuple[str, str]:
    """The code for this number's digits, and the imaginary unit if the format writes one.

    A format has up to three sections for numbers: for the positive, for the negative, and for zero.
    """
    sections: list[list[str]] = [[]]
    for piece in _PIECE.findall(number_format or "General"):
        if re.match(r"\[[<>=]", piece):  # a condition chooses the section in another way
            raise _unknown(number_format)
        if piece == ";":
            sections.append([])
        elif piece[0] not in "[_*":  # colours and padding
            sections[-1].append(piece)
    sections = [section for section in sections if "@" not in section] or [["@"]]
    place = 1 if number.is_signed() else 2 if number.is_zero() else 0
    place = place if place < len(sections) else 0
    pattern = words = ""
    for piece in sections[place]:
        if piece[0] in '"\\ ()+-−$€£ij':
            words += piece.strip('"\\')
        else:
            pattern += piece.lower()
    if number.is_zero() and not pattern:  # it is shown as a dash, or as a blank
        return "general", ""
    if re.search(r"[\d.%]" if place else r"[\d.%−]|(?<!\w)-", words):  # such words are part of the number
        raise _unknown(number_format)
    return pattern, "i" if words.strip(" ()+-−") in ("i", "j") else ""


def _unknown(number_format: str) -> InputError:
    return InputError(
        f"the digits that the format {number_format[:40]!r} shows are not known: "
        "choose General, Number or Scientific, or save the sheet as CSV"
    )
