"""Polynomial potentials: real, PT-symmetric, complex and with two wells, in units far from 1."""

import cmath
import math
import random
from functools import partial
from itertools import combinations, pairwise

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import NDArray
from scipy.linalg import eigvalsh_tridiagonal

from drawn.case import Case, Value, magnitude, selection, stable_values
from drawn.shooting import eigenvalue_near

PHASE_STEP = 0.02  # of the fastest mode, from one point to the next
DECAY = 24  # the grid ends where the highest mode has fallen by e to this power


def draw_case(draw: random.Random) -> Case:
    kind = draw.choice(["real", "symmetric", "complex", "wells"])
    shape = _two_wells(draw) if kind == "wells" else _terms(draw, kind)
    length, energy = (10.0 ** draw.choice([0, draw.randint(-2, 2)]) for _ in range(2))
    kinetic = f"{energy * length**2:.3g}"
    parts = [[f"{part * energy / length**k:.3g}" for part in (c.real, c.imag)] for k, c in enumerate(shape)]
    terms = "".join(f" + ({re} + {im}*i)*x^{k}" for k, (re, im) in enumerate(parts) if shape[k])
    reduced = Polynomial([complex(float(re), float(im)) / float(kinetic) for re, im in parts])
    indices, options = selection(draw, 120)
    reference = partial(_reference, float(kinetic), reduced, indices)

    def nearby(z: complex) -> Value:
        return _between_turning_points(float(kinetic), reduced, z) or eigenvalue_near(kinetic, parts, z)

    return Case(f"{kinetic}*p^2{terms}", indices, options, reference, nearby)


def _terms(draw: random.Random, kind: str) -> list[complex]:
    degree = draw.choice([2, 4, 4, 6, 8, 12] if kind == "real" else [2, 3, 3, 4, 4, 5, 6])

    def phase(k: int) -> complex:
        if kind == "complex":
            return cmath.exp(1j * draw.uniform(-math.pi, math.pi))
        sign = 1 if k == degree and k % 2 == 0 else draw.choice([1, -1])
        return sign * (1j if kind == "symmetric" and k % 2 else 1 + 0j)

    present = [k == degree or draw.random() < 0.5 for k in range(degree + 1)]
    return [phase(k) * magnitude(draw, -1.5, 1.5) * present[k] for k in range(degree + 1)]


def _two_wells(draw: random.Random) -> list[complex]:
    """A depth of up to thousands of levels, and often a tilt, which may be imaginary."""
    quartic, place = magnitude(draw, -2, 1), magnitude(draw, 0, 1.3)
    tilt = draw.choice([0, 1, 1, 1j]) * magnitude(draw, -3, 1)
    return [0j, complex(tilt), complex(-2 * quartic * place**2), 0j, complex(quartic)]


def _reference(kinetic: float, potential: Polynomial, indices: list[int]) -> dict[int, Value]:
    """By differences if the potential is real, and else by sinc collocation on a line that suits it."""
    if not potential.coef.imag.any():
        real = Polynomial(potential.coef.real)
        pairs = [tuple(kinetic * _in_wells(real, indices[-1], density) for density in (1, 1.3))]
        return stable_values(pairs, indices)
    return stable_values(
        (
            tuple(kinetic * _on_line(potential, *line, size) for size in sizes)
            for sizes in [(160, 200), (420, 500)]
            for line in _lines(potential, indices[-1])
        ),
        indices,
    )


def _sinc(points: NDArray[np.int64], spacing: float) -> NDArray[np.float64]:
    """−d²/dx² on a uniform grid."""
    apart = np.abs(points[:, None] - points[None, :])
    off_diagonal = np.where(apart % 2, -2, 2) / np.maximum(apart, 1) ** 2
    return np.where(apart, off_diagonal, math.pi**2 / 3) / spacing**2


def _allowed(potential: Polynomial, level: float) -> list[tuple[float, float]]:
    roots = (potential - level).roots()
    ends = sorted(roots.real[np.abs(roots.imag) <= 1e-9 * np.abs(roots)])
    return [(a, b) for a, b in pairwise(ends) if potential((a + b) / 2) < level]


