"""The Bohr-Sommerfeld rule for p² + V between two complex turning points."""

import cmath
import math
from typing import NamedTuple

import attrs
import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import NDArray

from certify.core.estimates import Seed
from certify.families.potential.stokes import connects

Coefficients = NDArray[np.complex128]

STEPS_PER_NAT = 6  # of the index, in following a level upwards
NODES = (np.arange(48) + 0.5) * math.pi / 48


def rotation(leading: complex, degree: int) -> complex:
    """The phase α at which x = αy makes the leading term positive, or imaginary for an odd degree."""
    target = math.copysign(math.pi / 2, leading.imag) if degree % 2 else 0
    return cmath.exp(1j * (target - cmath.phase(leading)) / (degree + 2))


def leading_estimate(leading: complex, degree: int, index: float) -> tuple[complex, complex, complex]:
    """For V = leading·x^degree: the eigenvalue of this index, and its left and right turning points."""
    alpha = rotation(leading, degree)
    droop = -math.copysign(math.pi / (2 * degree), leading.imag) if degree % 2 else 0
    area = math.sqrt(math.pi) * math.gamma(1 + 1 / degree) / math.gamma(1.5 + 1 / degree) * math.cos(droop)
    size = ((index - 0.5) * math.pi * abs(leading) ** (1 / degree) / area) ** (2 * degree / (degree + 2))
    reach = (size / abs(leading)) ** (1 / degree) * alpha
    return size / alpha**2, -reach * cmath.exp(-1j * droop), reach * cmath.exp(1j * droop)


class Level(NamedTuple):
    """An energy, and the two turning points between which the rule is applied."""

    energy: complex
    left: complex
    right: complex


@attrs.frozen(eq=False)
class Quantisation:
    """Follows a pair of turning points: those of a known level, or else those that the leading term singles out."""

    coefficients: Coefficients
    known: tuple[int, Level] | None = None

    def seed(self, index: int) -> Seed | None:
        level = self._from_leading_term(index) if self.known is None else self._from_known(index, *self.known)
        if level is None:
            return None
        shifted = polynomial.polysub(self.coefficients, [level.energy]).astype(complex)
        period = _integrals(shifted, level.left, level.right)[1]
        return Seed(
            level.energy, math.pi / abs(period), index, 1, condition_bits(shifted, level.left, level.right)
        )

    def _from_leading_term(self, index: int) -> Level | None:
        """The lower terms are switched on by degrees."""
        degree, leading = len(self.coefficients) - 1, complex(self.coefficients[-1])
        level: Level | None = Level(*leading_estimate(leading, degree, index))
        monomial = np.zeros_like(self.coefficients)
        monomial[-1] = leading
        steps = 8 if self.coefficients[1:-1].any() else 1
        for step in range(1, steps + 1):
            current = monomial + (self.coefficients - monomial) * step / steps
            level = level and _solved(
                current, level._replace(energy=level.energy + self.coefficients[0] / steps), index
            )
        return level

    def _from_known(self, index: int, start: int, known: Level) -> Level | None:
        """A well can pass its levels on to another pair of turning points, and the Stokes lines then show it."""
        level: Level | None = known
        for number in np.geomspace(start, index, 2 + int(STEPS_PER_NAT * abs(math.log(index / start)))):
            level = level and _solved(self.coefficients, level, number)
        if level is None:
            return None
        roots = np.asarray(
            polynomial.polyroots(polynomial.polysub(self.coefficients, [level.energy])), complex
        )
        left, right = (int(np.argmin(np.abs(roots - end))) for end in level[1:])
        return level if connects(complex(self.coefficients[-1]), roots, left, right) else None


def _solved(coefficients: Coefficients, start: Level, index: float) -> Level | None:
    """Newton's method on the action."""
    energy, left, right = start
    for _ in range(30):
        shifted = polynomial.polysub(coefficients, [energy]).astype(complex)
        roots = polynomial.polyroots(shifted)
        left, right = (complex(roots[np.argmin(np.abs(roots - end))]) for end in (left, right))
        if left == right:
            return None
        action, period = _integrals(shifted, left, right)
        shortfall = (index - 0.5) * math.pi - action
        energy += shortfall / period
        if abs(shortfall) < 1e-6:
            return Level(complex(energy), left, right)
    return None


def rule_misfit(shifted: Coefficients, left: complex, right: complex) -> float:
    """How far the action between two turning points is from an odd multiple of π/2."""
    if left == right:
        return math.inf
    action = _integrals(shifted, left, right)[0]
    return abs(complex(action.real % math.pi - math.pi / 2, action.imag))


def _momentum(shifted: Coefficients, x: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """√(E − V) on one branch along a path."""
    square = -polynomial.polyval(x, shifted)
    return np.asarray(np.sqrt(np.abs(square)) * np.exp(0.5j * np.unwrap(np.angle(square))), complex)


def _integrals(shifted: Coefficients, left: complex, right: complex) -> tuple[complex, complex]:
    """∫√(E − V) dx between the turning points, and its derivative in E."""
    half = (right - left) / 2
    momentum = _momentum(shifted, left + half * (1 - np.cos(NODES)))
    dx = half * np.sin(NODES) * math.pi / len(NODES)
    action, period = complex(momentum @ dx), complex(np.sum(dx / (2 * momentum)))
    return (action, period) if action.real > 0 else (-action, -period)


def condition_bits(shifted: Coefficients, left: complex, right: complex) -> float:
    """κ is about the square of the most that the eigenfunction gains from its turning points to the real line."""
    gains = []
    for target in np.linspace(left.real, right.real, 9):
        start = left if abs(target - left) < abs(target - right) else right
        half = (target - start) / 2
        dx = half * np.sin(NODES) * math.pi / len(NODES)
        gains.append(abs((_momentum(shifted, start + half * (1 - np.cos(NODES))) @ dx).imag))
    return float(2 * max(gains) / math.log(2))
