"""Tell a text's format by its content, and read its tables into rows."""

import re
from collections.abc import Collection

from certify.core.errors import InputError
from certify.core.options import option
from certify.readers.tables.delimited import MARKS, delimited_rows, with_complex_pairs
from certify.readers.tables.html_rows import html_tables, is_html
from certify.readers.tables.json_rows import is_json, json_tables
from certify.readers.tables.latex import is_latex, latex_tables
from certify.readers.tables.listings import listed_tables, vector_rows, without_display
from certify.readers.tables.markdown import is_markdown, markdown_tables
from certify.readers.tables.numerals import LONGEST_CELL
from certify.readers.tables.rows import Hints, Row

LARGEST_TABLE = 2**22  # characters
LONGEST_LINE = 4 * LONGEST_CELL


def text_tables(text: str, hints: Hints, parameters: Collection[str]) -> list[list[Row]]:
    if len(text) > LARGEST_TABLE:
        raise InputError(f"a table is limited to {LARGEST_TABLE} characters")
    if hints.delimiter not in MARKS and (tables := _bracketed_tables(text, hints)) is not None:
        return tables
    if long := re.search(rf"^.{{{LONGEST_LINE}}}", text, re.MULTILINE):
        raise InputError(f"line {text.count(chr(10), 0, long.start()) + 1} is too long for a row of a table")
    if hints.delimiter is None and is_markdown(text) and "\\begin{" not in text:
        return markdown_tables(text)
    if hints.delimiter is None and is_latex(text):
        return latex_tables(text, hints.plain_macro)
    text, is_vector = without_display(with_complex_pairs(_unbroken(_without_skipped(text, hints))))
    return [vector_rows(text, hints) if is_vector else delimited_rows(text, hints, parameters)]


def _bracketed_tables(text: str, hints: Hints) -> list[list[Row]] | None:
    """The formats in which one line may hold a whole table."""
    if is_json(text):
        try:
            return json_tables(text)
        except InputError as error:
            if '"' in text or "not valid JSON" not in str(error) or not listed_tables(_unbroken(text), hints):
                raise
    if is_html(text):
        return html_tables(text)
    if is_latex(text):
        return None
    return listed_tables(with_complex_pairs(_unbroken(text)), hints) or None


def _unbroken(text: str) -> str:
    """Mathematica and bc break a long number with a backslash. The lines after it keep their numbers."""
    return re.sub(
        r"(?<=[0-9.`])(?:\\\n *[^\n\\]*)+",
        lambda broken: re.sub(r"\\\n *", "", broken[0]) + "\n" * broken[0].count("\n"),
        text,
    )


def skipped_lines(hints: Hints) -> list[range]:
    if hints.skip_lines is None:
        return []
    spans = [re.fullmatch(" *([0-9]{1,9})(?:-([0-9]{1,9}))? *", span) for span in hints.skip_lines.split(",")]
    if not all(spans):
        raise InputError(f"{option('skip_lines')} takes the numbers of lines, such as 3,7-9")
    return [range(int(span[1]), int(span[2] or span[1]) + 1) for span in spans if span]


def _without_skipped(text: str, hints: Hints) -> str:
    """As comments, skipped lines have no say in the delimiter or the count of columns."""
    spans = skipped_lines(hints)
    lines = enumerate(text.split("\n"), 1)
    return "\n".join("#" * any(number in span for span in spans) + line for number, line in lines)
