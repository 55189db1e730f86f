"""An audit in words, and in JSON."""

from collections import Counter
from collections.abc import Iterator

from certify.audit.discs import Convention, Disc
from certify.audit.findings import Finding
from certify.audit.run import Audit
from certify.export.escaping import printable
from certify.export.theorem import assumptions, checksum
from certify.numbers import Json, text
from certify.selection import ranges
from certify.tables.numerals import join_parts

SHOWN_EXTRA = 3  # decimals of the eigenvalue past those of the entry


def to_text(audit: Audit) -> str:
    rows = [["line", "n", "index", "entry", "decimals right", "verdict"]]
    for finding in audit.findings:
        label, right = finding.entry.label, finding.right_decimals
        place = [str(finding.entry.line), "" if label is None else str(label), _index(audit, finding.disc)]
        has_count = finding.disc and finding.decimals >= 0
        count = f"{'none' if right is None else right} of {finding.decimals}" if has_count else ""
        rows.append([*place, _marked(finding), count, "; ".join([finding.verdict, *_flags(finding)])])
    columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
    padded = [[cell.ljust(max(map(len, column))) for cell in column] for column in columns]
    grid = ["  ".join(row).rstrip() for row in zip(*padded, strict=True)]
    details = [f"Line {f.entry.line}: {remark}." for f in audit.findings for remark in _remarks(audit, f)]
    lines = [*_heading(audit), "", *grid, "", *details, *_notes(audit), _summary(audit)]
    return "\n".join(map(printable, lines))


def to_json(audit: Audit) -> Json:
    certificate, numbering = audit.certificate, audit.numbering
    return {
        "right": audit.is_right,
        "operator": certificate and certificate.report.operator,
        "scale": audit.convention.scale.to_json(),
        "shift": audit.convention.shift.to_json(),
        "certificate": certificate and {"verdict": certificate.verdict, "sha256": checksum(certificate)},
        "assumptions": assumptions(certificate) if certificate else [],
        "layout": audit.table.layout,
        "numbering": {"proved": numbering.is_proved, "counts_from": numbering.counts_from},
        "entries": [_entry(audit, finding) for finding in audit.findings],
        "skipped": list(numbering.skipped),
        "unused_rows": [{"line": row.line, "text": str(row)} for row in audit.table.unused],
        "problems": list(audit.problems),
    }


def _entry(audit: Audit, finding: Finding) -> Json:
    disc = finding.disc
    indices = audit.numbering.indices.get(disc) if disc else None
    return {
        "line": finding.entry.line,
        "label": finding.entry.label,
        "entry": str(finding.entry.printed),
        "marked": _marked(finding),
        "right": finding.is_right,
        "verdict": finding.verdict,
        "decimals": finding.decimals,
        "right_decimals": finding.right_decimals,
        "repeats_line": finding.repeats,
        "misnumbered": finding.is_misnumbered,
        "index": indices[0] if indices else None,
        "claim": disc and disc.number,
        "eigenvalue": disc and _shown(audit, disc, finding.decimals),
        "conditional": bool(disc and disc.claim["assumptions"]),
        "remarks": list(_remarks(audit, finding)),
    }


def _marked(finding: Finding) -> str:
    printed = finding.entry.printed
    if not finding.parts:
        return str(printed)
    cells = [
        part.marked(judgement.right_places)
        if part and judgement.is_wrong and part is read
        else str(part or "")
        for part, read, judgement in zip((printed.re, printed.im), printed.parts, finding.parts, strict=True)
    ]
    return join_parts(*cells)


def _flags(finding: Finding) -> list[str]:
    flags = {
        "repeated": finding.repeats is not None,
        "misnumbered": finding.is_misnumbered,
        "CONDITIONAL": finding.disc and finding.disc.claim["assumptions"],
    }
    return [flag for flag, holds in flags.items() if holds]


def _index(audit: Audit, disc: Disc | None) -> str:
    return ranges(audit.numbering.indices.get(disc, ())) if disc else ""


def _shown(audit: Audit, disc: Disc, decimals: int) -> str:
    return str(disc.rounded(audit.convention, decimals + SHOWN_EXTRA))


def _remarks(audit: Audit, finding: Finding) -> Iterator[str]:
    disc = finding.disc
    if disc is None:
        yield finding.unproved or "the search found no eigenvalue near it"
        return
    if finding.verdict == "wrong":
        yield f"the eigenvalue rounds to {_shown(audit, disc, finding.decimals)}"
    if finding.verdict == "undecided":
        radius = disc.claim["radius"]
        if audit.is_refined:
            yield f"the disc, of radius {radius}, lies across the edge of the last digit, and no finer one decided it"
        else:
            yield f"the certificate's radius, {radius}, is too wide to decide it; --operator raises the precision"
    if finding.repeats == finding.entry.line:
        yield f"the eigenvalue's multiplicity is only {disc.multiplicity}"
    elif finding.repeats is not None:
        yield f"it repeats line {finding.repeats}, and the eigenvalue's multiplicity is {disc.multiplicity}"
    if finding.is_misnumbered:
        first = audit.numbering.indices[disc][0] - 1 + (audit.numbering.counts_from or 0)
        yield f"as the table counts, this is eigenvalue {first}, not {finding.entry.label}"


def _heading(audit: Audit) -> Iterator[str]:
    if audit.certificate:
        yield f"Operator: {audit.certificate.report.operator}"
    yield f"Table: {audit.table.layout}"
    if audit.convention != Convention():
        scale, shift = (
            join_parts(text(z.re), text(z.im) if z.im else "")
            for z in (audit.convention.scale, audit.convention.shift)
        )
        yield f"Entries are compared with ({scale})*eigenvalue + ({shift})"


def _notes(audit: Audit) -> Iterator[str]:
    numbering = audit.numbering
    for row in audit.table.unused:
        yield f"Line {row.line} is not an entry: {row}"
    if numbering.skipped:
        yield f"The table skips index {ranges(numbering.skipped)}."
        decimals = max(finding.decimals for finding in audit.findings)
        for disc, indices in numbering.indices.items():
            if indices[0] in numbering.skipped:
                yield f"  Index {ranges(indices)} is {disc.rounded(audit.convention, decimals)}."
    if numbering.counts_from is not None:
        yield f"The table is taken to count from {numbering.counts_from}. The index counts from 1."
    if any(finding.is_misnumbered for finding in audit.findings):
        yield "If the table has a numbering of its own, give --count-from, or --index-column none."
    if numbering.is_proved:
        yield "The indices are proved."
    elif numbering.indices:
        yield "The indices are estimated, not proved." + " --complete proves them." * (not audit.problems)
    else:
        yield "No index is known, so the numbering is not checked."
    yield from (f"Not certified: {problem}" for problem in audit.problems)
    if audit.certificate and (assumed := assumptions(audit.certificate)):
        yield "CONDITIONAL: the marked verdicts assume, without proof:"
        yield from (f"  - {line}" for line in assumed)


def _summary(audit: Audit) -> str:
    faults = Counter(
        finding.verdict if not finding.has_right_digits else _flags(finding)[0]
        for finding in audit.findings
        if not finding.is_right
    )
    total = len(audit.findings)
    listed = "".join(f", {count} {fault}" for fault, count in faults.items())
    return f"{total} {'entry' if total == 1 else 'entries'}: {total - faults.total()} right{listed}."
