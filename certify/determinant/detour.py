"""A path that leaves the real axis, so that discs near a critical layer can be wide (SPEC 8.24)."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import groupby, pairwise
from typing import Any

import attrs
import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from certify.core.formula.values import evaluate_array
from certify.core.numbers import dyadic
from certify.determinant.boundary import summed
from certify.determinant.path import Detour, Path

Points = NDArray[Any]
Critical = Callable[
    [Points], Points
]  # at each x, the eigenvalue for which the leading coefficient vanishes there

SAMPLES = 801
RAY_REACH = 1e4
CROWDED = 4  # a region needs a detour if it is so many times wider than its distance from the critical values
MOVING = 0.005  # of their range: the detour spans the part of the path on which they change by more
SHIFT = 0.4  # of their range, by which it moves them at most
DEPTHS = np.geomspace(1e-3, 1, 61)  # of the length of a bend
MOST_BENDS = 8


@lru_cache(maxsize=8)
def cheapest_path(path: Path, corners: tuple[complex, ...]) -> Path:
    """For discs that cover this polygon. It is the path itself, unless a critical layer crowds them."""
    problem = path.problem
    lines = np.array([[complex(z) for z in path.line(span, mpq(span), mpq(span + 1))] for span in path.spans])
    is_real = not lines.imag.any() and (lines[:, 1].real > 0).all()
    if len(problem.pieces) > 1 or problem.is_rewritten or not is_real or not (critical := _critical(path)):
        return path
    x, rim = (
        _samples(path),
        np.concatenate([np.linspace(a, b, 64) for a, b in pairwise((*corners, corners[0]))]),
    )
    with np.errstate(all="ignore"):
        x = x[np.isfinite(critical(x))]
        gaps = rim[:, None] - critical(x)
        gap = gaps.flat[np.argmin(abs(gaps))]
        if not 0 < CROWDED * abs(gap) < abs(rim - rim[0]).max():
            return path
        points = list(dict.fromkeys(_bends(critical, x.real, gap / abs(gap))))
        if not 0 < len(points) <= 3 * MOST_BENDS + 1:
            return path
        swept = critical(np.concatenate([_box(a, b) for a, b in pairwise(points)]))
        if not abs(rim[:, None] - swept).min() > 0.9 * abs(gap):
            return path
    unit = min(b.real - a.real for a, b in pairwise(points)) / 64
    exact = tuple(dyadic(point, unit) for point in points)
    first, last = (
        [problem.corners[-side]] if end.direction is None else [] for side, end in enumerate(path.ends)
    )
    return Path(attrs.evolve(problem, corners=(*first, *exact, *last)), Detour(exact, problem))


def _critical(path: Path) -> Critical | None:
    constants = {name: complex(value) for name, value in path.constants().items()}
    for j, (terms, order) in enumerate(zip(path.problem.pieces[0], path.problem.orders, strict=True)):
        if max((term.power for term in terms if term[:2] == (j, order)), default=0) == 1:
            fixed, factor = (summed(terms, j, order, power) for power in (0, 1))
            return lambda x: (
                -evaluate_array(fixed, {**constants, "x": x}) / evaluate_array(factor, {**constants, "x": x})
            )
    return None


def _samples(path: Path) -> Points:
    """Of x, short of each finite end."""
    first, last = (
        complex(path.line(span, mpq(corner), mpq(corner))[0])
        for span, corner in ((0, 0), (path.spans[-1], path.last))
    )
    ray = np.sinh(np.linspace(0, np.arcsinh(100 * RAY_REACH), SAMPLES)[1:]) / 100
    left, right = (end.direction is not None for end in path.ends)
    inner = np.linspace(first, last, SAMPLES)[(not left) : SAMPLES - (not right)]
    return np.unique(np.concatenate([first - ray[: SAMPLES * left], inner, last + ray[: SAMPLES * right]]))


def _bends(critical: Critical, x: NDArray[np.float64], towards: complex) -> Iterator[complex]:
    """One for each stretch on which the critical value moves one way. It takes that value away from the region."""
    values = critical(x + 0j)
    size = np.ptp(values.real) + np.ptp(values.imag)
    travelled = np.cumsum(abs(np.diff(values)))
    moving = np.flatnonzero((MOVING * size < travelled) & (travelled < travelled[-1] - MOVING * size))
    sides = -np.sign((1j * np.diff(values) / towards).real.round(14))
    for side, group in groupby(moving, key=lambda k: sides[k]):
        run = list(group)
        start, stop = x[run[0]], x[run[-1] + 1]
        if side and (depth := _depth(critical, x[run], side * (stop - start) * DEPTHS, towards, size)):
            rise = min(abs(depth), (stop - start) / 3)
            yield from (
                complex(start),
                complex(start + rise, depth),
                complex(stop - rise, depth),
                complex(stop),
            )


def _depth(
    critical: Critical, x: NDArray[np.float64], depths: NDArray[np.float64], towards: complex, size: float
) -> float:
    """The last at which the critical values still move away, and have not moved far."""
    shifts = (critical(x + 1j * depths[:, None]) - critical(x + 0j)) / towards
    is_better = np.diff(shifts.real.mean(axis=1), prepend=0) < 0
    serving = depths[np.cumprod(is_better & (abs(shifts).max(axis=1) < SHIFT * size), dtype=bool)]
    return float(serving[-1]) if len(serving) else 0


def _box(a: complex, b: complex) -> Points:
    heights = np.linspace(min(a.imag, b.imag, 0), max(a.imag, b.imag, 0), 8)
    return np.ravel(np.linspace(a.real, b.real, 64)[:, None] + 1j * heights)
