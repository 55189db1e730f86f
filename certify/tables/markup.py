"""Tables in LaTeX and Markdown."""

import html
import re

from certify.tables.rows import Row

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_OPTION = r"(?:\[[^\]\n]*\])?"
_BEGIN = re.compile(
    rf"\\begin\{{(?:(tabularx|tabulary|tabular\*)\}}\s*{_GROUP}|(tabular|longtable|array|tblr|deluxetable\*?)\}})"
    rf"\s*{_OPTION}\s*(?:{_GROUP})?"
)
_ROW_END = re.compile(r"\\\\\*?(?:\[[-0-9.]+ ?[a-z]{2}\])?|\\tabularnewline|\\cr\b")
_UNSEEN = re.compile(
    rf"\\(?:[hv]?phantom|[hv]space\*?|label|caption|cline|cmidrule(?:\([lr]*\))?|footnote|tnote|cite|noalign"
    rf"|(?:text|row|cell)?color){_OPTION}{_GROUP}"
    rf"|\\(?:multicolumn|multirow|rule){_OPTION}{_GROUP}{_GROUP}"
    rf"|\\(?:hline|(?:top|mid|bottom|col|bot)rule|addlinespace|footnotemark|end(?:first|last)?(?:head|foot)){_OPTION}"
    r"|\\(?:math(?:rm|bf|it|sf|tt)|text(?:rm|bf|it|tt)?|bm|boldsymbol|emph|underline|operatorname|mbox|num"
    r"|tablenum|ensuremath|left|right|bf|it|rm|small|displaystyle|centering)(?![A-Za-z])|\\[!()]"
)
_SYMBOLS = {"pm": "±", "mp": "∓", "times": "×", "cdot": "·", "imath": "i", "quad": " ", "qquad": " "}
_SYMBOLS |= dict.fromkeys(("dots", "ldots", "cdots", "vdots"), "...") | {"thinspace": " ", "textminus": "-"}
_RULE = re.compile(r"[:|+ ]*[-=][-:|+= ]*")


def is_latex(text: str) -> bool:
    return bool(_BEGIN.search(text) or re.search(r"[0-9$}i] *\\\\ *(?:\\[a-z]+ *)?$", text, re.MULTILINE))


def latex_tables(text: str) -> list[list[Row]]:
    """Each tabular, or the whole text if it is only the rows of one."""
    text = re.sub(r"(\\.)|%.*", lambda match: match[1] or "", text)
    spans: list[tuple[int, int]] = []
    while begin := _BEGIN.search(text, spans[-1][1] if spans else 0):
        end = text.find(f"\\end{{{begin[1] or begin[2]}}}", begin.end())
        spans.append((begin.end(), len(text) if end < 0 else end))
    return [_latex_rows(text, *span) for span in spans or [(0, len(text))]]


def _latex_rows(text: str, start: int, end: int) -> list[Row]:
    rows, line = [], text.count("\n", 0, start) + 1
    for written in _ROW_END.split(text[start:end]):
        line += written.count("\n")
        cells = []
        for cell in re.split(r"(?<!\\)&", written):
            span = re.search(r"\\multicolumn\{([0-9]{1,2})\}", cell)
            cells += [plain_latex(cell)] + [""] * (int(span[1]) - 1 if span else 0)
        rows.append(Row(line - written[len(written.rstrip()) :].count("\n"), tuple(cells)))
    return rows


def plain_latex(cell: str) -> str:
    """What a reader sees of a cell. An unknown command keeps its name, so it cannot pass for a digit."""
    cell = re.sub(r"\\[,;: ]|~", " ", _UNSEEN.sub("", cell))
    cell = re.sub(r"\\([A-Za-z]+)", lambda command: _SYMBOLS.get(command[1], f" {command[1]}"), cell)
    return " ".join(re.sub(r"[${}\\]", "", cell).split())


def is_markdown(text: str) -> bool:
    lines = [line for line in text.split("\n") if "|" in line]
    return any(_RULE.fullmatch(line) or re.match(r"\s*\|.*[0-9]", line) for line in lines)


def markdown_tables(text: str) -> list[list[Row]]:
    """Lines with bars. A rule after a break in them starts another table."""
    tables: list[list[Row]] = [[]]
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if _RULE.fullmatch(line):
            after_break = number > 2 and "|" not in lines[number - 3] and "|" in lines[number - 2]
            if after_break and "|" in line and any(not row.is_comment for row in tables[-1][:-1]):
                tables.append([tables[-1].pop()])
        elif re.search(r"(?<!\\)\|", line):
            cells = re.split(r"(?<!\\)\|", line.strip().removeprefix("|").removesuffix("|"))
            tables[-1].append(Row(number, tuple(map(_plain_markdown, cells))))
        else:
            tables[-1].append(Row(number, (line,), is_comment=True))
    return tables


def _plain_markdown(cell: str) -> str:
    cell = re.sub(r"<sup>([^<]*)</sup>", r"^\1", cell)
    return plain_latex(html.unescape(re.sub(r"\*\*|__|`|</?[a-z]+>", "", cell))).strip("*_")
