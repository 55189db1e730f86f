"""Tables in LaTeX."""

import re
from collections.abc import Collection

from certify.readers.tables.rows import Row

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_OPTION = r"(?:\[[^\]\n]*\])?"
_BEGIN = re.compile(
    rf"\\begin\{{(?:(tabularx|tabulary|tabular\*)\}}\s*{_GROUP}|(tabular|longtable|array|tblr|deluxetable\*?)\}})"
    rf"\s*{_OPTION}\s*({_GROUP})?"
)
_ROW_END = re.compile(r"\\\\\*?(?:\[[-0-9.]+ ?[a-z]{2}\])?|\\(?:tabularnewline|cr|startdata|enddata)\b")
_STACK = re.compile(rf"\\(?:makecell|shortstack|thead){_OPTION}{_GROUP}")
_NOTE = re.compile(
    rf"\\(?:footnote|tnote|tablenotemark|tablefootmark|(?:online)?cite[pt]?){_OPTION}{_GROUP}|\\footnotemark{_OPTION}"
)
_UNSEEN = re.compile(
    rf"\\(?:[hv]?phantom|[hv]space\*?|label|(?:table)?caption|cline|cmidrule(?:\([lr]*\))?|noalign|sisetup"
    rf"|(?:text|row|cell)?color){_OPTION}{_GROUP}"
    rf"|\\(?:multicolumn|multirow|rule){_OPTION}{_GROUP}(?:{_GROUP}|\*)"
    rf"|\\(?:hline|tableline|(?:top|mid|bottom|col|bot)rule|addlinespace|end(?:first|last)?(?:head|foot)){_OPTION}"
    rf"|\\(?:num|tablenum|complexnum|numprint|makecell|shortstack|thead)(?![A-Za-z]){_OPTION}"
    r"|\\(?:math(?:rm|bf|it|sf|tt|cal|frak)|text(?:rm|bf|it|tt|sf)?|bm|boldsymbol|emph|underline|uline|hl"
    r"|operatorname|mbox|boxed|fbox|[lr]lap|ensuremath|left|right|bf|it|rm|bfseries|itshape|boldmath|small"
    r"|footnotesize|displaystyle|centering|tablehead|colhead|red|blue|green|gray)(?![A-Za-z])|\\[!()]"
)
_QUANTITY = re.compile(rf"\\(?:SI|qty){_OPTION}({_GROUP}){_GROUP}")
_FRACTION = re.compile(r"\\[dt]?frac ?(?:\{(-?[\w.\\]+)\}|([0-9]))(?:\{([\w.]+)\}|([0-9]))")
_DIAGONAL = re.compile(rf"\\(?:diagbox|backslashbox){_OPTION}({_GROUP})({_GROUP})")
_SYMBOLS = (
    {"pm": "±", "mp": "∓", "times": "×", "cdot": "·", "imath": "i", "textminus": "-", "textpm": "±"}
    | {
        "dagger": "†",
        "dag": "†",
        "ddagger": "‡",
        "ddag": "‡",
        "ast": "*",
        "star": "*",
        "textsuperscript": "^",
    }
    | {"Re": " Re ", "Im": " Im ", "backslash": "/", "textendash": "-", "textemdash": "-", "approx": "≈"}
    | dict.fromkeys(("quad", "qquad", "thinspace", "enspace"), " ")
    | dict.fromkeys(("dots", "ldots", "cdots", "vdots", "nodata"), "...")
)


def is_latex(text: str) -> bool:
    return bool(_BEGIN.search(text) or re.search(r"[0-9$}i)] *\\\\ *(?:\\[a-z]+ *)?$", text, re.MULTILINE))


def latex_tables(text: str, plain_macros: Collection[str] = ()) -> list[list[Row]]:
    """Each tabular, or the whole text if it is only the rows of one."""
    text = re.sub(r"(\\.)|%.*", lambda match: match[1] or "", text)
    text = _STACK.sub(lambda stack: stack[0].replace("\\\\", " "), text)
    for name in plain_macros:
        text = re.sub(r"\\" + re.escape(name.lstrip("\\")) + "(?![A-Za-z])", "", text)
    tables, end = [], 0
    while begin := _BEGIN.search(text, end):
        end = text.find(f"\\end{{{begin[1] or begin[2]}}}", begin.end())
        end = len(text) if end < 0 else end
        rows = _rows(text, begin.end(), end)
        for column, separator in reversed(_separators(begin[3] or "")):
            rows = [_rejoined(row, column, separator) for row in rows]
        tables.append(rows)
    return tables or [_rows(text, 0, len(text))]


def _rows(text: str, start: int, end: int) -> list[Row]:
    rows, line = [], text.count("\n", 0, start) + 1
    for written in _ROW_END.split(text[start:end]):
        line += written.count("\n")
        spans = []
        for cell in re.split(r"(?<!\\)&", written):
            span = re.search(r"\\multicolumn\{([1-9][0-9]?)\}", cell)
            spans.append((plain_latex(cell), int(span[1]) if span else 1))
        rows.append(Row.from_spans(line - written[len(written.rstrip()) :].count("\n"), spans))
    return rows


def _separators(layout: str) -> list[tuple[int, str]]:
    """What a layout such as `r@{.}l` prints after a column, where that makes one number of two cells."""
    layout = re.sub(
        rf"\*\{{([0-9]{{1,2}})\}}({_GROUP})", lambda many: many[2][1:-1] * int(many[1]), layout[1:-1]
    )
    found, column = [], -1
    for token in re.finditer(rf"[@!]({_GROUP})|[<>]{_GROUP}|([A-Za-z]){_OPTION}(?:{_GROUP})*", layout):
        if token[2]:
            column += 1
        elif token[1] and column >= 0:
            separator = plain_latex(token[1])
            is_tight = token[1] == "{}" and layout[token.start() - 1] + layout[token.end() :][:1] == "rl"
            if is_tight or separator in (".", ",", "·", "±", "+", "-"):
                found.append((column, separator))
    return found


def _rejoined(row: Row, column: int, separator: str) -> Row:
    if separator in (".", ",") and row.cell(column) in ("", "-") and row.cell(column + 1)[:1].isdigit():
        cells = (*row.cells[:column], row.cells[column] + "0", *row.cells[column + 1 :])
        row = Row(row.line, cells, spanned=row.spanned)
    return row.joined(column, separator)


def plain_latex(cell: str) -> str:
    """What a reader sees of a cell. An unknown command stays, so it cannot pass for part of a number."""
    if "\\" in cell:
        cell = _QUANTITY.sub(r"\1", cell)
        cell = _DIAGONAL.sub(r"\1/\2", _FRACTION.sub(r"\1\2/\3\4", _NOTE.sub("†", cell)))
        cell = re.sub(r"\\[,;: ]", " ", _UNSEEN.sub("", cell))
        cell = re.sub(r"\\([A-Za-z]+)", lambda command: _SYMBOLS.get(command[1], command[0]), cell)
        cell = re.sub(r"\\(?![A-Za-z])", "", re.sub(r"(\\[A-Za-z]+)\{(?=[A-Za-z])", r"\1 ", cell))
    return " ".join(re.sub(r"[${}]", "", cell).replace("~", " ").split())
