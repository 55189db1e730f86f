"""A matrix as rows of numbers in CSV or plain text, as programs and spreadsheets write them."""

import re

from certify.core.errors import InputError
from certify.families.matrix.problem import LARGEST_FULL, Matrix, check_shape
from certify.readers.matrix_entries import PAIR, UNSIGNED, read_entry, respelled
from certify.readers.matrix_labels import Row, without_labels

SPACED_IMAGINARY = re.compile(rf"(?<=[0-9.]) +([-+]) +(?=(?:{UNSIGNED}\*?)?[ij])")  # as MATLAB shows 1 + 2i
PADDED_REAL = re.compile(r"(?<=[0-9.]) +(?=[-+][^\s\]]*j)")  # as NumPy prints [1. +2.j]
# Such cells would pass for the start of a comment, and take the rest of their row with them.
SPREADSHEET_ERROR = re.compile(r"(?m)^[^#%\n]*(#(?:N/A\b|DIV/0!|[A-Z]+[!?]))")
CUT_NUMBER = re.compile(r"(?m)^[^#%\n]*[0-9](%(?= *(?:$|[-+,;\t\"0-9]))|\.#[A-Z]+)")
COMMA_IN_NUMBER = re.compile(r"[0-9],[0-9]+(?:\.[0-9]+)?\s+[-+]?[0-9]|[0-9]\s+[-+]?[0-9]+,[0-9]")
BRACKETS = re.compile(r"[\[\]]")
BRACKETED_COLUMNS = re.compile(
    r"\[[^\[\];]*;[^\[\]]*\]|,[^\[\]\n]*\] +\["
)  # [[1; 2] [3; 4]], [[1, 2] [3, 4]]
OUTSIDE_BRACKETS = re.compile(r"\][\s,;]*[^\s,;\[\]]|[^\s,;\[\]][\s,;]*\[")  # as in -[1 2; 3 4]/2
HELD = re.compile(rf'"[^"]*"|{PAIR.pattern}')  # no separator inside these parts two cells
FULL_RECORDS = re.compile(r"(?: [^\n\[]{54,79}\n)+")  # some Fortran compilers wrap their output at column 80
ARMADILLO = re.compile(r"arma_mat_txt_\w+")

Line = tuple[int, str]


def read_rows(content: str) -> Matrix:
    lines = _lines(content)
    rows = [(number, cells) for number, line in lines if any(cells := _cells(number, line))]
    if not rows:
        raise InputError("it holds no numbers")
    # Elsewhere a row or a column that counts is as likely to be part of a matrix that is not square.
    is_pandas = "," in HELD.sub("", lines[0][1]) and rows[0][1][0] == "0" and not re.search("[{[]", content)
    rows, notes = without_labels(rows, may_count=is_pandas or _has_quoted_labels(lines))
    check_shape(len(rows), len(rows), LARGEST_FULL)
    numbers = [[read_entry(number, k, cell) for k, cell in enumerate(cells, 1)] for number, cells in rows]
    _require_square(rows)
    notes += _other_readings(rows, is_labelled=bool(notes))
    if FULL_RECORDS.fullmatch(content.rstrip("\n") + "\n"):
        notes.append("each line was taken as a row: if Fortran wrote the array whole, this is its transpose")
    entries = {(j, k): z for j, row in enumerate(numbers) for k, z in enumerate(row) if z}
    return Matrix(len(rows), dict(entries), notes=tuple(notes))


def _lines(content: str) -> list[Line]:
    """One for each row, in lower case, and without comments."""
    if found := SPREADSHEET_ERROR.search(content):
        number = content.count("\n", 0, found.start(1)) + 1
        raise InputError(f"line {number}: {found[1]} is a spreadsheet's error, and not a number")
    if found := CUT_NUMBER.search(content):
        number = content.count("\n", 0, found.start(1)) + 1
        raise InputError(f"line {number}: a number ends in {found[1]}: write it as a plain decimal")
    content = content.lower().replace("−", "-").replace("\u00a0", " ")
    if "[,1]" in content:  # the labels with which R prints a matrix
        content = re.sub(r"\[,([0-9]+)\]|\[([0-9]+),\]", r"\1\2", content)
    content = re.sub(r"(?m)^\(\*.*\*\)$", "", content).replace("{", "[").replace("}", "]")  # Mathematica's
    lines = enumerate(content.split("\n"), 1)
    kept = [(number, line) for number, whole in lines if (line := re.split("[%#]", whole)[0].strip())]
    if kept and kept[0][1].startswith("sep="):  # a hint for Excel
        kept = kept[1:]
    if len(kept) > 1 and ARMADILLO.fullmatch(kept[0][1]):
        if kept[1][1].split() != [str(len(kept) - 2)] * 2:
            raise InputError(
                f"line {kept[1][0]}: this is not the size of a square matrix with the rows below"
            )
        kept = kept[2:]
    if any("[" in line for _, line in kept):
        kept = _unbracketed(kept)
    return [(number, respelled(line)) for number, line in kept]


