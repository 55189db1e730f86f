"""Choose two half-planes that hold every eigenvalue of μp² + V, so that they cut off a small triangle (SPEC 7.5)."""

import cmath
import math
from collections.abc import Iterator
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq
from numpy.polynomial import Polynomial

from certify.core.errors import NotCertifiedError
from certify.core.numbers import Gaussian, Json, Rational, dyadic, round_down, round_up, text
from certify.core.polynomial import PolynomialPotential

TURNS = 14
ANGLES = (1, 3, 8, 16, 25, 35, 45, 55, 65, 75, 82)  # of the multiplier, in degrees
OFFSETS = (0, *(sign * 2.0**power for power in range(-4, 3) for sign in (1, -1)))


class HalfPlane(NamedTuple):
    base: Gaussian
    step: Gaussian
    tilt: Rational
    floor: Rational

    def to_json(self) -> Json:
        lines = {"base": self.base.to_json(), "step": self.step.to_json()}
        return lines | {"tilt": text(self.tilt), "floor": text(self.floor)}


class Wedge(NamedTuple):
    witness: Json
    centre: complex  # of the least disc that holds the triangle
    radius: float


def find_wedge(potential: PolynomialPotential, level: float) -> Wedge:
    best: dict[int, HalfPlane] = {}  # one for each whole degree of the multiplier
    for edge in _half_planes(potential, level):
        angle = math.floor(math.degrees(math.atan(edge.tilt)))
        if angle not in best or edge.floor > best[angle].floor:
            best[angle] = edge
    exact = round_up(level, 15)
    wedges = [
        Wedge({"level": text(exact), "upper": a.to_json(), "lower": b.to_json()}, *_enclosing(a, b, level))
        for a, b in product(best.values(), repeat=2)
        if b.tilt < 0 < a.tilt
    ]
    if not wedges:
        raise NotCertifiedError("no wedge was found that holds the whole spectrum")
    return min(wedges, key=lambda wedge: wedge.radius)


def _half_planes(potential: PolynomialPotential, level: float) -> Iterator[HalfPlane]:
    values = Polynomial(list(map(complex, potential.coefficients)))
    degree, leading = values.degree(), complex(values.coef[-1])
    centre = complex(-values.coef[-2] / (degree * leading))
    length = max(
        float(np.abs(np.asarray((values - level).roots(), complex) - centre).max()) / 4,
        (float(potential.kinetic) / abs(leading)) ** (1 / (degree + 2)),
    )
    phases = [cmath.phase(leading), cmath.phase(leading * (-1) ** degree)]
    shares = (
        1 - np.cos(np.linspace(0, math.pi, TURNS + 3)[1:-1])
    ) / 2  # the best lie near the sector's edges
    turns = (shares * (2 * math.pi - max(phases) + min(phases)) - math.pi - min(phases)) / (degree + 2)
    for turn in turns:
        step = dyadic(cmath.exp(1j * turn), (turns[1] - turns[0]) / 16)
        for tilt in _tilts(potential, step):
            for offset in OFFSETS:
                base = dyadic(centre + 1j * offset * length * complex(step), length / 1024)
                line = values(Polynomial([complex(base), complex(step)])) * complex(1, tilt)
                real = np.asarray(line.coef, complex).real
                if (floor := _minimum(real[: degree + 1 - degree % 2], length)) is not None:
                    yield HalfPlane(base, step, tilt, floor)


def _tilts(potential: PolynomialPotential, step: Gaussian) -> list[Rational]:
    """Those that keep the kinetic term positive. For an odd degree the leading term must cancel exactly."""
    leading, square = potential.coefficients[-1], step * step
    for _ in potential.coefficients[1:]:
        leading *= step
    if len(potential.coefficients) % 2 == 0:
        tilts = [leading.re / leading.im] if leading.im else []
    else:
        tilts = [sign * round_up(math.tan(math.radians(angle)), 2) for angle in ANGLES for sign in (1, -1)]
    return [tilt for tilt in tilts if tilt and square.re + tilt * square.im >= 0]


def _minimum(coefficients: np.typing.NDArray[np.float64], length: float) -> Rational | None:
    """A little under the least value of a real polynomial of even degree."""
    terms = np.abs(coefficients) * length ** np.arange(len(coefficients))
    if coefficients[-1] <= 0 or terms[-1] < 1e-9 * terms.max():
        return None
    polynomial = Polynomial(coefficients)
    places = np.append(polynomial.deriv().roots().real, 0)
    noise = 1e-9 * Polynomial(np.abs(coefficients))(np.abs(places).max() + length)
    return round_down(mpq(float(polynomial(places).min() - noise)), 9)


def _enclosing(upper: HalfPlane, lower: HalfPlane, level: float) -> tuple[complex, float]:
    height = float((lower.floor - upper.floor) / (upper.tilt - lower.tilt))
    a = complex(upper.floor + upper.tilt * height, height)
    b, c = (complex(level, (level - edge.floor) / edge.tilt) for edge in (upper, lower))
    centres = [(p + q) / 2 for p, q in combinations((a, b, c), 2)]
    if area := ((b - a).conjugate() * (c - a)).imag:
        centres.append(a + 1j * (abs(c - a) ** 2 * (b - a) - abs(b - a) ** 2 * (c - a)) / (2 * area))
    return min(((z, max(abs(z - p) for p in (a, b, c))) for z in centres), key=lambda disc: disc[1])
