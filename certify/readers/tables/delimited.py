"""Tables in CSV and TSV, and the choice between them and plain columns."""

import csv
import io
import re
from collections.abc import Collection

from certify.core.errors import InputError
from certify.core.options import option
from certify.readers.tables.latex import plain_latex
from certify.readers.tables.plain import COMMENT, plain_rows
from certify.readers.tables.rows import Hints, Row, shortened

MARKS = {"tab": "\t", "semicolon": ";", "bar": "|", "ampersand": "&", "comma": ","}
DELIMITERS = (*MARKS, "space", "grouped")
_PAIR = re.compile(r"\( *([-+]?[0-9]*\.[-+0-9eEdD]+) *, *\+?(-?[0-9]*\.[-+0-9eEdD]+) *\)")
_INTERVAL = re.compile(r"\[[-+0-9.eE ]+, ?[-+0-9.eE ]+\]")
_THOUSANDS = re.compile(r"(?<![0-9.,])[1-9][0-9]{0,2}(?:,[0-9]{3})+\.[0-9]")


def with_complex_pairs(text: str) -> str:
    """Fortran and C++ print a complex number as `(1.5,0.25)`."""
    return _PAIR.sub(lambda pair: f"{pair[1]}{'' if pair[2][0] == '-' else '+'}{pair[2]}i", text)


def delimited_rows(text: str, hints: Hints, parameters: Collection[str]) -> list[Row]:
    delimiter = hints.delimiter or _guess(text.split("\n"), hints)
    if delimiter in MARKS:
        return _marked_rows(text, MARKS[delimiter])
    return plain_rows(text, hints, parameters)


def _guess(lines: list[str], hints: Hints) -> str:
    """The mark that most lines of figures have."""
    bare = [
        _INTERVAL.sub("0.0", re.sub(r'"[^"]*"', '"0"', line)).replace(r"\,", "").strip()
        for line in lines
        if not COMMENT.match(line)
    ]
    bare = [re.sub(r"mpc\([^()]*\)", "0.0", line) for line in bare]
    figures = [line for line in bare if re.match(r"\W*[0-9]", line)]
    figures = figures or [line for line in bare if re.search("[0-9]", line)]
    for name, mark in MARKS.items():
        if 2 * sum(mark in line for line in figures) >= max(1, len(figures)):
            return name if mark != "," or _commas_separate(bare, figures, hints) else "space"
    return "space"


def _commas_separate(lines: list[str], figures: list[str], hints: Hints) -> bool:
    heading = [line for line in lines[: lines.index(figures[0])] if line]
    if not any("," in _THOUSANDS.sub("", line) for line in figures):
        if any(re.search(r"[0-9]\s+-?[0-9]", line) for line in figures):
            return False
        if heading or hints.decimal == "point":
            return bool(heading) and "," in heading[-1]
        raise InputError(
            f"{shortened(figures[0])!r} may be one number or two: "
            f"give {option('delimiter', 'space')} or {option('delimiter', 'comma')}"
        )
    if hints.decimal or any(re.search(r"[0-9]\.[0-9]|,[^0-9]|[^0-9],|,[0-9]+,", line) for line in figures):
        return hints.decimal != "comma" or any('"' in line for line in figures)
    if heading and re.fullmatch(r"[^,]+,[^, ][^,]*|[^, ]+, [^, ]+", heading[-1]):
        return True
    if any(re.search(r"\s|,.*[ij]", line) or re.match(r"[-−]?0,0", line) for line in figures):
        return False
    raise InputError(
        f"{shortened(figures[0])!r} may be one number or two: "
        f"give {option('decimal', 'comma')} or {option('delimiter', 'comma')}"
    )


def _marked_rows(text: str, mark: str) -> list[Row]:
    if mark == ",":
        text = _INTERVAL.sub(lambda interval: interval[0].replace(",", ";"), text)
    reader, rows, line = csv.reader(io.StringIO(text), delimiter=mark, skipinitialspace=True), [], 1
    try:
        for cells in reader:
            # An unclosed quote swallows the rows that follow it.
            if any(re.search(rf"\n[-0-9. ]+(?:{re.escape(mark)}|$)", cell.rstrip()) for cell in cells):
                raise InputError(f"line {line}: a quotation mark is not closed")
            rows.append(_row(line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}") from None
    return rows


def _row(line: int, cells: list[str]) -> Row:
    comment = COMMENT.match(cells[0]) if cells else None
    if comment:
        cells = [cells[0][comment.end() :], *cells[1:]]
    cells = [re.sub(r'^="(.*)"$', r"\1", cell.strip()) for cell in cells]  # how spreadsheets keep all digits
    return Row(line, tuple(plain_latex(c) if re.search(r"[\\$]", c) else c for c in cells), bool(comment))
