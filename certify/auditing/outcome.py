"""All that an audit found, from which its report is written."""

from collections.abc import Sequence
from pathlib import Path

import attrs

from certify.auditing.judging import OperatorAudit
from certify.auditing.verdicts import JudgedEntry
from certify.readers.tables.entries import Table
from certify.results.discs import Convention


@attrs.frozen(repr=False)
class TableAudit:
    table: Table
    convention: Convention
    operators: Sequence[OperatorAudit]  # one for each set of values that the table gives the parameters
    rows: Sequence[tuple[OperatorAudit, JudgedEntry]]  # in the table's order
    source: str | None  # the operator as the user named it; None for an audit by a certificate
    files: Sequence[Path | None] = ()  # where each operator's certificate is saved, if that was asked

    @property
    def is_right(self) -> bool:
        return all(row.is_right for _, row in self.rows)

    @property
    def has_proved_indices(self) -> bool:
        return all(part.numbering.is_proved for part in self.operators)