def _in_wells(potential: Polynomial, count: int, density: float) -> NDArray[np.float64]:
    """Second differences on two grids, with Richardson's extrapolation. Deep in a barrier no points are kept."""
    bottom = min(potential.deriv().roots().real, key=potential)
    floor, potential = potential(bottom), potential(Polynomial([bottom, 1]))
    potential, level = potential - potential.coef[0], 1e-6

    def action(a: float, b: float) -> float:
        return (b - a) * np.sqrt(np.abs(level - potential(np.linspace(a, b, 60)))).mean()

    while sum(action(*ends) for ends in _allowed(potential, level)) < math.pi * (count + 12):
        level *= 1.2
    spacing, points = PHASE_STEP / math.sqrt(level) / density, []
    for ends in _allowed(potential, level):
        first, last = (round(end / spacing) for end in ends)
        for beyond in (first - np.arange(200_000), last + np.arange(200_000)):
            decay = spacing * np.cumsum(np.sqrt(np.maximum(0, potential(beyond * spacing) - level)))
            points += [np.arange(first, last), beyond[decay < DECAY]]
    coarse = np.unique(np.concatenate(points))

    def solved(grid: NDArray[np.int64], h: float) -> NDArray[np.float64]:
        diagonal, beside = 2 / h**2 + potential(grid * h), (np.diff(grid) == 1) / -(h**2)
        return eigvalsh_tridiagonal(diagonal, beside, select="i", select_range=(0, count))

    fine = np.union1d(2 * coarse, 2 * coarse + 1)
    return floor + (4 * solved(fine, spacing / 2) - solved(coarse, spacing)) / 3


def _lines(potential: Polynomial, count: int) -> list[tuple[complex, complex]]:
    """Each is a middle and half a chord. The chord passes every critical point, and ends in the right sectors."""
    degree, leading = potential.degree(), potential.coef[-1]
    upright = math.copysign(math.pi / 2, leading.imag) * (degree % 2)
    direction = cmath.exp(1j * (upright - cmath.phase(leading)) / (degree + 2))
    centre = -potential.coef[-2] / (degree * leading)
    turning = (2 * (count + 2) / math.sqrt(abs(leading))) ** (2 / (degree + 2))
    reach = (2 * (count + 2) + 3 * DECAY) ** (2 / (degree + 2)) / abs(leading) ** (1 / (degree + 2))
    reach += np.abs(potential.deriv().roots() - centre).max()
    drops = [-1j * direction * math.copysign(share, upright) * turning for share in (0.3, 0, 0.15)]
    lines = [(centre + drop, reach * direction) for drop in (drops if degree % 2 else [0])]
    return [*lines, (centre.real, reach + abs(centre.imag))]


def _between_turning_points(kinetic: float, potential: Polynomial, z: complex) -> Value | None:
    """An eigenvalue near z on which two grids agree, on some line through two turning points."""
    pairs = combinations((potential - z / kinetic).roots(), 2)
    for a, b in sorted(pairs, key=lambda pair: abs(pair[0] - pair[1]))[:10]:
        for stretch in (3, 8):
            lines = (kinetic * _on_line(potential, (a + b) / 2, stretch * (b - a) / 2, n) for n in (90, 110))
            coarse, fine = (complex(values[np.argmin(np.abs(values - z))]) for values in lines)
            if abs(coarse - fine) < 1e-9 * abs(fine) and abs(fine - z) < 1e-4 * abs(fine):
                return Value(fine, 1e-8 * abs(fine))
    return None


def _on_line(potential: Polynomial, middle: complex, half: complex, size: int) -> NDArray[np.complex128]:
    grid = np.arange(size)
    values = potential(middle + half * (2 * grid / (size - 1) - 1))
    return np.linalg.eigvals(_sinc(grid, 2 / (size - 1)) / half**2 + np.diag(values))
