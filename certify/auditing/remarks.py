"""What both forms of the report say about one entry."""

from collections.abc import Iterator
from functools import lru_cache

from gmpy2 import mpq

from certify.auditing.digits import DigitJudgement
from certify.auditing.judging import OperatorAudit
from certify.auditing.outcome import TableAudit
from certify.auditing.statements import finest_places
from certify.auditing.verdicts import JudgedEntry
from certify.core.numbers import text
from certify.core.options import option
from certify.readers.tables.entries import Entry
from certify.readers.tables.numerals import join_parts
from certify.results.discs import Convention, ProvedDisc

SHOWN_EXTRA = 3  # decimals of the eigenvalue past those of the entry
DOUBLE_DIGITS = 16
DOUBLE_ERRORS = (mpq(10) ** -19, mpq(10) ** -14)  # the relative errors that arithmetic in doubles leaves


def written(entry: Entry) -> str:
    return entry.bounds.written if entry.bounds else str(entry.printed)


def marked(row: JudgedEntry) -> str:
    """With brackets round the first wrong digit of each part."""
    printed = row.entry.printed
    if not row.parts or row.entry.bounds:
        return written(row.entry)
    cells = [
        part.marked(judgement.right_places)
        if part and part is read and isinstance(judgement, DigitJudgement) and judgement.is_wrong
        else str(part or "")
        for part, read, judgement in zip((printed.re, printed.im), printed.parts, row.parts, strict=True)
    ]
    return join_parts(*cells)


def shown_eigenvalue(row: JudgedEntry, convention: Convention) -> str | None:
    return _rounded(row.disc, convention, finest_places(row.entry) + SHOWN_EXTRA) if row.disc else None


@lru_cache(maxsize=1024)
def _rounded(disc: ProvedDisc, convention: Convention, decimals: int) -> str:
    return str(disc.rounded(convention, decimals))


def looks_like_a_double(row: JudgedEntry, convention: Convention) -> bool:
    """Whether it is wrong, but only from about its 16th significant digit on."""
    if row.disc is None or row.entry.bounds or not row.has_wrong_value:
        return False
    printed = row.entry.printed
    digits = max(
        len(part.mantissa.replace(".", "").lstrip("-0")) for part in (printed.re, printed.im) if part
    )
    if digits < DOUBLE_DIGITS:
        return False
    value, (re, im) = printed.value, row.disc.intervals(convention)
    size = max(abs(value.re), abs(value.im))
    error = max(abs(value.re - re.middle), abs(value.im - im.middle))
    least, most = DOUBLE_ERRORS
    return bool(least * size <= error <= most * size)


def remarks(audit: TableAudit, part: OperatorAudit, row: JudgedEntry) -> Iterator[str]:
    disc = row.disc
    if disc is None:
        yield row.unproved or "the search found no eigenvalue near it"
        return
    if row.has_wrong_value:
        yield f"the eigenvalue rounds to {shown_eigenvalue(row, audit.convention)}"
    elif not row.has_right_value:
        radius, edge = text(disc.radius), "the interval" if row.entry.bounds else "the last digit"
        if audit.source is None:
            yield (
                f"the certificate's radius, {radius}, is too wide to decide it; "
                f"{option('operator')} raises the precision"
            )
        else:
            yield f"the disc, of radius {radius}, lies across the edge of {edge}, and no finer one decided it"
    if row.repeats == row.entry.line:
        yield f"the eigenvalue's multiplicity is only {disc.multiplicity}"
    elif row.repeats is not None:
        yield f"it repeats line {row.repeats}, and the eigenvalue's multiplicity is {disc.multiplicity}"
    if row.is_misnumbered or row.has_doubtful_number:
        yield _on_number(audit, part, row, disc)


def _on_number(audit: TableAudit, part: OperatorAudit, row: JudgedEntry, disc: ProvedDisc) -> str:
    label, advice = (
        row.entry.label,
        f"; {option('operator')} tries to prove the order" if audit.source is None else "",
    )
    if disc not in part.numbering.indices:
        return f"its number, {label}, seems too low for the eigenvalues before it, but no index is proved{advice}"
    number = part.numbering.indices[disc][0] - 1 + (part.numbering.counts_from or 0)
    if row.is_misnumbered:
        return f"as the table counts, this is eigenvalue {number}, not {label}"
    return f"as the table counts, this seems to be eigenvalue {number}, not {label}, but that is not proved{advice}"
