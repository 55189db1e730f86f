"""The modes of p² + V in a frame x = αy + β, and what several frames show together.

Such a change of variable keeps the eigenvalues, and a good one makes them well-conditioned enough for doubles.
"""

import math
from collections.abc import Sequence
from functools import partial
from itertools import combinations
from typing import NamedTuple

import attrs
import numpy as np
from numpy.polynomial import Polynomial, polynomial
from numpy.typing import NDArray

from certify.band.hermite import balanced_scale
from certify.core.estimates import Estimate, sort_estimates
from certify.core.order import REAL_PART
from certify.families.potential.stokes import connects
from certify.families.potential.wkb import (
    Coefficients,
    leading_estimate,
    rotation,
    rule_misfit,
)
from certify.families.truncations import trusted_modes

Frame = tuple[complex, complex]  # α and β

TUNNELLING = 0.01  # how far a well that a frame leaves out can move a mode, in the same units
WIDER = 1.5  # a mode with this many times the spread of its twin reaches another well
LEAST_TURN = 0.05  # a contour that turns less than this sees what the real line sees
# Shares of the sum of the turning points. High modes are best conditioned near them, and low ones nearer 0.
DEEP_FRAME, SHALLOW_FRAME = 0.4, 0.2
NEAREST_ROOTS = 6
ASIDE_WEIGHT = 0.2  # a pair of turning points that lies to one side of a mode is less likely to be its own
MATCH_ERRORS = 1000  # an error is only a guess, so two frames may differ by many of them
RESOLVED = 1e12  # spacings; doubles cannot part the levels of a well that is deeper
STATIONARY = 1e-6


@attrs.frozen
class Mode:
    """An estimate, with the mean and the spread of its eigenfunction along the contour."""

    estimate: Estimate
    spacing: float  # the distance to the second nearest mode of its frame, since the nearest may be its twin
    line: tuple[complex, float]  # the contour's direction, and its distance from 0
    place: float
    spread: float
    regrows: bool
    centre: complex  # its mean, as a value of x
    barrier: Coefficients  # of V − λ about that centre

    def turning_points(self) -> tuple[Coefficients, int, int]:
        """All of them, and the places of the two between which it comes nearest to the Bohr-Sommerfeld rule."""
        roots = np.asarray(polynomial.polyroots(self.barrier), complex)

        def misfit(pair: tuple[int, int]) -> float:
            left, right = map(complex, roots[list(pair)])
            aside = abs(left + right) / (abs(left - right) + self.spread)
            return rule_misfit(self.barrier, left, right) + ASIDE_WEIGHT * aside

        return roots, *min(combinations(np.argsort(np.abs(roots))[:NEAREST_ROOTS].tolist(), 2), key=misfit)

    def repeats(self, other: "Mode") -> bool:
        """Whether it can be the other mode, seen from another frame.

        Two distant wells can have the same eigenvalue to every bit of a double. And a frame that holds only
        one of two wells sees the middle of a doublet, which is no eigenvalue.
        """
        distance = abs(self.place - other.place)
        if match(self.estimate, other.estimate):
            return distance < (2 if self.line == other.line else 4) * (self.spread + other.spread)
        is_close = abs(self.estimate[0] - other.estimate[0]) < TUNNELLING * min(self.spacing, other.spacing)
        return is_close and distance < 2 * max(self.spread, other.spread)


class View(NamedTuple):
    """The genuine modes that one frame shows, and the real part up to which it is trusted."""

    modes: list[Mode]
    end: float


def frames_for(reduced: Coefficients, count: int) -> tuple[list[Frame], float]:
    """Eigenvalues may live near any critical point of V, so each is tried.

    The number is the real part at which the levels of a well start that doubles cannot part.
    """
    degree, leading = len(reduced) - 1, complex(reduced[-1])
    alpha = rotation(leading, degree)
    centre = complex(-reduced[-2] / (degree * leading))
    _, left, right = leading_estimate(leading, degree, count)
    frames = [(alpha, centre + DEEP_FRAME * (left + right))]
    if degree % 2:
        frames.append((alpha, centre + SHALLOW_FRAME * (left + right)))
    potential = Polynomial(reduced)
    for point in map(complex, potential.deriv().roots()):
        if all(abs(point - beta) > abs(right) / 2 for _, beta in frames):
            frames.append((alpha, point))
    if abs(alpha - 1) > LEAST_TURN and degree > 2:
        frames.append((1, 0))
    about = {frame: np.asarray(potential(Polynomial([frame[1], 1])).coef, complex) for frame in frames}
    blurred = [frame for frame, local in about.items() if abs(local[0]) > RESOLVED * _spacing(local)]
    starts = [float(about[frame][0].real) for frame in blurred if _may_hold_levels(about[frame])]
    return [frame for frame in frames if frame not in blurred], min(starts, default=math.inf)


