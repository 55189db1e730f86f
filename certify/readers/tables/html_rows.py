"""Tables in HTML."""

import re
from html.parser import HTMLParser

import attrs

from certify.readers.tables.latex import plain_latex
from certify.readers.tables.rows import Row

_SHOWN_AS = {"sup": "^", "sub": "_", "br": " ", "p": " ", "div": " "}
_UNSEEN = ("script", "style", "annotation")


def is_html(text: str) -> bool:
    return bool(re.search(r"<t[dh][\s>]", text, re.IGNORECASE))


def html_tables(text: str) -> list[list[Row]]:
    parser = _Parser()
    parser.feed(text)
    parser.close()
    return [_rows(table) for table in parser.tables]


@attrs.define
class _Cell:
    width: int
    height: int
    text: str = ""


_Lines = list[tuple[int, list[_Cell]]]


class _Parser(HTMLParser):
    """Cells and rows end where the next begins, since HTML lets their closing tags be left out."""

    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Lines] = [[]]
        self.open_tables = [self.tables[0]]
        self.cell: _Cell | None = None
        self.is_unseen = False

    def handle_starttag(self, tag: str, attributes: list[tuple[str, str | None]]) -> None:
        rows = self.open_tables[-1]
        self.is_unseen |= tag in _UNSEEN
        if tag == "table":
            self.tables.append([])
            self.open_tables.append(self.tables[-1])
            self.cell = None
        if tag in ("tr", "caption") or (tag in ("td", "th") and not rows):
            rows.append((self.getpos()[0], []))
            self.cell = None
        if tag in ("td", "th", "caption"):
            given = dict(attributes)
            self.cell = _Cell(_count(given.get("colspan")), _count(given.get("rowspan")))
            rows[-1][1].append(self.cell)
        self.handle_data(_SHOWN_AS.get(tag, ""))

    def handle_endtag(self, tag: str) -> None:
        self.is_unseen &= tag not in _UNSEEN
        if tag in ("td", "th", "caption", "table"):
            self.cell = None
        if tag == "table" and len(self.open_tables) > 1:
            self.open_tables.pop()

    def handle_data(self, data: str) -> None:
        if self.cell and not self.is_unseen:
            self.cell.text += data


def _count(attribute: str | None) -> int:
    return int(attribute) if attribute and re.fullmatch("[1-9][0-9]{0,2}", attribute) else 1


def _rows(table: _Lines) -> list[Row]:
    rows = []
    covered_until: dict[int, int] = {}  # by a cell of a row above
    for place, (line, cells) in enumerate(table):
        spans, column = [], 0
        for cell in cells:
            while covered_until.get(column, 0) > place:
                spans.append(("", 1))
                column += 1
            covered_until |= dict.fromkeys(range(column, column + cell.width), place + cell.height)
            spans.append((plain_latex(cell.text), cell.width))
            column += cell.width
        rows.append(Row.from_spans(line, spans))
    return rows
