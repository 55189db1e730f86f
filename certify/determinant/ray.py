"""One ray of a Wronskian: where its barrier begins, how long its series is, and samples of its solutions.

Sizes are kept as natural logarithms, since they pass the range of a double.
"""

import cmath
import math
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import attrs
import numpy as np
from flint import acb, arb
from gmpy2 import mpq
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

from certify.core.errors import NotCertifiedError
from certify.core.formula.balls import ball
from certify.core.numbers import Gaussian, dyadic
from certify.core.polynomial import PolynomialPotential
from certify.core.regions import Disc
from certify.determinant.centres import local_length
from certify.determinant.onset import find_onset

LARGEST_TERMS = 30_000
ROUNDED_ONSET = 1.02  # the onset that the checker is given can be this much later
RADII = np.geomspace(1 / 8, 64, 40)  # the logarithms of the circles in ζ on which Cauchy's bound is tried
COST_GRID = np.geomspace(1, 64, 97)  # in onsets
LEAST_DECAY = 30


class Orders(NamedTuple):
    terms: int
    majorant: float


@attrs.frozen
class Ray:
    """x = base + t·direction, along which u_tt = (q(t) + rζ)u for λ = centre + radius·ζ."""

    direction: Gaussian
    q: Polynomial
    r: complex
    onset: float  # infinite if no barrier rises for ever in this direction
    doublings: int
    exact: Sequence[Gaussian]  # r, then the coefficients of q: rounding to doubles spoils a large Wronskian

    @classmethod
    def towards(
        cls, side: int, potential: PolynomialPotential, base: Gaussian, disc: Disc, offset: float = 0
    ) -> "Ray":
        """Turned from the middle of the sector of decay by this share of the way to its edge."""
        degree = len(potential.coefficients) - 1
        phase = cmath.phase(complex(potential.coefficients[-1]) * side**degree)
        turn = (side * offset * math.pi - phase) / (degree + 2)
        direction = dyadic(side * cmath.exp(1j * turn), 2**-7)
        constant, *others = potential.about(base)
        factor = direction * direction * Gaussian(1 / potential.kinetic)
        exact = [factor * Gaussian(-disc.radius)]
        for coefficient in (constant + -disc.centre, *others):
            exact.append(factor * coefficient)
            factor *= direction
        r, q = complex(exact[0]), Polynomial(list(map(complex, exact[1:])))
        barrier = [float(q.coef[0].real) - abs(r), *q.coef.real[1:].tolist()]
        return cls(direction, q, r, *find_onset(barrier, local_length(potential, base)), exact)

    def cost(self) -> float:
        """The growth of the majorant up to where the decay has made up for the growth before the onset."""
        if math.isinf(self.onset):
            return math.inf
        t = self.onset * np.append(np.linspace(0, 1, 16, endpoint=False), COST_GRID)
        with np.errstate(all="ignore"):
            growth = np.cumsum(np.sqrt(Polynomial(np.abs(self.q.coef))(t[1:]) + abs(self.r)) * np.diff(t))
            decay = np.cumsum(np.sqrt(self.q(t[16:-1]).real - abs(self.r)) * np.diff(t[16:]))
        return float(growth[16:][decay > growth[15] + LEAST_DECAY].min(initial=math.inf))

    def growth(self, zetas: NDArray[np.complex128], probe: float, stretch: float) -> NDArray[np.float64]:
        """Of a solution, from the probe to the end, by WKB."""
        t = self.onset * np.linspace(probe, stretch, 33)
        rates = np.sqrt(self.q((t[1:] + t[:-1]) / 2)[None, :] + self.r * zetas[:, None]).real
        return np.asarray(rates.sum(axis=1) * (t[1] - t[0]), float)

    def decay(self, stretch: float) -> float:
        t = self.onset * np.linspace(ROUNDED_ONSET, stretch, 33)
        return float(np.sqrt(self.q(t[:-1]).real - abs(self.r)).sum() * (t[1] - t[0]))

    def orders(self, length: float, error: float, share: float = 0) -> Orders:
        """The terms that the series needs for this error, less this share of its majorant."""
        q, r = self._logarithms(length)
        moduli = [(0, _add(q[0], r)), *((m, c) for m, c in enumerate(q) if m and c > -math.inf)]
        strength = float(np.logaddexp.reduce([r, *q]))
        majorant = max(0.0, math.log(length))
        sizes = [majorant] * 2
        for j in range(2, LARGEST_TERMS):
            term = -math.inf
            for m, modulus in moduli:
                if m <= j - 2:
                    term = _add(term, modulus + sizes[j - 2 - m])
            sizes.append(term - math.log(j * (j - 1)))
            majorant = _add(majorant, sizes[-1])
            wanted = error - share * majorant - 4 - math.log(j)
            if 2 * math.log(j) > strength + 1 and max(sizes[-len(q) - 1 :]) < wanted:
                return Orders(j, majorant)
        raise NotCertifiedError(f"the Wronskian would need more than {LARGEST_TERMS} terms of its series")

    def degree(self, length: float, error: float, terms: int) -> int:
        """The order in ζ that this error needs, by Cauchy's bound on the majorant."""
        q, r = self._logarithms(length)
        linear = np.logaddexp(q[0], r + RADII)
        higher = [(m, c) for m, c in enumerate(q) if m and c > -math.inf]
        total = np.full_like(RADII, max(0.0, math.log(length)))
        recent = deque([total, total], len(q) + 1)
        for j in range(2, terms + 1):
            term = linear + recent[1]
            for m, modulus in higher:
                if m <= j - 2:
                    term = np.logaddexp(term, modulus + recent[m + 1])
            recent.appendleft(term - math.log(j * (j - 1)))
            total = np.logaddexp(total, recent[0])
        return max(1, min(terms // 2, math.ceil(((total - error + 4) / RADII).min())))

    def values(self, zetas: Sequence[complex], length: float, terms: int) -> list[tuple[acb, acb]]:
        """Both solutions at this length, for each ζ. One pass from the last term back sums both series."""
        step = Gaussian(mpq(length))
        factor, scaled = step * step, []
        r = self.exact[0] * factor
        for coefficient in self.exact[1:]:
            scaled.append(coefficient * factor)
            factor *= step
        constant, slope, unit = ball(scaled[0]), ball(r), ball(self.direction * step)
        higher = [(m, ball(c)) for m, c in enumerate(scaled) if m and c]
        weight, rows = 1 / arb.fac_ui(terms), []
        for j in range(terms, -1, -1):
            rows.append((acb(weight), [(m + 1, c * math.perm(j + m, m)) for m, c in higher]))
            weight *= j
        values = []
        for zeta in zetas:
            linear, later = constant + slope * acb(zeta), deque([acb(0)] * (len(scaled) + 1), len(scaled) + 1)
            for total, factors in rows:
                for lag, multiplier in factors:
                    total += multiplier * later[lag]
                later.appendleft(total + linear * later[1])
            values.append((later[0].mid(), later[1].mid() * unit))
        return values

    def _logarithms(self, length: float) -> tuple[list[float], float]:
        """Of the moduli of q's coefficients and of r, on a ray of this length."""
        with np.errstate(divide="ignore"):
            q = np.log(np.abs(self.q.coef)) + math.log(length) * np.arange(2, len(self.q.coef) + 2)
        return q.tolist(), math.log(abs(self.r)) + 2 * math.log(length)


def _add(first: float, second: float) -> float:
    """The sum of two sizes, of which one at least is not 0."""
    return max(first, second) + math.log1p(math.exp(-abs(first - second)))
