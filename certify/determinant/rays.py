"""Choose the rays, the orders and the precision of a Wronskian, from samples of it (SPEC 7.4).

Sizes are kept as natural logarithms, since they pass the range of a double.
"""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import attrs
import gmpy2
import numpy as np
from gmpy2 import mpc, mpq
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

from certify.core.errors import NotCertifiedError
from certify.core.numbers import Gaussian, Json, Number, Vector, dyadic, log2, precision, text
from certify.core.polynomial import PolynomialPotential
from certify.core.regions import Disc
from certify.determinant.layout import Layout, bearable_error, circle

LARGEST_TERMS = 30_000
FIRST_PROBE = 1.125  # lengths are in units of the onset
LONG_PROBE = 1.6
STRETCH_STEP = 1 / 32
WRAPPING = 1.1  # complex balls are rectangles, so their radii outgrow the majorant
LN2 = math.log(2)
ONSET_MARGIN = 1.02  # the checker needs the solution to grow strictly from the onset on
ONSET_OFFSET = 0.05  # of the largest turning point; it keeps the onset past one that is near 0
LENGTH_MARGIN = 1.01  # rounding a length to a short number must not shorten it
GUARD_WORDS = 0.75  # of 64 bits, for the rounding errors of a long series
CANCELLATION = 1.5  # a sample can lose the bits of its largest term, and the Wronskian half as many again
SPARES = (24, 60, 160)  # the margins to try, as logarithms


class Orders(NamedTuple):
    terms: int
    degree: int
    majorant: float


@attrs.frozen
class Ray:
    """x = base + t·direction, along which u_tt = (q(t) + rζ)u for λ = centre + radius·ζ."""

    direction: Gaussian
    q: Polynomial
    r: complex
    onset: float
    exact: Sequence[Gaussian]  # r, then the coefficients of q: rounding to doubles spoils a large Wronskian

    @classmethod
    def towards(cls, side: int, potential: PolynomialPotential, base: Gaussian, disc: Disc) -> "Ray":
        """Down the middle of the sector in which the solution decays."""
        values = Polynomial(list(map(complex, potential.coefficients)))
        turn = -cmath.phase(values.coef[-1] * side ** values.degree()) / (values.degree() + 2)
        direction = dyadic(side * cmath.exp(1j * turn), 2**-7)
        constant, *others = potential.about(base)
        factor = direction * direction * Gaussian(1 / potential.kinetic)
        exact = [factor * Gaussian(-disc.radius)]
        for coefficient in (constant + -disc.centre, *others):
            exact.append(factor * coefficient)
            factor *= direction
        r, q = complex(exact[0]), Polynomial(list(map(complex, exact[1:])))
        roots = (Polynomial(q.coef.real) - abs(r)).roots()
        return cls(
            direction,
            q,
            r,
            ONSET_MARGIN * roots.real.max() + ONSET_OFFSET * float(np.abs(roots).max()),
            exact,
        )

    def growth(self, zetas: NDArray[np.complex128], probe: float, stretch: float) -> NDArray[np.float64]:
        """Of a solution, from the probe to the end, by WKB."""
        t = self.onset * np.linspace(probe, stretch, 33)
        rates = np.sqrt(self.q((t[1:] + t[:-1]) / 2)[None, :] + self.r * zetas[:, None]).real
        return np.asarray(rates.sum(axis=1) * (t[1] - t[0]), float)

    def decay(self, stretch: float) -> float:
        t = self.onset * np.linspace(ONSET_MARGIN, stretch, 33)
        return float(np.sqrt(self.q(t[:-1]).real - abs(self.r)).sum() * (t[1] - t[0]))

    def orders(self, length: float, error: float) -> Orders:
        """What the checker's series needs for this error, by a majorant in t and ζ."""
        with np.errstate(divide="ignore"):
            q = np.log(np.abs(self.q.coef)) + math.log(length) * np.arange(2, len(self.q.coef) + 2)
        r, start = math.log(abs(self.r) * length**2), math.log(max(1, length))
        strength = float(np.logaddexp.reduce([r, *q]))
        recent, total = [np.array([start])] * 2, np.array([start + LN2])
        for j in range(2, LARGEST_TERMS):
            term = np.append(-np.inf, recent[1] + r)
            for coefficient, earlier in zip(q, recent[1:], strict=False):
                if coefficient > -np.inf:
                    term[: len(earlier)] = np.logaddexp(term[: len(earlier)], earlier + coefficient)
            term -= math.log(j * (j - 1))
            recent = [term, *recent[: len(q)]]
            total = np.logaddexp(np.pad(total, (0, len(term) - len(total)), constant_values=-np.inf), term)
            if 2 * math.log(j) > strength + 1 and max(map(np.max, recent)) < error - 4 - math.log(j):
                return Orders(j, int(np.flatnonzero(total > error - 6).max(initial=1)), total.max())
        raise NotCertifiedError(f"the Wronskian would need more than {LARGEST_TERMS} terms of its series")

    def solve(self, zeta: complex, probe: float, terms: int) -> list[tuple[Number, Number]]:
        """For both solutions, the values at the probe and at the onset."""
        length = gmpy2.mpfr(probe * self.onset)
        r, *coefficients = (c.approx() for c in self.exact)
        coefficients[0] += r * mpc(zeta)
        q = [(m, c * length ** (m + 2)) for m, c in enumerate(coefficients) if c]
        values: list[tuple[Number, Number]] = []
        starts: list[Vector] = [[mpc(1), mpc(0)], [mpc(0), self.direction.approx() * length]]
        for series in starts:
            for j in range(2, terms + 1):
                series.append(
                    sum((c * series[j - 2 - m] for m, c in q if m <= j - 2), mpc(0)) / (j * (j - 1))
                )
            early: Number = mpc(0)
            for term in reversed(series):
                early = early / probe + term
            values.append((sum(series), early))
        return values


