"""Tables in CSV, TSV and plain columns."""

import csv
import io
import re

from certify.errors import InputError
from certify.tables.markup import plain_latex
from certify.tables.numerals import THIN_SPACES, looks_numeric, read_number, tidy
from certify.tables.rows import Hints, Row, shortened

MARKS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ","}
DELIMITERS = (*MARKS, "space", "grouped")
_COMMENT = re.compile(r"\s*(?:#|%|//)+")
_PAIR = re.compile(r"\( *([-+]?[0-9]*\.[-+0-9eEdD]+) *, *\+?(-?[0-9]*\.[-+0-9eEdD]+) *\)")
_GROUPS = re.compile(
    r"[.,](?:[0-9]{3}(?: [0-9]{3})* [0-9]{1,4}|[0-9]{5}(?: [0-9]{5})* [0-9]{1,5})(?![0-9]|[.,][0-9])"
)


def delimited_rows(text: str, hints: Hints) -> list[Row]:
    text = _PAIR.sub(lambda pair: f"{pair[1]}{'' if pair[2][0] == '-' else '+'}{pair[2]}i", text)
    lines = text.split("\n")
    delimiter = hints.delimiter or _guess(lines, hints)
    if delimiter in MARKS:
        return _marked_rows(text, MARKS[delimiter])
    if hints.delimiter is None:
        _refuse_doubtful_groups(lines)
    return [_row(number, _words(line, delimiter == "grouped")) for number, line in enumerate(lines, 1)]


def _guess(lines: list[str], hints: Hints) -> str:
    """The mark that most lines of figures have."""
    bare = [
        re.sub(r'"[^"]*"', '"0"', line).replace(r"\,", "").strip()
        for line in lines
        if not _COMMENT.match(line)
    ]
    figures = [line for line in bare if re.match(r"\W*[0-9]", line)]
    figures = figures or [line for line in bare if re.search("[0-9]", line)]
    for name, mark in MARKS.items():
        if 2 * sum(mark in line for line in figures) >= max(1, len(figures)):
            return name if mark != "," or _commas_separate(bare, figures, hints) else "grouped"
    return "grouped"


def _commas_separate(lines: list[str], figures: list[str], hints: Hints) -> bool:
    if hints.decimal or any(re.search(r"[0-9]\.[0-9]|,[^0-9]|[^0-9],|,[0-9]+,", line) for line in figures):
        return hints.decimal != "comma" or any('"' in line for line in figures)
    heading = [line for line in lines[: lines.index(figures[0])] if line]
    if heading and re.fullmatch(r"[^,]+,[^, ][^,]*|[^, ]+, [^, ]+", heading[-1]):
        return True
    if any(re.search(r"\s|,.*[ij]", line) or re.match(r"[-−]?0,0", line) for line in figures):
        return False
    raise InputError(
        f"{shortened(figures[0])!r} may be one number or two: give --decimal comma or --delimiter comma"
    )


def _marked_rows(text: str, mark: str) -> list[Row]:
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
    comment = _COMMENT.match(cells[0]) if cells else None
    if comment:
        cells = [cells[0][comment.end() :], *cells[1:]]
    cells = [re.sub(r'^="(.*)"$', r"\1", cell.strip()) for cell in cells]  # how spreadsheets keep all digits
    return Row(line, tuple(plain_latex(c) if re.search(r"[\\$]", c) else c for c in cells), bool(comment))


def _words(line: str, grouped: bool) -> list[str]:
    """Split at spaces, except those inside a number."""
    line = re.sub(rf"[{THIN_SPACES}]|\\,", "", line).replace("\xa0", " ").replace('"', "").replace("$", "")
    if not re.search("[0-9]", line) and re.search(
        r"\S\s{2,}\S", line.lstrip("#% ")
    ):  # headings of several words
        return re.split(r"\s{2,}", re.sub(r"^\s*[#%]+\s*", "#", line).strip())
    if grouped:
        line = _GROUPS.sub(lambda groups: groups[0].replace(" ", ""), line)
    line = re.sub(r"^\s*(#|%|//)+\s*", "#", tidy(line.replace(r"\pm", "±")))
    line = re.sub(r"(?<=[0-9.]) ?([-+] |[±∓] ?)(?=[0-9.ij])", lambda sign: sign[1].strip(), line)
    line = re.sub(r"(?<=[0-9.]) ([ij]|\.\.\.)(?!\S)", r"\1", line)
    words: list[str] = []
    for word in line.split():
        if words and word[0] in "+-" and word[-1] in "ij" and read_number(words[-1] + word):
            words[-1] += word
        elif words and words[-1].lstrip("#") in ("Re", "Im") and word not in ("Re", "Im"):
            words[-1] += f" {word}"
        elif word != "=":
            words.append(word)
    return words


def _refuse_doubtful_groups(lines: list[str]) -> None:
    """In `1.156 2` the 2 may be a fourth decimal or a column. A full group anywhere settles it."""
    found = [
        (number, match[0])
        for number, line in enumerate(lines, 1)
        if any(map(looks_numeric, line.split()[:2]))
        for match in _GROUPS.finditer(line)
    ]
    if found and all(len(groups.partition(" ")[2]) < 3 for _, groups in found):
        raise InputError(
            f"line {found[0][0]}: the space in {found[0][1]!r} may part columns or groups of digits: "
            "give --delimiter space or --delimiter grouped"
        )