def _spacing(local: Coefficients) -> float:
    return float(max(abs(c) ** (2 / (k + 2)) for k, c in enumerate(local) if k > 1))


def _may_hold_levels(local: Coefficients) -> bool:
    """By the coefficients of V about a point. A harmonic well has its levels on one of two opposite rays, or none."""
    others = polynomial.polyroots(local[2:])
    if not (len(others) and local[2]):
        return not local[1]
    nearest = np.abs(others).min()
    if abs(local[1]) > STATIONARY * abs(local[2]) * nearest:
        return False
    tip = nearest / 100 * complex(abs(local[2]) / local[2]) ** 0.25
    return any(connects(complex(local[-1]), np.array([-x, x, *others]), 0, 1) for x in (tip, 1j * tip))


def modes_in(reduced: Coefficients, alpha: complex, beta: complex, size: int) -> list[Mode]:
    moved = np.asarray(Polynomial(reduced)(Polynomial([beta, alpha])).coef, complex)
    scale = balanced_scale({"pp": 1 + 0j} | {"y" * j: complex(c) for j, c in enumerate(moved)}, 0, size)
    steps, modes = scale * np.sqrt(np.arange(1.0, size)), []
    is_complex = bool(reduced.imag.any())
    trusted = trusted_modes(partial(_section, moved, alpha, scale), size)
    line = (alpha, round((beta / alpha).imag, 9))
    for estimate, u in trusted:
        spacing = sorted(abs(estimate[0] - value) for (value, _), _ in trusted)[:3][-1] or math.inf
        yu = np.append(steps * u[1:], 0) + np.append(0, steps * u[:-1])
        mean = np.vdot(u, yu).real
        spread = float(np.linalg.norm(yu - mean * u))
        regrows = is_complex and _regrows((Polynomial(moved) - estimate[0]) * alpha**2, mean, spread)
        barrier = np.asarray((Polynomial(moved) - estimate[0])(Polynomial([mean, 1 / alpha])).coef, complex)
        modes.append(
            Mode(
                estimate,
                spacing,
                line,
                (beta / alpha).real + mean,
                spread,
                regrows,
                beta + alpha * mean,
                barrier,
            )
        )
    return modes


def _regrows(barrier: Polynomial, mean: float, spread: float) -> bool:
    """For u″ = barrier·u: whether a WKB solution that falls away from the mode is the growing one far beyond it."""
    reach = 3 * np.abs(barrier.roots()).max()
    for side in (1, -1):
        start = mean + side * 4 * spread
        line = np.linspace(start, start + side * (abs(start) + reach), 400)
        if np.cos(np.unwrap(np.angle(barrier(line)))[-1] / 2) < 0:
            return True
    return False


def _section(moved: Coefficients, alpha: complex, scale: float, size: int) -> NDArray[np.complex128]:
    padded = size + len(moved)
    lower = np.diag(np.sqrt(np.arange(1.0, padded)), 1)
    momentum = (lower.T - lower) / (2 * scale)
    potential = np.zeros((padded, padded), complex)
    steps = scale * np.sqrt(np.arange(1.0, padded))[:, None]
    for coefficient in moved[::-1]:
        product = coefficient * np.eye(padded, dtype=complex)
        product[:-1] += steps * potential[1:]
        product[1:] += steps * potential[:-1]
        potential = product
    return np.asarray(potential - momentum @ momentum / alpha**2, complex)[:size, :size]


def horizon(views: Sequence[View]) -> float:
    """The real part at which the modes of some well are lost from sight."""

    def is_continued(view: View) -> bool:
        return any(
            view.modes[-1].repeats(mode) for other in views if other.end > view.end for mode in other.modes
        )

    return min((view.end for view in views if view.modes and not is_continued(view)), default=math.inf)


def union(prefixes: Sequence[list[Mode]]) -> list[Estimate]:
    """The longest list, with whatever another frame sees and it does not."""
    merged, *others = sorted(map(list, prefixes), key=len, reverse=True) or [[]]
    for prefix in others:
        unmatched = set(range(len(merged)))  # two modes of one frame are never the same
        for new in prefix:
            twins = [k for k in unmatched if new.repeats(merged[k])]
            if twins:
                twin = min(twins, key=lambda k: abs(merged[k].estimate[0] - new.estimate[0]))
                unmatched.remove(twin)
                if new.spread > WIDER * merged[twin].spread and new.line == merged[twin].line:
                    merged[twin] = new  # it has seen more wells
            else:
                merged.append(new)
    return sort_estimates([mode.estimate for mode in merged], REAL_PART)


def match(a: Estimate, b: Estimate) -> bool:
    return bool(abs(a[0] - b[0]) <= MATCH_ERRORS * (a[1] + b[1]))
