"""Lists and arrays as NumPy, MATLAB, Mathematica, Julia and R print them."""

import re

from certify.core.errors import InputError
from certify.readers.tables.cells import looks_numeric
from certify.readers.tables.plain import split_words
from certify.readers.tables.rows import Hints, Row

_OPENING = re.compile(
    r"^[ \t]*(?:Out\[[0-9]+\](?://\w+)? ?[=:]\s*|[A-Za-z][\w ]{0,30}[=:]\s*)?"
    r"(?:(?:np\.)?(?:array|matrix|tensor)\(\s*|(?:Complex|Float|BigFloat|Any)[\w{}]*(?=\[))?(?=[\[{(])",
    re.MULTILINE,
)
_CLOSING = re.compile(r"(?:,\s*dtype=[\w.']+|,\s*shape=\([0-9, ]*\))*\)?[;']?[ \t]*$", re.MULTILINE)
_CALL = r"[A-Za-z][\w.]*(?:\([^()]*\)|\[[^\[\]]*\])"
_EXPONENT = r"(?:(?<=[0-9])|(?<=[0-9] ))\[[-+]?[0-9]+\]"
_TOKEN = re.compile(rf"(?:{_CALL}|{_EXPONENT}|\([^(),]*\)|[^\[\]{{}}(),;\n])+|[\s\S]")
_FACTOR = re.compile(r"\s*1(?:\.0*)?[eE]([-+]?[0-9]{1,3}) *\*\s*")
_COLUMNS = re.compile(r"\s*Columns? [0-9]+(?: (?:through|and) [0-9]+)?:?\s*")
_ANSWER = re.compile(r"\s*\w+ =\s*|\s*[0-9]+[×x][0-9]+ .*")
_R_LINE = re.compile(r"\s*\[[0-9]+\] +(\S.*)")


def listed_tables(text: str, hints: Hints) -> list[list[Row]]:
    """Each bracketed list, or none unless the lists hold all the numbers that start a line."""
    lists: list[list[Row]] = []
    others: list[Row] = []
    position, line = 0, 1
    while opening := _OPENING.search(text, position):
        first_line = line + text.count("\n", position, opening.end())
        found = _bracketed(text, opening.end(), first_line, hints)
        closing = _CLOSING.match(text, found[1]) if found else None
        if not found or not closing:
            return []
        others += _comments(text[position : opening.start()], line)
        lists.append(found[0])
        line += text.count("\n", position, closing.end())
        position = closing.end()
    others += _comments(text[position:], line)
    if not lists or any(_may_be_entry(row.text) for row in others):
        return []
    if len(lists) > 1 and all(len(rows) <= 2 for rows in lists):  # a number or a pair on each line
        lists = [[Row(rows[0].line, tuple(row.text for row in rows)) for rows in lists if rows]]
    return [sorted([*others, *rows], key=lambda row: row.line) for rows in lists]


def _may_be_entry(line: str) -> bool:
    return looks_numeric(line.split()[0]) or bool(
        re.match(r"\W*[0-9]+[,;\s]|\S+[ =:,]+-?[0-9]*\.[0-9]{3}", line)
    )


def _comments(text: str, first_line: int) -> list[Row]:
    lines = enumerate(text.split("\n"), first_line)
    return [Row(number, (line.strip(),), is_comment=True) for number, line in lines if line.strip()]


def _bracketed(text: str, start: int, line: int, hints: Hints) -> tuple[list[Row], int] | None:
    """The rows of the list that opens at `start`, and where it ends. A flat list has a row for each item."""
    groups: list[list[tuple[int, str]]] = [[]]
    depth, pending, pending_line = 0, "", line
    for token in _TOKEN.finditer(text, start):
        mark = token[0]
        line += mark == "\n"
        if mark not in tuple("[]{}(),;"):
            pending_line = pending_line if pending.strip() else line
            pending += mark
            if depth == 0:
                return None
            continue
        groups[-1] += _items(pending, pending_line, hints)
        pending = ""
        if mark != ",":
            groups.append([])
        depth += (mark in "[{(") - (mark in ")}]")
        if depth <= 0:
            filled = [group for group in groups if group]
            if len(filled) == 1:
                return [Row(place, (item,)) for place, item in filled[0]], token.end()
            return [Row(group[0][0], tuple(item for _, item in group)) for group in filled], token.end()
    return None


def _items(text: str, line: int, hints: Hints) -> list[tuple[int, str]]:
    """What stands between two commas or brackets: one number, or several where spaces part them."""
    text = re.sub(r"\n(?=\s*(?:[-+] |I\b))|(?<=[-+])\s*\n", " ", text.strip())  # broken at a sign
    lines = enumerate(text.split("\n"), line)
    pieces = ((number, piece) for number, part in lines for piece in re.split(r" (\.\.\.)(?= )", part))
    return [
        (number, word.strip("'\"")) for number, piece in pieces for word in split_words(piece, number, hints)
    ]


def without_display(text: str) -> tuple[str, bool]:
    """With MATLAB's common factor applied, and whether the numbers are one vector that runs across the page."""
    if not re.search(r"[=*×\[]|[0-9]x[0-9]|Column", text):
        return text, False
    lines = text.split("\n")
    filled = [line for line in lines if line.strip()]
    if filled and all(map(_R_LINE.fullmatch, filled)):
        return "\n".join(_R_LINE.sub(r"\1", line) for line in lines), True
    exponent = ""
    for number, line in enumerate(lines):
        if factor := _FACTOR.fullmatch(line):
            exponent, lines[number] = f"e{factor[1]}", ""
        elif _ANSWER.fullmatch(line) or _COLUMNS.fullmatch(line):
            exponent, lines[number] = exponent if _COLUMNS.fullmatch(line) else "", f"# {line}"
        elif exponent:
            lines[number] = re.sub(r"[0-9]*\.[0-9]+", rf"\g<0>{exponent}", line)
    blocks = sum(bool(_COLUMNS.fullmatch(line)) for line in filled)
    figures = sum(looks_numeric(line.split()[0]) for line in lines if line.strip())
    if blocks and figures > blocks:
        raise InputError("a matrix is printed in blocks of columns: print the eigenvalues as one vector")
    return "\n".join(lines), bool(blocks) or (figures == 1 and any(map(_ANSWER.fullmatch, filled)))


def vector_rows(text: str, hints: Hints) -> list[Row]:
    rows = []
    for number, line in enumerate(text.split("\n"), 1):
        words = split_words(line, number, hints)
        if words and looks_numeric(words[0]):
            rows += [Row(number, (word,)) for word in words]
        else:
            rows.append(Row(number, (line.strip("# "),), is_comment=True))
    return rows
