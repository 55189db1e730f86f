"""Write a table as LaTeX, Markdown or CSV."""

import csv
import io
import re
from collections.abc import Callable, Sequence

from certify.exporting import escaping
from certify.exporting.table import ExportTable, Remark
from certify.readers.tables.numerals import Printed

LONGEST_FLOAT = 40  # rows and remarks that fit on a page


def to_latex(table: ExportTable) -> str:
    rows = [" & ".join(map(_latex_cell, row)) + r" \\" for row in table.rows]
    header = [
        r"\hline",
        " & ".join(escaping.latex(column.name) for column in table.columns) + r" \\",
        r"\hline",
    ]
    layout = "".join("r" if rows and isinstance(column.cells[0], int) else "l" for column in table.columns)
    caption = [rf"\caption{{{escaping.latex(table.caption)}}}"] if table.caption else []
    paragraphs = [table.theorem, *map(_remark, table.remarks), _source(table)]
    note = [
        r"\par\medskip{\footnotesize\raggedright",
        *(rf"\par\noindent {escaping.latex(paragraph)}" for paragraph in paragraphs),
        rf"\texttt{{{table.sha256}}}.\par}}",
    ]
    if not rows:
        lines = [escaping.latex(table.caption), *note]
    elif len(rows) + len(table.remarks) <= LONGEST_FLOAT:
        tabular = [rf"\begin{{tabular}}{{{layout}}}", *header, *rows, r"\hline", r"\end{tabular}"]
        lines = [r"\begin{table}", r"\centering", *caption, *tabular, *note, r"\end{table}"]
    else:
        opening = [r"% This table needs \usepackage{longtable}.", rf"\begin{{longtable}}{{{layout}}}"]
        head = [*(line + r" \\" for line in caption), *header, r"\endfirsthead", *header, r"\endhead"]
        lines = [*opening, *head, *rows, r"\hline", r"\end{longtable}", *note]
    return "\n".join(filter(None, lines)) + "\n"


def _latex_cell(cell: str | int | Printed) -> str:
    if isinstance(cell, str):
        return escaping.latex(cell)
    grouped = re.sub(r"(?<=\.)[0-9]+", lambda run: r"\,".join(re.findall(".{1,3}", run[0])), str(cell))
    return "$" + re.sub(r"e(-?[0-9]+)", r"\\times10^{\1}", grouped) + "$"


def to_markdown(table: ExportTable) -> str:
    grid = [[column.name for column in table.columns], ["---"] * len(table.columns), *table.rows]
    tabulated = "\n".join(f"| {' | '.join(map(str, row))} |" for row in grid) if table.rows else ""
    remarks = "\n".join(f"- {escaping.markdown(_remark(remark))}" for remark in table.remarks)
    blocks = [escaping.markdown(table.caption), tabulated, escaping.markdown(table.theorem), remarks]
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


def _csv_row(table: ExportTable, row: Sequence[str | int | Printed]) -> list[str]:
    cells = []
    for column, cell in zip(table.columns, row, strict=True):
        cells += (
            [str(cell.re), str(cell.im or "")] if column.parts and isinstance(cell, Printed) else [str(cell)]
        )
    return cells


def _source(table: ExportTable) -> str:
    return f"The checker proves {'this' if table.is_checked else 'the eigenvalue'} from the certificate with SHA-256"


def _remark(remark: Remark) -> str:
    return f"Claim {remark.number} ({remark.kind}, {remark.status}): {remark.sentence}"


FORMATS: dict[str, Callable[[ExportTable], str]] = {"latex": to_latex, "markdown": to_markdown, "csv": to_csv}
SUFFIXES = {".tex": "latex", ".md": "markdown", ".markdown": "markdown", ".csv": "csv"}
