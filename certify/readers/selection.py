"""Indices, points and regions, as a user writes them."""

import math
import operator as builtin
import re
from collections.abc import Iterable

from certify.core.errors import InputError
from certify.core.formula.reading import parse_constant
from certify.core.numbers import Gaussian, Rational, log2
from certify.core.options import option
from certify.core.regions import Disc, Rectangle, Region, Side, Unbounded, rectangle_of
from certify.readers.values import as_list, as_text, as_tuple

LARGEST_INDEX = 20_000
INFINITY = re.compile(r"\s*([-−–+]?)\s*(?:inf|infinity|infty|oo|∞)\s*", re.IGNORECASE)


def read_indices(index: int | str | Iterable[int]) -> list[int]:
    """Rising indices from 7, "1-10,100" or range(1, 11)."""
    spans: Iterable[tuple[int, int]]
    if isinstance(index, str):
        parts = [
            re.fullmatch(r"\s*([0-9]{1,9})\s*(?:(?:[-–−]|\.\.)\s*([0-9]{1,9})\s*)?", part)
            for part in index.split(",")
        ]
        if not all(parts):
            raise InputError(f"cannot read the indices {index[:40]!r}: write them as 1-10,100")
        spans = [(int(part[1]), int(part[2] or part[1])) for part in parts if part]
    else:
        spans = ((builtin.index(i),) * 2 for i in (index if isinstance(index, Iterable) else [index]))
    found: set[int] = set()
    for first, last in spans:
        if first > last:
            raise InputError(f"the range {first}-{last} runs backwards")
        if first < 1 or last > LARGEST_INDEX:
            raise InputError(f"indices count from 1, and are limited to {LARGEST_INDEX}")
        found.update(range(first, last + 1))
    if not found:
        raise InputError("no index was given")
    return sorted(found)


def read_points(near: object) -> list[Gaussian]:
    points = [parse_constant(as_text(value)) for value in as_list(near)]
    if any(log2(abs(z.re) + abs(z.im)) > 500 for z in points):
        raise InputError("a point to search near is larger than 1e150")
    return points


def ranges(indices: Iterable[int]) -> str:
    """The inverse of `read_indices`."""
    spans: list[list[int]] = []
    for index in indices:
        if spans and spans[-1][1] == index - 1:
            spans[-1][1] = index
        else:
            spans.append([index, index])
    return ",".join(str(first) if first == last else f"{first}-{last}" for first, last in spans)


def read_rectangle(edges: object, name: str) -> Rectangle:
    """Here and below, `name` is the option that gave the value."""
    if isinstance(box := read_sides(edges, name), Unbounded):
        raise InputError(f"{option(name)}: each side must be finite")
    return box


def read_sides(edges: object, name: str) -> Rectangle | Unbounded:
    box = rectangle_of(*(_read_side(edge, name) for edge in as_tuple(edges, name, "RE0 RE1 IM0 IM1")))
    if box.left > box.right or box.bottom > box.top:
        raise InputError(f"{option(name)} takes RE0 RE1 IM0 IM1 with RE0 <= RE1 and IM0 <= IM1")
    if math.inf in (box.left, box.bottom) or -math.inf in (box.right, box.top):
        raise InputError(f"{option(name)}: only RE0 and IM0 can be -inf, and only RE1 and IM1 can be inf")
    return box


def _read_side(value: object, name: str) -> Side:
    if infinity := INFINITY.fullmatch(str(value)):
        return math.inf if infinity[1] in ("", "+") else -math.inf
    return read_real(value, name)


def read_disc(given: object, name: str) -> Disc:
    centre, radius = as_tuple(given, name, "CENTRE RADIUS")
    disc = Disc(read_points([centre])[0], read_real(radius, name))
    if disc.radius <= 0:
        raise InputError(f"{option(name)}: the radius must be positive")
    return disc


def read_region(rectangle: object, disc: object) -> Region:
    if (rectangle is None) == (disc is None):
        raise InputError(f"give either {option('rectangle')} or {option('disc')}")
    return read_sides(rectangle, "rectangle") if disc is None else read_disc(disc, "disc")


def read_real(value: object, name: str) -> Rational:
    [number] = read_points([value])
    if number.im:
        raise InputError(f"{option(name)}: {str(value).strip()[:40]} is not a real number")
    return number.re
