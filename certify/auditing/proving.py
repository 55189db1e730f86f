"""Prove one operator's eigenvalues as finely as its entries need, and their order where a row is in doubt."""

import math
from collections.abc import Sequence

import attrs

from certify.auditing.guides import SearchGuide
from certify.auditing.judging import AuditTask, OperatorAudit
from certify.auditing.statements import finest_places
from certify.auditing.targets import search_for, wanted_seeds
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.numbers import BITS_PER_DIGIT, log2
from certify.core.runners import Runner
from certify.prove.eigenvalues import certify_targets
from certify.prove.request import LARGEST_DIGITS, Request
from certify.prove.targets import Target
from certify.results.certificate import Certificate, assemble
from certify.results.discs import distinct_discs

GUARD_DIGITS = 4
# The list ends, because an eigenvalue on a boundary is undecided at any precision.
EXTRA_DIGITS = (12, 40, 120)
NEIGHBOURS = 2  # indices on each side of a doubtful row; they prove that no other eigenvalue fits it


class AuditProver:
    def __init__(self, task: AuditTask, complete: bool, runner: Runner) -> None:
        self._task, self._complete, self._runner = task, complete, runner
        self._search = search_for(task)
        self._guide = SearchGuide(self._search)
        self._seeds = wanted_seeds(task, self._search)

    def run(self) -> OperatorAudit:
        places = max(map(finest_places, self._task.entries))
        digits = (
            max(0, places + math.ceil(log2(self._task.convention.stretch) / BITS_PER_DIGIT)) + GUARD_DIGITS
        )
        audit, digits = self._refined(self._judged(digits), digits)
        return self._ordered(audit, digits)

    def _judged(self, digits: int) -> OperatorAudit:
        certificate, problems = self._prove(self._seeds, digits, self._complete)
        return self._task.judge(certificate, self._guide, problems)

    def _refined(self, audit: OperatorAudit, start: int) -> tuple[OperatorAudit, int]:
        digits = start
        for extra in EXTRA_DIGITS:
            unsettled = [row for row in audit.entries if row.disc and not row.is_settled]
            near = [self._search.nearest(row.disc.centre) for row in unsettled if row.disc]
            # A trial on these entries alone shows whether it is worth proving the whole table again.
            trial, failures = self._prove(
                [seed for seed in self._seeds if seed in near], start + extra, False
            )
            if trial is None:
                break
            again = attrs.evolve(self._task, entries=[row.entry for row in unsettled]).judge(
                trial, self._guide
            )
            if any(
                new.parts and new.parts != old.parts
                for new, old in zip(again.entries, unsettled, strict=True)
            ):
                finer = self._judged(start + extra)
                if _count(finer.certificate) >= _count(audit.certificate):
                    audit, digits = finer, start + extra
            if failures:
                break
        return audit, digits

    def _ordered(self, audit: OperatorAudit, digits: int) -> OperatorAudit:
        """A proof corrects the later estimates too, and so may put further rows in doubt."""
        plain, problems = audit.certificate, audit.problems
        if self._complete and not audit.numbering.is_proved:
            return audit  # the order has been tried already
        asked: set[int] = set()
        while plain is not None:
            doubtful = {
                seed.index for disc in audit.numbering.in_doubt if (seed := self._search.nearest(disc.centre))
            }
            if doubtful <= asked:
                break
            asked |= doubtful
            reached = math.inf if self._complete else max(asked)
            seeds = [
                seed
                for seed in self._search.seeds
                if (seed in self._seeds and seed.index <= reached)
                or any(abs(seed.index - index) <= NEIGHBOURS for index in asked)
            ]
            indexed, failures = self._prove(sorted(seeds, key=lambda seed: seed.index), digits, True)
            audit = self._task.judge(_joined(indexed, plain), self._guide, problems)
            if any(row.has_doubtful_number for row in audit.entries) and failures:
                return attrs.evolve(audit, problems=list(dict.fromkeys([*problems, *failures])))
        return audit

    def _prove(
        self, seeds: Sequence[Seed], digits: int, complete: bool
    ) -> tuple[Certificate | None, list[str]]:
        if not seeds:
            return None, []
        request = Request(self._task.operator, min(digits, LARGEST_DIGITS))
        targets = [Target(seed, tuple(seed.indices)) for seed in seeds]
        try:
            return certify_targets(request, targets, complete, self._runner), []
        except NotCertifiedError as error:
            return error.certificate, str(error).splitlines()


def _count(certificate: Certificate | None) -> int:
    return sum(value.multiplicity for value in certificate.eigenvalues) if certificate else 0


def _joined(indexed: Certificate | None, plain: Certificate) -> Certificate:
    """One certificate with the proved order, and with the claims of the plain one that this does not cover."""
    if indexed is None or indexed.document.order is None:
        return plain
    covered = distinct_discs(indexed)
    further = [
        plain.document.claims[disc.number - 1] | {"index": None}
        for disc in distinct_discs(plain)
        if not any(disc.meets(other.centre, other.radius) for other in covered)
    ]
    if not further:
        return indexed
    document = indexed.document
    joined = assemble(document.statement, [*document.claims, *further], document.order)
    return plain if joined.is_refused else joined
