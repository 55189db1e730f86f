"""Prove that eigenvalues collide in a Jordan block."""

from typing import Unpack

from certify.api.shared import File, deliver
from certify.api.varying import one_point, read_scan, read_span
from certify.core.errors import InputError
from certify.core.notes import noted
from certify.core.options import option
from certify.core.threads import exclusive
from certify.prove.critical.exceptional_point import certify_exceptional_point
from certify.prove.critical.scan import Span
from certify.readers.description import Description, OperatorOptions
from certify.results.certificate import Certificate


@noted
@exclusive
def exceptional_point(
    source: object,
    *,
    vary: object,
    between: object = None,
    start: object = None,
    near: object,
    digits: int | None = None,
    output: File | None = None,
    **stated: Unpack[OperatorOptions],
) -> Certificate:
    """Enclose a value of the parameter `vary` at which eigenvalues meet in a Jordan block.

    Search within `between=(a, b)`, or from the first guess `start`, which may be complex. The claim is an
    interval where a symmetry proves the parameter real, and elsewhere a disc in the complex plane.
    """
    if (between is None) == (start is None):
        raise InputError(f"give either {option('between')} or {option('start')}")
    span = read_span(between) if start is None else Span.around(one_point(start, "start", "a first guess"))
    scan, places = read_scan(Description(source, **stated), vary, span, digits)
    z = complex(one_point(near, "near", "about where the two eigenvalues meet"))
    return deliver(lambda: certify_exceptional_point(scan, z, places), output, source)
