"""An audit from end to end: read the table, prove the eigenvalues that it means, and judge it."""

import os
from collections.abc import Sequence
from pathlib import Path

import attrs

from certify.auditing.guides import CertificateGuide
from certify.auditing.json_report import to_json
from certify.auditing.judging import AuditTask, OperatorAudit
from certify.auditing.outcome import TableAudit
from certify.auditing.parameters import (
    USUAL_PARAMETERS,
    ParameterGroup,
    all_parameters,
    describe,
    group_by_parameters,
)
from certify.auditing.proving import AuditProver
from certify.auditing.report import to_text
from certify.auditing.saving import save_certificates
from certify.auditing.swept import Swept
from certify.auditing.verdicts import JudgedEntry
from certify.core.errors import InputError
from certify.core.files import check_output
from certify.core.notes import distinct
from certify.core.numbers import Json
from certify.core.options import option
from certify.core.problem import Problem
from certify.core.runners import Runner
from certify.readers.description import Description
from certify.readers.selection import read_points
from certify.readers.source import TomlText, as_path, parameter_names
from certify.readers.tables.entries import Table
from certify.readers.tables.given import read_given_table, table_file
from certify.readers.tables.rows import Hints
from certify.results.certificate import Certificate
from certify.results.discs import Convention


@attrs.frozen(repr=False)
class Audit:
    """The verdict on each entry of a table. It prints as the command's report."""

    details: TableAudit
    needs_proved_indices: bool

    @property
    def is_right(self) -> bool:
        """Whether every entry is right."""
        return self.details.is_right

    @property
    def exit_code(self) -> int:
        lacks_indices = self.needs_proved_indices and not self.details.has_proved_indices
        return 0 if self.is_right and not lacks_indices else 1

    @property
    def certificates(self) -> tuple[Certificate, ...]:
        """One for each operator about which something was proved."""
        return tuple(part.certificate for part in self.details.operators if part.certificate)

    @property
    def notes(self) -> tuple[str, ...]:
        """On how the operator was read, and on what the claims leave out."""
        return tuple(distinct(note for part in self.details.operators for note in part.notes))

    def to_text(self) -> str:
        return to_text(self.details)

    def to_json(self) -> Json:
        return to_json(self.details)

    def __repr__(self) -> str:
        return self.to_text()


def audit_table(
    table: object,
    truth: Description | Certificate | Swept,
    *,
    scale: object = 1,
    shift: object = 0,
    hints: Hints | None = None,
    count_from: int | None = None,
    complete: bool = False,
    output: str | os.PathLike[str] | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: bool = True,
) -> Audit:
    """Judge a table that prints scale·λ + shift, by an operator's eigenvalues or by a certificate alone."""
    if count_from not in (None, 0, 1):
        raise InputError("a table counts from 0 or from 1")
    convention, hints = Convention(*read_points([scale, shift])), hints or Hints()
    if isinstance(truth, Certificate):
        read = read_given_table(table, hints, USUAL_PARAMETERS)
        return Audit(_by_certificate(read, truth, convention, count_from), complete)
    if isinstance(truth, Swept):
        read = read_given_table(table, hints, truth.parameter_names())
        return Audit(_by_sweep(read, truth, convention, count_from), complete)

    if output is not None:
        check_output(Path(output), [table_file(table), as_path(truth.source)])
    read = read_given_table(table, hints, parameter_names(truth.source))
    groups = group_by_parameters(read.entries)
    # Every operator is read before any is proved, so that a bad value does not end a long run.
    tasks = [
        AuditTask([read.entries[row] for row in group.rows], stated, convention, count_from)
        for group in groups
        for stated in [_read_operator(truth, group)]
    ]
    with Runner(jobs, scheduler, progress) as runner:
        audits = _prove_each(tasks, complete, runner)
    parts, rows = _in_table_order(audits, groups)
    files = [] if output is None else save_certificates([part.certificate for part in parts], Path(output))
    is_named = isinstance(truth.source, str | os.PathLike) and not isinstance(truth.source, TomlText)
    source = str(truth.source) if is_named else "the given operator"
    details = TableAudit(read, convention, parts, rows, source, files)
    return Audit(details, complete)


def _in_table_order(
    audits: Sequence[OperatorAudit], groups: Sequence[ParameterGroup]
) -> tuple[list[OperatorAudit], list[tuple[OperatorAudit, JudgedEntry]]]:
    """The audit of each group, and the verdict on each entry with the audit that it belongs to."""
    parts = [
        attrs.evolve(audit, parameters=group.stated) for audit, group in zip(audits, groups, strict=True)
    ]
    rows = {
        row: (part, judged)
        for part, group in zip(parts, groups, strict=True)
        for row, judged in zip(group.rows, part.entries, strict=True)
    }
    return parts, [rows[row] for row in sorted(rows)]


def _read_operator(description: Description, group: ParameterGroup) -> Problem:
    values = all_parameters(group.stated, description.parameters)
    try:
        return description.problem(values)
    except InputError as error:
        if not group.stated:
            raise
        raise InputError(f"for {describe(group.stated)}: {error}") from None


def _prove_each(tasks: Sequence[AuditTask], complete: bool, runner: Runner) -> list[OperatorAudit]:
    """A table counts in one way throughout. The entries with its least number go first, and show which."""

    def least_label(place: int) -> float:
        return min(float("inf") if entry.label is None else entry.label for entry in tasks[place].entries)

    audits, counts_from = {}, tasks[0].counts_from
    for place in sorted(range(len(tasks)), key=least_label):
        task = attrs.evolve(tasks[place], counts_from=counts_from)
        audits[place] = AuditProver(task, complete, runner).run()
        if counts_from is None:
            counts_from = audits[place].numbering.counts_from
    return [audits[place] for place in range(len(tasks))]


def _by_certificate(
    table: Table, certificate: Certificate, convention: Convention, counts_from: int | None
) -> TableAudit:
    if not certificate.eigenvalues:
        raise InputError("the certificate has no claim about an eigenvalue")
    if entry := next((entry for entry in table.entries if entry.parameters), None):
        raise InputError(
            f"line {entry.line} is for {describe(entry.parameters)}, and a certificate does not record "
            f"the values of parameters: give {option('operator')}"
        )
    task = AuditTask(table.entries, certificate.operator, convention, counts_from)
    part = task.judge(certificate, CertificateGuide())
    return TableAudit(table, convention, [part], [(part, row) for row in part.entries], None)


def _by_sweep(table: Table, sweep: Swept, convention: Convention, counts_from: int | None) -> TableAudit:
    groups, audits = group_by_parameters(table.entries), []
    for group in groups:
        certificate, entries = sweep.certificate_at(group.stated), [table.entries[row] for row in group.rows]
        task = AuditTask(entries, certificate.operator, convention, counts_from)
        audits.append(task.judge(certificate, CertificateGuide()))
    return TableAudit(table, convention, *_in_table_order(audits, groups), None)