def wronskian_method(
    potential: PolynomialPotential, layout: Layout, wedge: Json | None, spare: float
) -> Json:
    shape = wronskian_shape(
        potential, layout.disc, [(part.disc, part.multiplicity) for part in layout.parts], spare
    )
    counting = layout.to_json()
    return {"name": "wronskian", **counting, **shape, "parts": counting["parts"], "wedge": wedge}


def wronskian_shape(
    potential: PolynomialPotential, disc: Disc, parts: Sequence[tuple[Disc, int]], spare: float
) -> Json:
    """`parts` has each smaller disc with its count. `spare` is a margin on the estimate of the error."""
    base = mean_turning_point(potential)
    rays = [Ray.towards(side, potential, base, disc) for side in (1, -1)]
    circles = [
        _circle(disc, disc, 32),
        *(_circle(part, disc, 32 if count > 4 else 4) for part, count in parts),
    ]
    # A short probe misses the cancellation in the Wronskian, so it is repeated until it is long enough.
    probe, stretch, errors = 0.0, FIRST_PROBE, [0.0, 0.0]
    while stretch > probe:
        probe = stretch + STRETCH_STEP * 2
        stretch, errors = _stretch(rays, circles, probe, spare)
    lengths = [dyadic(LENGTH_MARGIN * stretch * ray.onset, ray.onset / 128).re for ray in rays]
    orders = [ray.orders(float(length), e) for ray, length, e in zip(rays, lengths, errors, strict=True)]
    right, left = (
        {
            "step": (ray.direction * Gaussian(length)).to_json(),
            "onset": text(mpq(128, math.floor(128 * length / ray.onset))),
            "terms": order.terms,
        }
        for ray, length, order in zip(rays, lengths, orders, strict=True)
    )
    depth = max(order.majorant - error for order, error in zip(orders, errors, strict=True))
    return {
        "base": base.to_json(),
        "right": right,
        "left": left,
        "degree": max(order.degree for order in orders),
        "precision": 64 * math.ceil(WRAPPING * depth / LN2 / 64 + GUARD_WORDS),
    }


def has_zero(potential: PolynomialPotential, z: complex, radius: float) -> bool:
    """False if samples of the Wronskian show that no zero is much nearer to z than this radius."""
    base, disc = mean_turning_point(potential), Disc(dyadic(z, radius / 1024), mpq(radius))
    rays = [Ray.towards(side, potential, base, disc) for side in (1, -1)]
    try:
        centre, edge = _samples(rays, np.array([0, 1], complex), LONG_PROBE)[0]
    except NotCertifiedError:
        return True
    return bool(edge - centre > 1)


def mean_turning_point(potential: PolynomialPotential) -> Gaussian:
    *_, second, leading = map(complex, potential.coefficients)
    degree = len(potential.coefficients) - 1
    unit = (float(potential.kinetic) / abs(leading)) ** (1 / (degree + 2))
    return dyadic(-second / (degree * leading), unit / 64)


def _stretch(
    rays: Sequence[Ray], circles: Sequence[NDArray[np.complex128]], probe: float, spare: float
) -> tuple[float, list[float]]:
    """The length of the rays in units of their onsets, and the error that each may then have."""
    zetas, stretch = np.concatenate(circles), FIRST_PROBE
    wronskian, ends, earlies = _samples(rays, zetas, probe)
    while True:
        growths = [ray.growth(zetas, probe, stretch) for ray in rays]
        sizes = [float((end + growth).max()) + 3 for end, growth in zip(ends, growths, strict=True)]
        values = np.split(wronskian + sum(growths), np.cumsum(list(map(len, circles)))[:-1])
        errors = [min(map(bearable_error, values)) - spare - size for size in reversed(sizes)]
        lost = [early.max() + 3 - ray.decay(stretch) for ray, early in zip(rays, earlies, strict=True)]
        if all(a < b for a, b in zip(lost, errors, strict=True)):
            return stretch, errors
        stretch += STRETCH_STEP


def _circle(part: Disc, disc: Disc, points: int) -> NDArray[np.complex128]:
    """In units of the disc, about its centre."""
    return np.asarray(circle(Disc(part.centre + -disc.centre, part.radius), points) / float(disc.radius))


def _samples(
    rays: Sequence[Ray], zetas: NDArray[np.complex128], probe: float
) -> tuple[NDArray[np.float64], list[NDArray[np.float64]], list[NDArray[np.float64]]]:
    """The sizes of the Wronskian, and for each ray those of the solutions at the probe and at the onset."""
    orders = [ray.orders(probe * ray.onset, 0) for ray in rays]
    orders = [
        ray.orders(probe * ray.onset, -30 - o.majorant / 2) for ray, o in zip(rays, orders, strict=True)
    ]
    rows = []
    with precision(96 + CANCELLATION * max(order.majorant for order in orders) / LN2):
        for zeta in map(complex, zetas):
            (a, b), (c, d) = (
                ray.solve(zeta, probe, order.terms) for ray, order in zip(rays, orders, strict=True)
            )
            sizes = [abs(u[k]) + abs(v[k]) for k in (0, 1) for u, v in ((a, b), (c, d))]
            rows.append([LN2 * log2(value) for value in (a[0] * d[0] - b[0] * c[0], *sizes)])
    columns = list(np.array(rows).T)
    return columns[0], columns[1:3], columns[3:]
