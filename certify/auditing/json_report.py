"""An audit in JSON."""

from pathlib import Path

from certify.auditing.judging import OperatorAudit
from certify.auditing.outcome import TableAudit
from certify.auditing.parameters import describe
from certify.auditing.remarks import looks_like_a_double, marked, remarks, shown_eigenvalue, written
from certify.auditing.verdicts import JudgedEntry
from certify.core.numbers import Json
from certify.exporting.theorem import checksum


def to_json(audit: TableAudit) -> Json:
    """The keys that describe one operator are null at the top if there are several: `operators` has them."""
    files = audit.files or [None] * len(audit.operators)
    parts = [_operator(part, file) for part, file in zip(audit.operators, files, strict=True)]
    only = parts[0] if len(parts) == 1 else {}
    starts = (part.numbering.counts_from for part in audit.operators)
    return {
        "right": audit.is_right,
        "operator": only.get("operator"),
        "problem": only.get("problem"),
        "scale": audit.convention.scale.to_json(),
        "shift": audit.convention.shift.to_json(),
        "certificate": only.get("certificate"),
        "assumptions": list(dict.fromkeys(line for part in parts for line in part["assumptions"])),
        "layout": audit.table.layout,
        "numbering": {
            "proved": audit.has_proved_indices,
            "counts_from": next((start for start in starts if start is not None), None),
        },
        "entries": [_entry(audit, part, row) for part, row in audit.rows],
        "skipped": sorted({index for part in parts for index in part["skipped"]}),
        "skipped_proved": all(part["skipped_proved"] for part in parts),
        "unused_rows": [
            {"line": unused.line, "text": unused.text, "reason": unused.reason}
            for unused in audit.table.unused
        ],
        "problems": [
            f"for {describe(part.parameters)}: {problem}" if part.parameters else problem
            for part in audit.operators
            for problem in part.problems
        ],
        "operators": parts,
    }


def _operator(part: OperatorAudit, file: Path | None) -> Json:
    certificate, numbering = part.certificate, part.numbering
    return {
        "parameters": dict(part.parameters),
        "right": all(row.is_right for row in part.entries),
        "operator": certificate and certificate.report.operator,
        "problem": certificate and certificate.report.problem,
        "notes": list(part.notes),
        "certificate": certificate and {"verdict": certificate.verdict, "sha256": checksum(certificate)},
        "file": file and str(file),
        "assumptions": list(certificate.assumptions) if certificate else [],
        "numbering": {"proved": numbering.is_proved, "counts_from": numbering.counts_from},
        "skipped": list(numbering.skipped),
        "skipped_proved": numbering.are_skips_proved,
        "problems": list(part.problems),
    }


def _entry(audit: TableAudit, part: OperatorAudit, row: JudgedEntry) -> Json:
    disc = row.disc
    indices = part.numbering.indices.get(disc) if disc else None
    return {
        "line": row.entry.line,
        "label": row.entry.label,
        "parameters": dict(row.entry.parameters),
        "entry": written(row.entry),
        "marked": marked(row),
        "right": row.is_right,
        "verdict": row.verdict,
        "decimals": row.decimals,
        "right_decimals": row.right_decimals,
        "looks_like_double": looks_like_a_double(row, audit.convention),
        "repeats_line": row.repeats,
        "misnumbered": row.is_misnumbered,
        "index": indices[0] if indices else None,
        "index_proved": bool(disc and disc.proved_indices),
        "claim": disc and disc.number,
        "eigenvalue": shown_eigenvalue(row, audit.convention),
        "conditional": bool(disc and disc.claim.assumptions),
        "remarks": list(remarks(audit, part, row)),
    }
