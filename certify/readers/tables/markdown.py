"""Tables in Markdown."""

import html
import re

from certify.readers.tables.latex import plain_latex
from certify.readers.tables.rows import Row

_RULE = re.compile(r"[:|+ ]*[-=][-:|+= ]*")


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
            is_stray_row = bool(re.match(r"[-+−\s0-9]*\.[0-9]+[^A-Za-z]*$", line))
            tables[-1].append(Row(number, (line.strip(),), is_comment=not is_stray_row))
    return tables


def _plain_markdown(cell: str) -> str:
    cell = re.sub(r"\[\^\w+\]", "†", cell.replace("<sup>", "^").replace("<sub>", "_"))
    cell = plain_latex(html.unescape(re.sub(r"\*\*|__|`|</?[a-z]+ ?/?>", "", cell)))
    return re.sub(r"^([*_])(.*)\1$", r"\2", cell)
