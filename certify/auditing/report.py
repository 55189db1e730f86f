"""An audit in words."""

from collections import Counter
from collections.abc import Iterator

from certify.auditing.judging import OperatorAudit
from certify.auditing.outcome import TableAudit
from certify.auditing.parameters import describe
from certify.auditing.remarks import looks_like_a_double, marked, remarks
from certify.auditing.verdicts import JudgedEntry
from certify.core.notes import distinct
from certify.core.numbers import text
from certify.core.options import option, switch
from certify.exporting.escaping import printable
from certify.readers.selection import ranges
from certify.readers.tables.numerals import join_parts
from certify.results.discs import Convention


def to_text(audit: TableAudit) -> str:
    if len(audit.operators) == 1:
        part = audit.operators[0]
        lines = [_operator(audit, part), *_heading(audit), "", *_verdicts(audit, part)]
    else:
        lines = [*_heading(audit), ""]
        for part in audit.operators:
            lines += [_operator(audit, part), "", *_verdicts(audit, part), ""]
    lines += distinct(note for part in audit.operators for note in part.notes)
    lines += [*_table_notes(audit), _summary(audit), *_files(audit)]
    return "\n".join(line if line.isprintable() else printable(line) for line in lines)


def _operator(audit: TableAudit, part: OperatorAudit) -> str:
    values = f" for {describe(part.parameters)}" if part.parameters else ""
    if part.certificate is None:
        return f"Operator{values}: {audit.source}, about which nothing was proved"
    return f"Operator{values}: {part.certificate.report.description}"


def _heading(audit: TableAudit) -> Iterator[str]:
    yield f"Table: {audit.table.layout}"
    if audit.convention != Convention():
        scale, shift = (
            join_parts(text(z.re), text(z.im) if z.im else "")
            for z in (audit.convention.scale, audit.convention.shift)
        )
        yield f"Entries are compared with ({scale})*eigenvalue + ({shift})"


def _verdicts(audit: TableAudit, part: OperatorAudit) -> Iterator[str]:
    yield from _grid(part)
    yield ""
    for row in part.entries:
        yield from (f"Line {row.entry.line}: {remark}." for remark in remarks(audit, part, row))
    if lines := {row.entry.line for row in part.entries if looks_like_a_double(row, audit.convention)}:
        yield (
            f"Line {ranges(sorted(lines))}: the digits are wrong only from about the 16th on, "
            "so these entries look like doubles."
        )
    yield from _skips(part, audit.convention)
    yield from _numbering(audit, part)
    yield from (f"Not certified: {problem}" for problem in part.problems)
    if part.certificate and (assumed := part.certificate.assumptions):
        yield "CONDITIONAL: the marked verdicts assume, without proof:"
        yield from (f"  - {line}" for line in assumed)


def _grid(part: OperatorAudit) -> list[str]:
    cells = [["line", "n", "index", "entry", "decimals right", "verdict"]]
    for row in part.entries:
        label, right = "" if row.entry.label is None else str(row.entry.label), row.right_decimals
        index = ranges(part.numbering.indices.get(row.disc, ())) if row.disc else ""
        has_count = row.disc and row.decimals >= 0 and not row.entry.bounds
        count = f"{'none' if right is None else right} of {row.decimals}" if has_count else ""
        verdict = "; ".join([row.verdict, *_flags(row)])
        cells.append([str(row.entry.line), label, index, marked(row), count, verdict])
    padded = []
    for column in zip(*cells, strict=True):
        if any(column[1:]):
            width = max(map(len, column))
            padded.append([cell.ljust(width) for cell in column])
    return ["  ".join(line).rstrip() for line in zip(*padded, strict=True)]


def _flags(row: JudgedEntry) -> list[str]:
    flags = {
        "repeated": row.repeats is not None,
        "misnumbered": row.is_misnumbered,
        "CONDITIONAL": row.disc and row.disc.claim.assumptions,
    }
    return [flag for flag, holds in flags.items() if holds]


def _skips(part: OperatorAudit, convention: Convention) -> Iterator[str]:
    numbering = part.numbering
    if not numbering.skipped:
        return
    if numbering.are_skips_proved:
        yield f"The table skips index {ranges(numbering.skipped)}."
    else:
        yield f"By an estimate that is not proved, the table skips index {ranges(numbering.skipped)}."
    decimals, skipped = max(row.decimals for row in part.entries), set(numbering.skipped)
    for disc, indices in numbering.indices.items():
        if indices[0] in skipped:
            status = "" if disc.proved_indices else " The index is an estimate."
            yield f"  Index {ranges(indices)} is {disc.rounded(convention, decimals)}.{status}"


def _numbering(audit: TableAudit, part: OperatorAudit) -> Iterator[str]:
    numbering = part.numbering
    proved = sorted(index for disc in numbering.indices for index in disc.proved_indices)
    advice = f" {switch('complete')} proves them." if audit.source is not None and not part.problems else ""
    if numbering.is_proved:
        yield "The indices are proved."
    elif proved and audit.source is None:
        yield f"Only index {ranges(proved)} is proved. The other rows' numbers are not confirmed."
    elif proved:
        yield f"Index {ranges(proved)} is proved. The others are estimated, not proved.{advice}"
    elif numbering.indices:
        yield f"The indices are estimated, not proved.{advice}"
    else:
        yield "No index is known, so the numbering is not confirmed."


def _table_notes(audit: TableAudit) -> Iterator[str]:
    starts = {part.numbering.counts_from for part in audit.operators} - {None}
    yield from (f"The table is taken to count from {start}. The index counts from 1." for start in starts)
    if any(row.is_misnumbered or row.has_doubtful_number for _, row in audit.rows):
        yield (
            "If the table has a numbering of its own, "
            f"give {option('count_from')}, or {option('index_column', 'none')}."
        )
    for unused in audit.table.unused:
        yield f"Not used, on line {unused.line}: {unused.text} ({unused.reason})"


def _summary(audit: TableAudit) -> str:
    faults = Counter(_fault(row) for _, row in audit.rows if not row.is_right)
    total = len(audit.rows)
    listed = "".join(f", {count} {fault}" for fault, count in faults.items())
    return f"{total} {'entry' if total == 1 else 'entries'}: {total - faults.total()} right{listed}."


def _fault(row: JudgedEntry) -> str:
    return _flags(row)[0] if row.has_right_value and not row.has_doubtful_number else row.verdict


def _files(audit: TableAudit) -> Iterator[str]:
    for part, file in zip(audit.operators, audit.files, strict=False):
        values = f" for {describe(part.parameters)}" if part.parameters else ""
        yield f"Wrote {file}{values}." if file else f"Nothing was proved{values}, so nothing was written."
