"""A matrix as rows of numbers in CSV or plain text, as NumPy, MATLAB and spreadsheets write them."""

import re

from gmpy2 import mpq

from certify.core.errors import InputError
from certify.core.formula.parser import decimal
from certify.core.numbers import Gaussian, Rational
from certify.families.matrix.problem import LARGEST_FULL, Matrix, check_shape

UNSIGNED = r"(?:[0-9]{1,4000}/[1-9][0-9]{0,4000}|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[ed][-+]?[0-9]+)?)"
UNIT = r"\*?(?:im|i|j)"
# Older versions of NumPy write a negative imaginary part as +-2j.
NUMBER = re.compile(
    rf"(?P<re>[-+]?{UNSIGNED}(?=[-+]|$))?(?:(?P<sign>\+-|[-+]?)(?P<im>{UNSIGNED})?(?P<unit>{UNIT}))?"
)
SPACED_IMAGINARY = re.compile(rf"(?<=[0-9.]) +([-+]) +(?={UNSIGNED}{UNIT})")  # as MATLAB shows 1 + 2i
PADDED_REAL = re.compile(r"(?<=[0-9.]) +(?=[-+][^\s\]]*j)")  # as NumPy prints [1. +2.j]
# Such a cell would pass for a comment, and take the rest of its row with it.
SPREADSHEET_ERROR = re.compile(r"(?m)^[^#%\n]*(#(?:N/A\b|DIV/0!|[A-Z]+[!?]))")
COMMA_IN_NUMBER = re.compile(r"[0-9],[0-9]+(?:\.[0-9]+)?\s+[-+]?[0-9]|[0-9]\s+[-+]?[0-9]+,[0-9]")
BRACKETS = re.compile(r"[\[\]]")


def read_rows(content: str) -> Matrix:
    if found := SPREADSHEET_ERROR.search(content):
        number = content.count("\n", 0, found.start(1)) + 1
        raise InputError(f"line {number}: {found[1]} is a spreadsheet's error, and not a number")
    lines = enumerate(content.lower().replace("−", "-").replace("\u00a0", " ").split("\n"), 1)
    kept = [(number, line) for number, whole in lines if (line := re.split("[%#]", whole)[0].strip())]
    if kept and kept[0][1].startswith("sep="):  # a hint for Excel
        kept = kept[1:]
    if any("[" in line for _, line in kept):
        kept = _unbracketed(kept)
    rows = [(number, cells) for number, line in kept if any(cells := _cells(number, line))]
    if not rows:
        raise InputError("it holds no numbers")
    check_shape(len(rows), len(rows), LARGEST_FULL)
    numbers = [[_number(number, k, cell) for k, cell in enumerate(cells, 1)] for number, cells in rows]
    first, width = rows[0][0], len(rows[0][1])
    for number, cells in rows:
        if len(cells) != width:
            raise InputError(
                f"the rows of the matrix differ in length: line {first} has {width} entries, and line {number} "
                f"has {len(cells)}"
            )
    check_shape(len(rows), width)
    return Matrix(width, {(j, k): z for j, row in enumerate(numbers) for k, z in enumerate(row) if z})


def _unbracketed(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """Rows end at a closing bracket in [[1, 2], [3, 4]], and at a semicolon or a line's end in [1 2; 3 4]."""
    whole = "\n".join(line for _, line in lines)
    if whole.count("[") != whole.count("]"):
        raise InputError("its square brackets do not pair off")
    if whole.count("[") == 1:
        pieces = [(number, piece) for number, line in lines for piece in line.split(";")]
    else:
        pieces, row = [], ""
        for number, line in lines:
            *ends, row = f"{row} {PADDED_REAL.sub('', line)}".split("]")
            pieces += [(number, end) for end in ends]
        pieces.append((lines[-1][0], row))
    return [(number, BRACKETS.sub("", piece).strip(" ,")) for number, piece in pieces]


def _cells(number: int, line: str) -> list[str]:
    line = line.replace('"', "")
    if "," in line and (";" in line.rstrip(";") or COMMA_IN_NUMBER.search(line)):
        raise InputError(
            f"line {number}: commas must part the entries: write decimals with a point, and do not group digits"
        )
    for separator in ",;":
        if separator in line.rstrip(";"):
            return [cell.strip() for cell in line.rstrip(",; ").split(separator)]
    return SPACED_IMAGINARY.sub(r"\1", line.rstrip(";")).split()


def _number(line: int, position: int, cell: str) -> Gaussian:
    is_wrapped = cell.startswith("(") and cell.endswith("j)")  # a spreadsheet's (3) may mean −3
    plain = re.sub(r" *([-+]) *", r"\1", cell[1:-1] if is_wrapped else cell).strip()
    if not plain or (found := NUMBER.fullmatch(plain)) is None:
        what = f"{cell[:40]!r} is not a finite number" if cell else "it is empty"
        advice = ": put # before a line that is no row" if re.fullmatch(r"(?!nan|inf)[a-z].*", cell) else ""
        raise InputError(f"line {line}, entry {position}: {what}{advice}")
    imaginary = _real(found["im"] or "1") if found["unit"] else mpq(0)
    return Gaussian(_real(found["re"] or "0"), -imaginary if "-" in (found["sign"] or "") else imaginary)


def _real(written: str) -> Rational:
    numerator, slash, denominator = written.partition("/")
    return mpq(int(numerator), int(denominator)) if slash else decimal(written.replace("d", "e"))
