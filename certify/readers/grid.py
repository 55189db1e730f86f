"""A grid of points in the complex plane."""

from certify.core.errors import InputError
from certify.core.numbers import Gaussian, Rational
from certify.core.options import option
from certify.readers.selection import read_rectangle
from certify.readers.values import as_tuple

DEFAULT_POINTS = (11, 11)
LARGEST_POINTS = 10_000


def read_grid(edges: object, points: object) -> list[Gaussian]:
    """Row by row from the lowest, each from left to right."""
    box = read_rectangle(edges, "grid")
    counts = DEFAULT_POINTS if points is None else as_tuple(points, "points", "NX NY")
    across, up = (int(count) if str(count).isdecimal() else 0 for count in counts)
    if not 1 <= across * up <= LARGEST_POINTS:
        raise InputError(f"{option('points')}: a grid has from 1 to {LARGEST_POINTS} points")
    columns = _spaced(box.left, box.right, across)
    return [Gaussian(re, im) for im in _spaced(box.bottom, box.top, up) for re in columns]


def _spaced(low: Rational, high: Rational, count: int) -> list[Rational]:
    return [low + (high - low) * k / (count - 1) for k in range(count)] if count > 1 else [(low + high) / 2]
