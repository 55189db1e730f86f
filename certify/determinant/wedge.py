"""Choose two half-planes that hold every eigenvalue of μp² + V, so that they cut off a small triangle (SPEC 7.5)."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, combinations, product
from operator import mul
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq
from numpy.polynomial import Polynomial
from numpy.polynomial.polynomial import polyval
from numpy.typing import NDArray

from certify.core.errors import NotCertifiedError
from certify.core.numbers import Gaussian, Json, Rational, dyadic, round_down, round_up, text
from certify.core.polynomial import PolynomialPotential
from certify.determinant.centres import local_length, wells

TURNS = 14
ANGLES = (1, 3, 8, 16, 25, 35, 45, 55, 65, 75, 82)  # of the multiplier, in degrees
OFFSETS = (0, *(sign * 2.0**power for power in range(-4, 3) for sign in (1, -1)))
NOISE = 1e-9  # of the sum of a polynomial's terms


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
    pairs = [(a, b) for a, b in product(best.values(), repeat=2) if b.tilt < 0 < a.tilt]
    if not pairs:
        raise NotCertifiedError("no wedge was found that holds the whole spectrum")
    upper, lower = min(pairs, key=lambda pair: _enclosing(pair[0], pair[1], level)[1])
    upper, lower = (edge._replace(floor=round_down(edge.floor, 9)) for edge in (upper, lower))
    witness = {"level": text(round_up(level, 15)), "upper": upper.to_json(), "lower": lower.to_json()}
    return Wedge(witness, *_enclosing(upper, lower, level))


def _centres(potential: PolynomialPotential, level: float) -> Iterator[tuple[Gaussian, float]]:
    """The points near which the lines pass, each with the scale of their offsets."""
    values = Polynomial(list(map(complex, potential.coefficients)))
    degree, leading = values.degree(), complex(values.coef[-1])
    centre = complex(-values.coef[-2] / (degree * leading))
    length = max(
        float(np.abs(np.asarray((values - level).roots(), complex) - centre).max()) / 4,
        (float(potential.kinetic) / abs(leading)) ** (1 / (degree + 2)),
    )
    yield dyadic(centre, length / 1024), length
    for well in wells(potential, level):
        width = local_length(potential, well, abs(level - values(complex(well))))
        if width < length:
            yield well, width / 4


def _half_planes(potential: PolynomialPotential, level: float) -> Iterator[HalfPlane]:
    degree, leading = len(potential.coefficients) - 1, complex(potential.coefficients[-1])
    phases = [cmath.phase(leading), cmath.phase(leading * (-1) ** degree)]
    shares = (
        1 - np.cos(np.linspace(0, math.pi, TURNS + 3)[1:-1])
    ) / 2  # the best lie near the sector's edges
    turns = (shares * (2 * math.pi - max(phases) + min(phases)) - math.pi - min(phases)) / (degree + 2)
    steps = [dyadic(cmath.exp(1j * turn), (turns[1] - turns[0]) / 16) for turn in turns]
    for (centre, length), step in product(_centres(potential, level), steps):
        powers = list(accumulate([step] * degree, mul, initial=Gaussian(1)))
        tilts, lines = _tilts(list(map(mul, potential.about(centre), powers)), step), defaultdict(list)
        for offset in OFFSETS:
            base = centre + dyadic(1j * offset * length * complex(step), length / 1024)
            line = list(map(mul, potential.about(base), powers))
            for tilt in tilts:
                real = [c.re - tilt * c.im for c in line]
                while real and not real[-1]:
                    real.pop()
                if len(real) % 2 and real[-1] > 0:
                    lines[len(real)].append((base, tilt, list(map(float, real))))
        for group in lines.values():
            floors = _minima(np.array([real for _, _, real in group]), length)
            for (base, tilt, _), floor in zip(group, floors, strict=True):
                if math.isfinite(floor):
                    yield HalfPlane(base, step, tilt, mpq(floor))


def _tilts(line: Sequence[Gaussian], step: Gaussian) -> list[Rational]:
    """Those that keep the kinetic term positive, where `line` has the coefficients of V along the step.

    An odd leading term must cancel exactly, and so must one that a tiny even term follows.
    """
    square, is_even = step * step, len(line) % 2 == 1
    odd = [c for c in line[3::2] if c][-1:] if is_even else line[-1:]
    tilts = [c.re / c.im for c in odd if c.im]
    if is_even:
        tilts += [sign * round_up(math.tan(math.radians(angle)), 2) for angle in ANGLES for sign in (1, -1)]
    return [tilt for tilt in tilts if tilt and square.re + tilt * square.im >= 0]


def _minima(rows: NDArray[np.float64], length: float) -> list[float]:
    """A little under the least value of each real polynomial, whose degree is even."""
    count, degree = len(rows), rows.shape[1] - 1
    places = np.zeros((count, max(1, degree)))
    with np.errstate(all="ignore"):
        if degree:  # the eigenvalues of a companion matrix are the stationary points
            companions = np.tile(np.eye(degree - 1, k=-1), (count, 1, 1))
            slopes = (rows * np.arange(degree + 1))[:, :0:-1]
            companions[:, 0] = np.nan_to_num(-slopes[:, 1:] / slopes[:, :1])
            places[:, 1:] = np.linalg.eigvals(companions).real
        columns = rows.T[:, :, None]
        noise = NOISE * polyval(np.abs(places) + length, np.abs(columns), tensor=False)
        return list((polyval(places, columns, tensor=False) - noise).min(axis=1))


def _enclosing(upper: HalfPlane, lower: HalfPlane, level: float) -> tuple[complex, float]:
    height = float((lower.floor - upper.floor) / (upper.tilt - lower.tilt))
    a = complex(upper.floor + upper.tilt * height, height)
    b, c = (complex(level, (level - edge.floor) / edge.tilt) for edge in (upper, lower))
    centres = [(p + q) / 2 for p, q in combinations((a, b, c), 2)]
    if area := ((b - a).conjugate() * (c - a)).imag:
        centres.append(a + 1j * (abs(c - a) ** 2 * (b - a) - abs(b - a) ** 2 * (c - a)) / (2 * area))
    return min(((z, max(abs(z - p) for p in (a, b, c))) for z in centres), key=lambda disc: disc[1])
