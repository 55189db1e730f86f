"""An audit: find the eigenvalues that a table means, prove them finely enough, and judge it."""

import math
from collections.abc import Sequence

import attrs
import gmpy2

from certify.audit.discs import Convention, distinct_discs
from certify.audit.findings import Finding, judge_entries, search_disc
from certify.audit.numbering import Numbering, check_numbering
from certify.audit.survey import Survey, distance
from certify.errors import InputError, NotCertifiedError
from certify.locate.seeds import Seed
from certify.numbers import BITS_PER_DIGIT, log2
from certify.operators import from_statement
from certify.operators.base import Operator
from certify.pipeline import LARGEST_DIGITS, Request, certify_targets
from certify.results import Certificate
from certify.runners import Runner
from certify.selection import LARGEST_INDEX, Target
from certify.tables.reader import Table

GUARD_DIGITS = 4
EXTRA_DIGITS = (
    12,
    40,
    120,
)  # the list ends, because an eigenvalue on a boundary is undecided at any precision
LEAST_DEPTH = 200
PROVED_GAPS = 10  # so many skipped eigenvalues are proved, to show their values


@attrs.frozen
class Audit:
    table: Table
    convention: Convention
    certificate: Certificate | None
    findings: Sequence[Finding]
    numbering: Numbering
    problems: Sequence[str]  # what was asked for and could not be proved
    is_refined: bool  # whether the precision could be raised, and was

    @property
    def is_right(self) -> bool:
        return all(finding.is_right for finding in self.findings)


def audit_by_certificate(
    table: Table, certificate: Certificate, convention: Convention, counts_from: int | None
) -> Audit:
    if not certificate.eigenvalues:
        raise InputError("the certificate has no claim about an eigenvalue")
    survey = _survey(from_statement(certificate._document["operator"]), table, convention)
    findings, numbering = _judge(table, certificate, survey, convention, counts_from)
    return Audit(table, convention, certificate, findings, numbering, (), is_refined=False)


def audit_by_operator(
    table: Table,
    operator: Operator,
    convention: Convention,
    counts_from: int | None,
    complete: bool,
    runner: Runner,
) -> Audit:
    survey = _survey(operator, table, convention)
    seeds = _wanted(table, survey, convention)
    places = max(part.places for entry in table.entries for part in entry.printed.parts)
    start = max(0, places + math.ceil(log2(convention.stretch) / BITS_PER_DIGIT)) + GUARD_DIGITS

    def prove(seeds: Sequence[Seed], digits: int, complete: bool) -> tuple[Certificate | None, list[str]]:
        if not seeds:
            return None, []
        request = Request(operator, min(digits, LARGEST_DIGITS))
        try:
            return certify_targets(
                request, [Target(s, tuple(s.indices)) for s in seeds], complete, runner
            ), []
        except NotCertifiedError as error:
            return error.certificate, str(error).splitlines()

    certificate, problems = prove(seeds, start, complete)
    findings, numbering = _judge(table, certificate, survey, convention, counts_from)
    for extra in EXTRA_DIGITS:
        doubtful = [finding for finding in findings if finding.disc and not finding.is_settled]
        near = [survey.nearest(finding.disc.centre) for finding in doubtful if finding.disc]
        # A trial on the doubtful entries alone shows whether it is worth proving the whole table again.
        trial, failures = prove([seed for seed in seeds if seed in near], start + extra, complete=False)
        if trial is None:
            break
        again = judge_entries([f.entry for f in doubtful], distinct_discs(trial), survey, convention)
        if any(new.parts and new.parts != old.parts for new, old in zip(again, doubtful, strict=True)):
            finer, finer_problems = prove(seeds, start + extra, complete)
            if finer is not None and _count(finer) >= _count(certificate):
                certificate, problems = finer, finer_problems
                findings, numbering = _judge(table, certificate, survey, convention, counts_from)
        if failures:
            break
    return Audit(table, convention, certificate, findings, numbering, problems, is_refined=True)


def _count(certificate: Certificate | None) -> int:
    return sum(value.multiplicity for value in certificate.eigenvalues) if certificate else 0


def _survey(operator: Operator, table: Table, convention: Convention) -> Survey:
    last = max(2 * len(table.entries), *(entry.label or 0 for entry in table.entries))
    survey = Survey(operator, min(max(LEAST_DEPTH, last + 10), LARGEST_INDEX))
    survey.explore([convention.eigenvalue(entry.printed.value) for entry in table.entries])
    return survey


def _wanted(table: Table, survey: Survey, convention: Convention) -> list[Seed]:
    """The estimates that an entry may stand for, and some that the table skips."""
    meant = set()
    for entry in table.entries:
        point, reach = search_disc(entry, convention)
        if point in survey.failures:
            continue
        meant |= {seed for seed in survey.seeds if distance(seed, point) <= gmpy2.mpfr(reach)}
        meant |= {seed for seed in [survey.seed_at(point)] if seed}
    last = max((seed.index for seed in meant), default=0)
    gaps = [seed for seed in survey.seeds if seed not in meant and 0 < seed.index < last]
    if labels := {entry.label for entry in table.entries if entry.label is not None}:
        gaps = [seed for seed in gaps if seed.index - (0 in labels) in labels]
    gaps = gaps if len(gaps) <= PROVED_GAPS else []
    return sorted((seed for seed in survey.seeds if seed in meant or seed in gaps), key=lambda s: s.index)


def _judge(
    table: Table,
    certificate: Certificate | None,
    survey: Survey,
    convention: Convention,
    counts_from: int | None,
) -> tuple[list[Finding], Numbering]:
    discs = distinct_discs(certificate) if certificate else []
    return check_numbering(
        judge_entries(table.entries, discs, survey, convention), discs, survey, counts_from
    )
