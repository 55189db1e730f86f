"""Prove that two eigenvalues collide in a Jordan block."""

from typing import Unpack

from certify.api.shared import File, deliver, request_for
from certify.core.errors import InputError
from certify.core.formula.parameters import FreeParameter
from certify.core.options import option
from certify.core.threads import exclusive
from certify.prove.exceptional_point import certify_exceptional_point
from certify.readers.description import Description, OperatorOptions
from certify.readers.selection import read_points, read_real
from certify.readers.values import as_text, as_tuple
from certify.results.certificate import Certificate

DEFAULT_DIGITS = 20


@exclusive
def exceptional_point(
    source: object,
    *,
    vary: object,
    between: object,
    near: object,
    digits: int | None = None,
    output: File | None = None,
    **stated: Unpack[OperatorOptions],
) -> Certificate:
    """Enclose a value of the parameter `vary`, within `between=(a, b)`, at which two eigenvalues meet."""
    low, high = sorted(read_real(end, "between") for end in as_tuple(between, "between", "A B"))
    if low == high:
        raise InputError(f"{option('between')} needs two different values")
    free, description = FreeParameter.named(as_text(vary), low, high), Description(source, **stated)
    if free.name in description.parameters:
        raise InputError(f"{free.name} varies, so {option('parameters')} cannot set it")
    request = request_for(description.problem(free=free), DEFAULT_DIGITS if digits is None else digits)
    points = read_points(near)
    if len(points) != 1:
        raise InputError(f"{option('near')} takes one point, about where the two eigenvalues meet")

    def make() -> Certificate:
        return certify_exceptional_point(request.operator, complex(points[0]), request.digits)

    return deliver(make, output, source)