def _unbracketed(lines: list[Line]) -> list[Line]:
    """Rows end at a closing bracket in [[1, 2], [3, 4]], and at a semicolon or a line's end in [1 2; 3 4]."""
    whole = "\n".join(line for _, line in lines)
    if whole.count("[") != whole.count("]"):
        raise InputError("its brackets do not pair off")
    if found := OUTSIDE_BRACKETS.search(whole):
        number = lines[whole.count("\n", 0, found.start())][0]
        raise InputError(
            f"line {number}: nothing may stand outside the brackets, neither a name nor a factor"
        )
    if whole.count("[") == 1:
        pieces = [(number, piece) for number, line in lines for piece in line.split(";")]
    elif BRACKETED_COLUMNS.search(whole):
        raise InputError(
            "its inner brackets may hold columns or blocks: write it as [[1, 2], [3, 4]], by rows"
        )
    else:
        pieces, row = [], ""
        for number, line in lines:
            start = row[:-1] if row.endswith("\\") else f"{row} "  # Mathematica breaks a long number so
            *ends, row = (start + PADDED_REAL.sub("", line)).split("]")
            pieces += [(number, end) for end in ends]
        pieces.append((lines[-1][0], row))
    return [(number, BRACKETS.sub("", piece).strip(" ,;")) for number, piece in pieces]


def _cells(number: int, line: str) -> list[str]:
    if line[:1] == line[-1:] == '"' and line.count('"') == 2:  # a spreadsheet had the whole row in one cell
        line = line[1:-1]
    held = iter([found[0].strip('"').strip() for found in HELD.finditer(line)])
    line = HELD.sub("\0", line)  # no text file has this character
    if "," in line and (";" in line.rstrip(";") or COMMA_IN_NUMBER.search(line)):
        raise InputError(
            f"line {number}: commas must part the entries: write decimals with a point, and do not group digits"
        )
    separator = next((mark for mark in ",;" if mark in line.rstrip(";")), None)
    if separator is None:
        cells = SPACED_IMAGINARY.sub(r"\1", line.rstrip(";")).split()
    else:
        cells = [cell.strip() for cell in line.rstrip(",; ").split(separator)]
    return [re.sub("\0", lambda _: next(held), cell) if "\0" in cell else cell for cell in cells]


def _has_quoted_labels(lines: list[Line]) -> bool:
    """R quotes its labels, and not its numbers."""
    return all(re.fullmatch('"[^"]*"[^"]+', line) for _, line in lines)


def _require_square(rows: list[Row]) -> None:
    first, width = rows[0][0], len(rows[0][1])
    for number, cells in rows:
        if len(cells) != width:
            raise InputError(
                f"the rows of the matrix differ in length: line {first} has {width} entries, and line {number} "
                f"has {len(cells)}. Each row must be on one line"
            )
    if width != len(rows):
        advice = "write each row on one line, with no sizes or labels, and a complex entry as 1+2i or (1,2)"
        if _may_list_places(rows):
            advice = "if each line is a row, a column and an entry, save it as a Matrix Market file"
        raise InputError(f"eigenvalues need a square matrix, and this one is {len(rows)} x {width}: {advice}")


def _may_list_places(rows: list[Row]) -> bool:
    """Whether the lines could be those of a sparse matrix, which programs write in the order of their places."""
    words = [cells[:2] for _, cells in rows if len(cells) in (3, 4)]
    if len(words) < len(rows) or not all(re.fullmatch("[0-9]{1,9}", word) for two in words for word in two):
        return False
    places = [(int(j), int(k)) for j, k in words]
    is_ordered = places in (sorted(set(places)), sorted(set(places), key=lambda place: place[::-1]))
    return is_ordered and max(map(max, places)) <= 2 * len(rows)


def _other_readings(rows: list[Row], is_labelled: bool) -> list[str]:
    """Remarks on what another program would mean otherwise."""
    cells = [(number, cell) for number, row in rows for cell in row]
    pairs = [(number, pair) for number, cell in cells if (pair := PAIR.fullmatch(cell))]
    for number, pair in pairs if len(pairs) < len(cells) else ():
        if "." not in pair[1]:
            raise InputError(
                f"line {number}: among plain numbers, {pair[0][:40]} may be a place in a sparse matrix, or a "
                "negative amount: write a complex entry as 1+2i, or save a Matrix Market file"
            )
    remarks = []
    if fraction := next((cell for _, cell in cells if re.search("/[0-9]+[ij]", cell)), None):
        remarks.append(f"the imaginary unit in {fraction[:40]} was taken to multiply the whole fraction")
    if not is_labelled and _may_list_places(rows):
        remarks.append("each line was taken as a row, and not as the place and value of one sparse entry")
    return remarks
