"""Judge the digits of a published table."""

from typing import Any, Unpack

from certify.api.keeping import keeping_work
from certify.api.shared import File
from certify.auditing.run import Audit, audit_table
from certify.auditing.swept import read_proofs
from certify.core.errors import InputError
from certify.core.notes import noted
from certify.core.options import option, switch
from certify.core.threads import exclusive
from certify.readers.description import Description, OperatorOptions
from certify.readers.tables.hints import TableOptions, read_hints
from certify.results.certificate import Certificate
from certify.sweeping.result import Sweep


class AuditOptions(OperatorOptions, TableOptions, total=False):
    """What states the operator, and what settles an ambiguous table."""


@noted
@exclusive
def audit(
    table: object,
    operator: object = None,
    *,
    certificate: Certificate | Sweep | File | None = None,
    scale: object = 1,
    shift: object = 0,
    count_from: int | None = None,
    complete: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: bool = True,
    output: File | None = None,
    **options: Unpack[AuditOptions],
) -> Audit:
    """Judge a table that prints scale·λ + shift, by an operator's eigenvalues or by a certificate alone.

    The table is a file, its text, or a list of entries. Give entries as strings, since a float drops final zeros.
    """
    if (operator is None) == (certificate is None):
        raise InputError(f"give either {option('operator')} or {option('certificate')}")
    layout = {name: value for name, value in options.items() if name in TableOptions.__annotations__}
    stated: dict[str, Any] = {name: value for name, value in options.items() if name not in layout}
    if unknown := stated.keys() - OperatorOptions.__annotations__:
        raise TypeError(f"audit() got an unexpected keyword argument {min(unknown)!r}")
    if certificate is not None and (any(stated.values()) or complete or output):
        raise InputError(
            f"{option('parameters')}, {option('on')}, {option('order')}, {switch('complete')} and "
            f"{option('output')} need {option('operator')}: a certificate is taken as it is"
        )
    if isinstance(certificate, Sweep):
        certificate = certificate.folder
    with keeping_work(output):
        return audit_table(
            table,
            Description(operator, **stated) if certificate is None else read_proofs(certificate),
            scale=scale,
            shift=shift,
            hints=read_hints(layout),
            count_from=count_from,
            complete=complete,
            output=output,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
        )
