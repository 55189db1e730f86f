"""What `threshold` and `exceptional_point` read from their arguments."""

from certify.api.shared import request_for
from certify.core.errors import InputError
from certify.core.formula.parameters import FreeParameter
from certify.core.numbers import Gaussian
from certify.core.options import option
from certify.prove.critical.scan import Scan, Span
from certify.readers.description import Description
from certify.readers.selection import read_points
from certify.readers.values import as_text, as_tuple

DEFAULT_DIGITS = 20


def one_point(value: object, name: str, meaning: str) -> Gaussian:
    points = read_points(value)
    if len(points) != 1:
        raise InputError(f"{option(name)} takes one point, {meaning}")
    return points[0]


def read_span(between: object) -> Span:
    ends = (one_point([end], "between", "at each end") for end in as_tuple(between, "between", "A B"))
    first, last = sorted(ends, key=lambda end: (end.re, end.im))
    if first == last:
        raise InputError(f"{option('between')} needs two different values")
    return Span(first, last)


def read_scan(
    description: Description, vary: object, span: Span, digits: int | None, complete: bool = False
) -> tuple[Scan, int]:
    # The readers test the operator at real values, so they get one that is like those of a complex range.
    middle = span.first + span.last
    stand_in = (middle.re or abs(middle.im)) / 2
    ends = (span.first.re, span.last.re) if span.is_real else (stand_in, stand_in)
    free = FreeParameter.named(as_text(vary), *ends)
    if free.name in description.parameters:
        raise InputError(f"{free.name} varies, so {option('parameters')} cannot set it")
    problem = description.problem(free=free)
    request = request_for(
        problem.for_unbounded_census() if complete else problem, DEFAULT_DIGITS if digits is None else digits
    )
    return Scan.of(request, span), request.digits
