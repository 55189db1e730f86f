"""Search for the multiplier m(x) = 1 + i(tilt + slope·x) that gives p² + V a good energy inequality."""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import NDArray

from certify.band.hermite import confinement
from certify.core.numbers import ABOVE, Json, dyadic, round_up, text

STEPS = (2, 1, 0.5, 0.25, 0.1)  # in logarithms; the cost is flat near its least, so finer ones gain nothing
LEAST_GAIN, LEAST_SAVING = 0.01, 0.1  # relative and absolute: a move that gains less saves no row
MISSED = 2  # a true cost that is this many times the one on the grid
LEAST_TOP = 0.01  # of the leading coefficient; a multiplier that leaves less of it confines too weakly


class Multiplier(NamedTuple):
    """Re(m·(V − z)) > stiffness·x² − level on the real line."""

    tilt: float
    slope: float
    stiffness: float
    level: float

    def to_json(self) -> Json:
        return {name: text(round_up(number, 12)) for name, number in self._asdict().items()}

    def inequality(self, s: float) -> tuple[float, float]:
        """The slope and level in ω² ≤ slope·ω + level, for ‖(H − z)u‖ ≤ s."""
        return abs(self.slope) * math.sqrt(1 + s * s / self.stiffness), self.level + s * math.hypot(
            1, self.tilt
        )

    def cost(self, s: float) -> float:
        """The energy bound at the best scale. The gap's truncation grows with it."""
        return confinement(*self.inequality(s)) / math.sqrt(self.stiffness)


def find_multiplier(shifted: NDArray[np.complex128], s: float) -> Multiplier:
    """`shifted` holds the coefficients of V − z, from the constant up."""
    # The best multiplier changes slowly with z, so an estimate and its refinement share one search.
    constant = complex(dyadic(complex(shifted[0]), s / 2)) if s else complex(shifted[0])
    found = _search((constant, *shifted[1:].tolist()), s)
    best = found._replace(level=_true_level(shifted, found))
    # The grid of the search can miss a narrow well far away, and a weaker stiffness then passes under it.
    while best.cost(s) > MISSED * found.cost(s):
        weaker = best._replace(stiffness=_short(best.stiffness / MISSED))
        weaker = weaker._replace(level=_true_level(shifted, weaker))
        if weaker.cost(s) >= best.cost(s):
            break
        best = weaker
    return best


@lru_cache(maxsize=16)
def _search(coefficients: tuple[complex, ...], s: float) -> Multiplier:
    shifted = np.array(coefficients)
    degree, leading = len(shifted) - 1, complex(shifted[-1])
    radius = max(np.abs(polynomial.polyroots(shifted)).max(), abs(leading) ** (-1 / (degree + 2)))
    half = radius * np.geomspace(1e-4, 30, 250)
    x = np.concatenate([-half, [0], half])
    values, squares = polynomial.polyval(x, shifted), x * x
    real, imaginary = values.real, values.imag
    side = -math.copysign(1, leading.imag)

    def build(point: tuple[float, ...]) -> Multiplier | None:
        tilt = _short(math.sinh(point[0]))
        slope = _short(side * math.exp(point[1])) if degree % 2 else 0.0
        stiffness = _short(math.exp(point[2]))
        top = -slope * leading.imag if degree % 2 else leading.real - tilt * leading.imag
        if top <= (ABOVE * stiffness if degree <= 2 else LEAST_TOP * abs(leading) * (1 - degree % 2)):
            return None
        level = float((stiffness * squares - real + (tilt + slope * x) * imaginary).max())
        return Multiplier(tilt, slope, stiffness, level)

    @cache  # the search comes back to points that it has tried
    def cost(point: tuple[float, ...]) -> float:
        multiplier = build(point)
        return math.inf if multiplier is None else multiplier.cost(s)

    # For an even degree, start half-way between the phases of p² and of the leading term.
    tilt = leading.real / leading.imag if degree % 2 else -math.tan(np.angle(leading) / 2)
    stiffness = abs(leading) * radius ** (degree - 2) / 4
    point: tuple[float, ...] = (math.asinh(tilt), -math.log(radius), math.log(stiffness))
    best = cost(point)
    for step in STEPS:
        for _ in range(40):
            moves = [tuple(p + step * d for p, d in zip(point, move, strict=True)) for move in MOVES]
            cheapest, moved = min(zip(map(cost, moves), moves, strict=True))
            if cheapest >= (1 - LEAST_GAIN) * best - LEAST_SAVING:
                break
            best, point = cheapest, moved
    found = build(point)
    if found is None:
        raise ArithmeticError("no multiplier was found")
    return found


MOVES = [
    (sign * a, sign * b, sign * c)
    for a, b, c in ((1, 0, 0), (0, 1, 0), (0, 0, 1), (0, 1, 1))
    for sign in (1, -1)
]


def _true_level(shifted: NDArray[np.complex128], m: Multiplier) -> float:
    """The level from the critical points, which a grid may miss, with room for rounding."""
    weighted = polynomial.polymul(shifted, [1 + 1j * m.tilt, 1j * m.slope]).real
    excess = polynomial.polytrim(polynomial.polysub(weighted, [0, 0, m.stiffness]))
    slope, curvature = polynomial.polyder(excess), polynomial.polyder(excess, 2)
    critical = polynomial.polyroots(slope).real
    # A small root beside huge ones comes out as noise, and a step of Newton's method from 0 finds it.
    if curvature[0]:
        critical = np.append(
            critical, np.clip(-slope[0] / curvature[0], *(np.abs(critical).max() * np.array([-1, 1])))
        )
    rounding = 1e-9 * polynomial.polyval(np.abs(critical), np.abs(excess))
    level = float(np.max(rounding - polynomial.polyval(critical, excess)))
    return level + 1e-3 * math.sqrt(m.stiffness)


def _short(number: float) -> float:
    """Round to a few bits, which a short decimal then writes exactly or nearly so."""
    mantissa, exponent = math.frexp(number)
    return math.ldexp(round(mantissa * 64), exponent - 6)
