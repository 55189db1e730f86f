"""Write a table as LaTeX, Markdown or CSV."""

import csv
import io
import re
from collections.abc import Callable, Sequence

from certify.exporting import escaping
from certify.exporting.table import PAGE_LETTERS, Cell, Column, ExportTable, Remark, width
from certify.exporting.text import Text, as_text, joined, number
from certify.readers.tables.numerals import Printed

LONGEST_FLOAT = 40  # rows and remarks that fit on a page
SMALLER_SIZES = {"": 1.0, r"\small": 0.92, r"\footnotesize": 0.85, r"\scriptsize": 0.8}  # widths of a digit


def to_latex(table: ExportTable) -> str:
    cells = [_latex_column(column) for column in table.columns]
    rows = [" & ".join(row) + r" \\" for row in zip(*cells, strict=True)]
    header = [
        r"\hline",
        " & ".join(as_text(column.name).latex for column in table.columns) + r" \\",
        r"\hline",
    ]
    layout = "".join("r" if rows and isinstance(column.cells[0], int) else "l" for column in table.columns)
    caption = [rf"\caption{{{table.caption.latex}}}\smallskip"] if table.caption.latex else []
    size = _size(table)
    paragraphs: list[str | Text] = [table.theorem, *map(_remark, table.remarks), _source(table)]
    note = [
        r"\par\medskip{\footnotesize\raggedright",
        *(rf"\par\noindent {as_text(paragraph).latex}" for paragraph in paragraphs),
        rf"\texttt{{{table.sha256}}}.\par}}",
    ]
    if not rows:
        lines = [table.caption.latex, *note]
    elif len(rows) + len(table.remarks) <= LONGEST_FLOAT:
        tabular = [rf"\begin{{tabular}}{{{layout}}}", *header, *rows, r"\hline", r"\end{tabular}"]
        lines = [r"\begin{table}", r"\centering", *caption, size, *tabular, *note, r"\end{table}"]
    else:
        opening = [r"% This table needs \usepackage{longtable}.", rf"\begin{{longtable}}{{{layout}}}"]
        head = [
            *(line.removesuffix(r"\smallskip") + r" \\" for line in caption),
            *header,
            r"\endfirsthead",
            *header,
            r"\endhead",
        ]
        lines = [*opening, *head, *rows, r"\hline", r"\end{longtable}"]
        lines = [size and f"{{{size}", *lines, size and "}", *note]
    if rows and width(table.columns) * min(SMALLER_SIZES.values()) > PAGE_LETTERS:
        lines.insert(0, "% This table may be wider than the page: ask for fewer decimals, or another layout.")
    return "\n".join(filter(None, lines)) + "\n"


def _size(table: ExportTable) -> str:
    """The largest type in which it fits on a page, or else the smallest that can be read."""
    letters = width(table.columns)
    return next(
        (size for size, share in SMALLER_SIZES.items() if letters * share <= PAGE_LETTERS), r"\scriptsize"
    )


def _latex_column(column: Column) -> list[str]:
    """Where some numbers have a minus sign, the others leave room for one."""
    written = list(map(_latex_cell, column.cells))
    if not any(cell.startswith("$-") for cell in written):
        return written
    return [re.sub(r"^\$(?=[0-9])", r"$\\phantom{-}", cell) for cell in written]


def _latex_cell(cell: Cell) -> str:
    return (as_text(cell) if isinstance(cell, str | Text) else number(cell)).latex


def to_markdown(table: ExportTable) -> str:
    grid: list[Sequence[Cell]] = [
        [column.name for column in table.columns],
        ["---"] * len(table.columns),
        *table.rows,
    ]
    tabulated = "\n".join(f"| {' | '.join(map(str, row))} |" for row in grid) if table.rows else ""
    remarks = "\n".join(f"- {escaping.markdown(_remark(remark).plain)}" for remark in table.remarks)
    blocks = [
        escaping.markdown(table.caption.plain),
        tabulated,
        escaping.markdown(table.theorem.plain),
        remarks,
    ]
    return "\n\n".join([*filter(None, blocks), f"{_source(table)} `{table.sha256}`."]) + "\n"


def to_csv(table: ExportTable) -> str:
    """Every row carries the theorem, so that no sorting or filtering parts a figure from its assumptions."""
    names = [name for column in table.columns for name in column.parts or [column.name]]
    theorem = f"{table.caption} {table.theorem}".strip()
    body = [(_csv_row(table, row), theorem) for row in table.rows]
    body += [([""] * len(names), f"{theorem} {_remark(remark)}") for remark in table.remarks]
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow([*names, "theorem", "certificate_sha256"])
    writer.writerows([*cells, escaping.spreadsheet(sentence), table.sha256] for cells, sentence in body)
    return buffer.getvalue()


def _csv_row(table: ExportTable, row: Sequence[Cell]) -> list[str]:
    cells = []
    for column, cell in zip(table.columns, row, strict=True):
        cells += (
            [str(cell.re), str(cell.im or "")] if column.parts and isinstance(cell, Printed) else [str(cell)]
        )
    return list(map(escaping.spreadsheet_value, cells))


def _source(table: ExportTable) -> str:
    if table.certificates > 1:
        return f"The checker proves the digits from {table.certificates} certificates, which in order have SHA-256"
    return f"The checker proves {'this' if table.is_checked else 'the eigenvalue'} from the certificate with SHA-256"


def _remark(remark: Remark) -> Text:
    place = remark.place and f" {remark.place}"
    return joined([f"Claim {remark.number}{place} ({remark.kind}, {remark.status}): ", remark.sentence])


FORMATS: dict[str, Callable[[ExportTable], str]] = {"latex": to_latex, "markdown": to_markdown, "csv": to_csv}
SUFFIXES = {".tex": "latex", ".md": "markdown", ".markdown": "markdown", ".csv": "csv"}
