"""The points of a sweep. Their values are exact, and the first parameter varies fastest."""

import math
import re
from collections.abc import Mapping

import attrs
from gmpy2 import mpq

from certify.core.errors import InputError
from certify.core.formula.names import plain_name
from certify.core.formula.reading import parse
from certify.core.formula.values import evaluate
from certify.core.numbers import Gaussian, precision, text
from certify.core.options import option
from certify.readers.values import as_list, as_text

LARGEST_GRID = 100_000


@attrs.frozen
class Axis:
    name: str
    values: tuple[str, ...]


@attrs.frozen
class Grid:
    """Its points are numbered from 0."""

    axes: tuple[Axis, ...]

    def __attrs_post_init__(self) -> None:
        if (size := math.prod(len(axis.values) for axis in self.axes)) > LARGEST_GRID:
            raise InputError(f"the grid has {size} points, and the limit is {LARGEST_GRID}")

    def __len__(self) -> int:
        return math.prod(len(axis.values) for axis in self.axes)

    def values(self, point: int) -> dict[str, str]:
        values = {}
        for axis in self.axes:
            point, place = divmod(point, len(axis.values))
            values[axis.name] = axis.values[place]
        return values

    def describe(self, point: int) -> str:
        return ", ".join(f"{name}={value}" for name, value in self.values(point).items())

    def before(self, point: int) -> int:
        """The neighbour that a point is reached from: one step back along the first axis that has room."""
        stride = 1
        for axis in self.axes:
            if point // stride % len(axis.values):
                return point - stride
            stride *= len(axis.values)
        return -1

    def position(self, point: int) -> list[float]:
        return list(map(approximate, self.values(point).values()))


def approximate(value: str) -> float:
    with precision(53):
        return float(evaluate(parse(value), 0, 0).real)


def read_axes(vary: object) -> Grid:
    """From assignments as the command takes them, or from a mapping of names to values or to such text."""
    if isinstance(vary, Mapping):
        vary = [f"{as_text(name)}={','.join(map(as_text, as_list(values)))}" for name, values in vary.items()]
    if not (assignments := as_list(vary)):
        raise InputError(f"{option('vary')} needs a parameter and its values")
    return Grid(tuple(read_axis(str(assignment)) for assignment in assignments))


def read_axis(assignment: str) -> Axis:
    """NAME=FIRST:LAST:COUNT with both ends included, NAME=A,B,C, or a list of both kinds."""
    name, sign, parts = assignment.partition("=")
    try:
        if not sign or not parts.strip():
            raise InputError("write it as NAME=FIRST:LAST:COUNT or NAME=A,B,C")
        values: list[str] = []
        for part in parts.split(","):
            values += _spaced(part) if ":" in part else [_written(part)]
            if len(values) > LARGEST_GRID:
                raise InputError(f"a grid is limited to {LARGEST_GRID} points")
        if len(set(values)) < len(values):
            raise InputError("a value is repeated")
    except InputError as error:
        raise InputError(f"{option('vary', assignment.strip()[:40])}: {error}") from None
    return Axis(plain_name(name.strip()), tuple(values))


def _spaced(span: str) -> list[str]:
    *ends, count = span.split(":")
    if len(ends) != 2 or not re.fullmatch(r"\s*[0-9]{1,9}\s*", count) or not 2 <= int(count) <= LARGEST_GRID:
        raise InputError(f"write a range as FIRST:LAST:COUNT, with a count of 2 to {LARGEST_GRID} points")
    first, last = map(_written, ends)
    shares = [mpq(k, int(count) - 1) for k in range(1, int(count) - 1)]
    low, high = parse(first), parse(last)
    if isinstance(low, Gaussian) and isinstance(high, Gaussian):
        return [first, *(text(low.re + share * (high.re - low.re)) for share in shares), last]
    return [first, *(f"{1 - share}*({first})+{share}*({last})" for share in shares), last]


def _written(value: str) -> str:
    """A rational in one spelling, so that 0.50 and 1/2 make the same sweep. Other constants stay formulas."""
    constant = parse(value)
    with precision(53):
        number = complex(evaluate(constant, 0, 0))
    if number.imag or not math.isfinite(number.real):
        raise InputError(f"{value.strip()[:40]} is not a real number below 1e308")
    return text(constant.re) if isinstance(constant, Gaussian) else " ".join(value.split())
