"""Find the eigenvalues of μp² + V for a real V, whose wells may be deep, unequal and far apart.

All is measured from the bottom of the lowest well, which is kept exactly, so a huge depth costs no accuracy.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import attrs
import numpy as np
from gmpy2 import mpfr, mpq
from numpy.polynomial import legendre, polynomial
from numpy.typing import NDArray

from certify.core.estimates import Seed, group_estimates, select_seeds
from certify.core.numbers import Gaussian, Number, Rational, log2, precision
from certify.core.order import REAL_PART
from certify.core.polynomial import PolynomialPotential
from certify.core.search import seeds_of

Reals = NDArray[np.float64]

LARGEST_GRID = 1500  # points; beyond them the Bohr-Sommerfeld rule is good enough
MULTIPLET = 4  # so many levels on each side of a wanted one may be nearly equal to it, one from each well
DECAY = 20  # a grid ends where the highest mode has fallen by e to this power
EXTRA_LEVELS = 24  # a grid resolves so many more, since a low mode has momenta far past the classical ones
DENSITIES = (1.25, 1.5)  # points for each half of the shortest wavelength
NOISE = 1e-9  # of the spacing
RULE_ERROR = 2e-3  # of the spacing
WINDOW = 200  # estimates that are grouped at once
HALVINGS = 48
BOTTOM_BITS = 512  # coefficients span 200 bits, and so does a well's width against its place
NEWTON_STEPS = 200
NODES, WEIGHTS = legendre.leggauss(40)


@attrs.frozen(slots=False, eq=False)
class Wells:
    potential: PolynomialPotential
    _found: list[Seed] = attrs.field(factory=list, init=False)

    @cached_property
    def bottom(self) -> Rational:
        """Where V is least, to a small part of the width of that well."""
        values = [v.re for v in self.potential.coefficients]
        slopes = [k * v for k, v in enumerate(values)][1:]
        starts = polynomial.polyroots([float(v / slopes[-1]) for v in slopes]).real
        with precision(BOTTOM_BITS):
            places = [mpq(_polished(slopes, mpfr(start))) for start in starts.tolist()]
        place = min(places, key=lambda x: _value(values, x))
        moved = self.potential.about(Gaussian(place))
        width = min(-log2(v.re / self.potential.kinetic) / (k + 2) for k, v in enumerate(moved) if k and v)
        step = mpq(2) ** math.floor(width - 8)
        return (2 * place / step + 1) // 2 * step

    @cached_property
    def floor(self) -> Rational:
        return self.potential.about(Gaussian(self.bottom))[0].re

    @cached_property
    def _shape(self) -> Reals:
        """The coefficients of (V(bottom + y) − floor)/μ."""
        moved = self.potential.about(Gaussian(self.bottom))[1:]
        return np.array([0, *(float(v.re / self.potential.kinetic) for v in moved)])

    @cached_property
    def _turns(self) -> Reals:
        """The shape is monotone between these. The real part of a complex critical point does no harm."""
        return _distinct(np.append(polynomial.polyroots(polynomial.polyder(self._shape)).real, 0))

    def _height(self, y: Any) -> Any:
        return polynomial.polyval(y, self._shape)

    def seeds(self, indices: Sequence[int]) -> list[Seed]:
        if indices[-1] > self._known:
            self._found[:] = self._by_collocation(indices[-1]) or self._by_collocation(LARGEST_GRID // 6)
        later = [index for index in indices if index > self._known]
        seeds = [*self._found, *(seed for seed in self._by_rule(later) if seed.index > self._known)]
        return [self._restored(seed) for seed in select_seeds(seeds, indices)]

    def span(self, z: Number) -> tuple[Rational, Rational]:
        """The outermost turning points at the real part of z, or at the lowest level if that is higher."""
        level = float((mpq(z.real) - self.floor) / self.potential.kinetic)
        intervals = self._allowed(max(level, self._level_of(1)))
        return self.bottom + mpq(intervals[0][0]), self.bottom + mpq(intervals[-1][1])

    @property
    def _known(self) -> int:
        return self._found[-1].indices[-1] if self._found else 0

    def _restored(self, seed: Seed) -> Seed:
        mu = self.potential.kinetic
        value, separation = self.floor + mu * mpq(seed.value.real), float(mu) * seed.separation
        if (depth := log2(value) - log2(separation)) < 24:
            return attrs.evolve(seed, value=complex(value), separation=separation)
        with precision(53 + depth):
            return attrs.evolve(seed, value=mpfr(value), separation=separation)

    def _slopes(self, levels: Reals) -> list[tuple[Reals, Reals, Reals]]:
        """For each monotone piece from the left: its low end, its high end, and where it reaches each level."""
        top = polynomial.polysub(self._shape, [levels.max()])
        reach = 2 * max(np.abs(polynomial.polyroots(top)).max(), np.abs(self._turns).max())
        ends = np.array([sorted(pair, key=self._height) for pair in pairwise([-reach, *self._turns, reach])])
        low, high = ends[:, :1], ends[:, 1:]
        # A well may be far narrower than its piece, so it is the logarithm of the share that is halved.
        inner, outer = np.full((len(ends), len(levels)), -100.0), np.zeros((len(ends), len(levels)))
        for _ in range(HALVINGS):
            middle = (inner + outer) / 2
            is_below = self._height(low + (high - low) * np.exp(middle)) < levels
            inner, outer = np.where(is_below, middle, inner), np.where(is_below, outer, middle)
        return list(zip(low[:, 0], high[:, 0], low + (high - low) * np.exp(outer), strict=True))

    def _allowed(self, level: float) -> list[tuple[float, float]]:
        slopes = self._slopes(np.array([level]))
        pairs = (sorted((float(low), float(end[0]))) for low, _, end in slopes if self._height(low) < level)
        return [(a, b) for a, b in pairs]

    def _count(self, levels: Reals) -> Reals:
        """How many eigenvalues lie below each level, by the Bohr-Sommerfeld rule in each well."""
        total, action, shares = np.zeros(len(levels)), np.zeros(len(levels)), (NODES[:, None] + 1) / 2
        for low, high, end in self._slopes(levels):
            momenta = np.sqrt(np.maximum(0, levels - self._height(end + (low - end) * shares**2)))
            action += np.abs(end - low) * (WEIGHTS @ (shares * momenta))
            is_closed = (high > low) & (self._height(high) > levels)
            total, action = total + is_closed * np.floor(action / math.pi + 0.5), action * ~is_closed
        return total

    @cached_property
    def _ladder(self) -> tuple[Reals, Reals]:
        """Levels from below the ground state to far above it, each with its count."""
        unit = max(abs(c) ** (2 / (k + 2)) for k, c in enumerate(self._shape) if k > 1)
        levels = unit * 2.0 ** np.arange(-4, 60, 0.25)
        return levels, np.maximum.accumulate(self._count(levels))

    def _level_of(self, index: int) -> float:
        """A little above the eigenvalue."""
        levels, counts = self._ladder
        return float(levels[min(int(np.searchsorted(counts, index)), len(levels) - 1)])

    def _by_collocation(self, count: int) -> list[Seed]:
        """Sinc functions at two spacings, near the wells only. There are no seeds if that needs too many."""
        wanted = count + MULTIPLET
        if wanted > LARGEST_GRID:
            return []
        level, resolved = self._level_of(wanted + 1), self._level_of(wanted + EXTRA_LEVELS)
        spacings = [math.pi / math.sqrt(resolved) / density for density in DENSITIES]
        grids = [self._grid(level, spacing) for spacing in spacings]
        if not wanted <= len(grids[0]) <= len(grids[1]) <= LARGEST_GRID:
            return []
        coarse, fine = (self._eigenvalues(*pair)[:wanted] for pair in zip(grids, spacings, strict=True))
        errors = np.abs(coarse - fine) + NOISE * level / wanted + 1e-15 * self._rounding(level)
        return seeds_of(list(zip(map(complex, fine), errors.tolist(), strict=True)), REAL_PART)

    def _rounding(self, level: float) -> float:
        """The terms of V cancel in a distant well."""
        return float(polynomial.polyval(np.abs(self._allowed(level)).max(), np.abs(self._shape)))

    def _grid(self, level: float, spacing: float) -> Reals:
        steps, points = np.arange(LARGEST_GRID), []
        for a, b in self._allowed(level):
            first, last = np.floor(a / spacing), np.ceil(b / spacing)
            points.append(first + np.arange(min(last - first, LARGEST_GRID + 1)))
            for beyond in (first - steps, last + steps):
                decay = spacing * np.cumsum(np.sqrt(np.maximum(0, self._height(beyond * spacing) - level)))
                points.append(beyond[: np.searchsorted(decay, DECAY) + 1])
        return _distinct(np.concatenate(points))

    def _eigenvalues(self, grid: Reals, spacing: float) -> Reals:
        apart = np.abs(grid[:, None] - grid)
        matrix = (2 - 4 * (apart % 2)) / np.maximum(apart, 1) ** 2 / spacing**2
        np.fill_diagonal(matrix, math.pi**2 / 3 / spacing**2 + self._height(grid * spacing))
        return np.asarray(np.linalg.eigvalsh(matrix), float)

    def _by_rule(self, indices: Sequence[int]) -> list[Seed]:
        runs = _runs(indices)
        if not runs:
            return []
        wanted = np.concatenate([np.array(run) for run in runs])
        low, high = np.zeros(len(wanted)), np.array([self._level_of(index) for index in wanted])
        for _ in range(HALVINGS):
            is_reached = self._count(middle := (low + high) / 2) >= wanted
            low, high = np.where(is_reached, low, middle), np.where(is_reached, middle, high)
        seeds: list[Seed] = []
        for run, values in zip(runs, np.split(high, np.cumsum(list(map(len, runs)))), strict=False):
            for start in range(0, len(run) - 2 * MULTIPLET, WINDOW):
                window = values[start : start + WINDOW + 2 * MULTIPLET]
                error = RULE_ERROR * np.ptp(window) / len(window)
                found = group_estimates([(complex(value), error) for value in window], REAL_PART, run[start])
                seeds += [seed for seed in found[1:-1] if not seeds or seed.index > seeds[-1].index]
        return seeds


def _distinct(values: Reals) -> Reals:
    """In rising order. NumPy's `unique` imports its masked arrays, which takes longer than a small search."""
    return np.array(sorted(set(values.tolist())))


def _runs(indices: Sequence[int]) -> list[range]:
    """The indices with their neighbours, as ranges that do not overlap."""
    runs: list[range] = []
    for index in indices:
        start = runs.pop().start if runs and index - MULTIPLET < runs[-1].stop else index - MULTIPLET
        runs.append(range(start, index + MULTIPLET + 1))
    return runs


def _value(coefficients: Sequence[Rational], x: Any) -> Any:
    return sum(c * x**k for k, c in enumerate(coefficients))


def _polished(slopes: Sequence[Rational], x: Any) -> Any:
    """Newton's method for a zero of the slope, for as long as it gains."""
    curvatures = [k * v for k, v in enumerate(slopes)][1:]
    for _ in range(NEWTON_STEPS):
        slope, curvature = _value(slopes, x), _value(curvatures, x)
        if not curvature or not abs(_value(slopes, moved := x - slope / curvature)) < abs(slope) / 2:
            break
        x = moved
    return x
