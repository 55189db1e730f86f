"""Judge the entries of one operator by one certificate."""

from collections.abc import Sequence

import attrs

from certify.auditing.guides import Guide
from certify.auditing.numbering import Numbering, NumberingCheck, places_by_index, usual_start
from certify.auditing.pairing import find_choices, judge_entries
from certify.auditing.spectrum import ProvedSpectrum
from certify.auditing.verdicts import JudgedEntry
from certify.core.problem import Problem
from certify.readers.tables.entries import Entry
from certify.results.caveats import notes_on
from certify.results.certificate import Certificate
from certify.results.discs import Convention, distinct_discs


@attrs.frozen
class OperatorAudit:
    """The verdicts on the entries that belong to one operator."""

    certificate: Certificate | None
    entries: Sequence[JudgedEntry]
    numbering: Numbering
    problems: Sequence[str] = ()  # what was asked for and could not be proved
    notes: Sequence[str] = ()  # for a reader who may mean another problem by the same formula
    parameters: tuple[tuple[str, str], ...] = ()  # the values that the table gives


@attrs.frozen
class AuditTask:
    entries: Sequence[Entry]
    operator: Problem
    convention: Convention
    counts_from: int | None

    def judge(
        self, certificate: Certificate | None, guide: Guide, problems: Sequence[str] = ()
    ) -> OperatorAudit:
        discs = distinct_discs(certificate) if certificate else []
        spectrum = ProvedSpectrum(discs, self.operator, self.convention)
        indices = guide.indices(spectrum)
        places, labels = places_by_index(spectrum, indices), [entry.label for entry in self.entries]
        start = self.counts_from
        if start is None:
            start = usual_start([label for label in labels if label is not None])
        favourites = [None if label is None else places.get(label + 1 - start) for label in labels]
        choices = find_choices(self.entries, favourites, spectrum, guide)
        judged = judge_entries(self.entries, choices, favourites, spectrum)
        checked, numbering = NumberingCheck(judged, choices, spectrum, indices).run(self.counts_from)
        notes = notes_on(self.operator, certificate)
        return OperatorAudit(certificate, checked, numbering, problems, notes)
