"""Write a sheet as LaTeX, Markdown or CSV."""

import csv
import io
import re
from collections.abc import Callable

from certify.export import escaping
from certify.export.sheet import Remark, Sheet
from certify.tables.numerals import Printed

LONGEST_FLOAT = 40  # rows and remarks that fit on a page
SOURCE = "The checker proves this from the certificate with SHA-256"


def to_latex(sheet: Sheet) -> str:
    rows = [" & ".join(map(_latex_cell, row)) + r" \\" for row in sheet.rows]
    header = [r"\hline", " & ".join(column.name for column in sheet.columns) + r" \\", r"\hline"]
    layout = "".join("r" if rows and isinstance(column.cells[0], int) else "l" for column in sheet.columns)
    caption = [rf"\caption{{{escaping.latex(sheet.caption)}}}"] if sheet.caption else []
    paragraphs = [sheet.theorem, *map(_remark, sheet.remarks), SOURCE]
    note = [
        r"\par\medskip{\footnotesize\raggedright",
        *(rf"\par\noindent {escaping.latex(paragraph)}" for paragraph in paragraphs),
        rf"\texttt{{{sheet.sha256}}}.\par}}",
    ]
    if not rows:
        lines = [escaping.latex(sheet.caption), *note]
    elif len(rows) + len(sheet.remarks) <= LONGEST_FLOAT:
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


def to_markdown(sheet: Sheet) -> str:
    grid = [[column.name for column in sheet.columns], ["---"] * len(sheet.columns), *sheet.rows]
    table = "\n".join(f"| {' | '.join(map(str, row))} |" for row in grid) if sheet.rows else ""
    remarks = "\n".join(f"- {escaping.markdown(_remark(remark))}" for remark in sheet.remarks)
    blocks = [escaping.markdown(sheet.caption), table, escaping.markdown(sheet.theorem), remarks]
    return "\n\n".join([*filter(None, blocks), f"{SOURCE} `{sheet.sha256}`."]) + "\n"


def to_csv(sheet: Sheet) -> str:
    """Every row carries the theorem, so that no sorting or filtering parts a figure from its assumptions."""
    names = [
        name
        for column in sheet.columns
        for name in (("re", "im") if column.name in ("eigenvalue", "coefficient") else (column.name,))
    ]
    theorem = f"{sheet.caption} {sheet.theorem}".strip()
    body = [([part for cell in row for part in _csv_cells(cell)], theorem) for row in sheet.rows]
    body += [([""] * len(names), f"{theorem} {_remark(remark)}") for remark in sheet.remarks]
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow([*names, "theorem", "certificate_sha256"])
    writer.writerows([*cells, escaping.spreadsheet(sentence), sheet.sha256] for cells, sentence in body)
    return buffer.getvalue()


def _csv_cells(cell: str | int | Printed) -> list[str]:
    return [str(cell.re), str(cell.im or "")] if isinstance(cell, Printed) else [str(cell)]


def _remark(remark: Remark) -> str:
    return f"Claim {remark.number} ({remark.kind}, {remark.status}): {remark.sentence}"


FORMATS: dict[str, Callable[[Sheet], str]] = {"latex": to_latex, "markdown": to_markdown, "csv": to_csv}
SUFFIXES = {".tex": "latex", ".md": "markdown", ".markdown": "markdown", ".csv": "csv"}
