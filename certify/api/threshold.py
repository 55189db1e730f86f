"""Prove that a part of an eigenvalue passes a level."""

from typing import Literal, Unpack

from certify.api.shared import File, deliver
from certify.api.varying import one_point, read_scan, read_span
from certify.core.errors import InputError
from certify.core.notes import noted
from certify.core.options import option
from certify.core.runners import Runner
from certify.core.threads import exclusive
from certify.prove.critical.crossing import Level
from certify.prove.critical.threshold import certify_threshold
from certify.readers.description import Description, OperatorOptions
from certify.readers.selection import read_real
from certify.results.certificate import Certificate


@noted
@exclusive
def threshold(
    source: object,
    *,
    vary: object,
    between: object,
    near: object,
    part: Literal["real", "imaginary"],
    level: object = 0,
    complete: bool = False,
    digits: int | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: bool = True,
    output: File | None = None,
    **stated: Unpack[OperatorOptions],
) -> Certificate:
    """Enclose a value of `vary`, within `between=(a, b)`, at which a part of a simple eigenvalue is `level`.

    With `complete=True` it also proves that every other mode then decays, which means that it comes later in the order.
    It is not claimed that this is the first such value.
    """
    if part not in ("real", "imaginary"):
        raise InputError(f"{option('part')} must be real or imaginary")
    span, crossed = read_span(between), Level(part, read_real(level, "level"))
    if not span.is_real:
        raise InputError(f"{option('between')} needs two real numbers")
    scan, places = read_scan(Description(source, **stated), vary, span, digits, complete)
    z = complex(one_point(near, "near", "about where the eigenvalue is"))

    def make() -> Certificate:
        with Runner(jobs, scheduler, progress) as runner:
            return certify_threshold(scan, z, crossed, places, complete, runner)

    return deliver(make, output, source)
