"""Choose the rays, the orders and the precision of a Wronskian, from samples of it (SPEC 7.4).

Sizes are kept as natural logarithms, since they pass the range of a double.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import acb, ctx
from gmpy2 import mpq
from numpy.typing import NDArray

from certify.core.cost import Cost, product_seconds
from certify.core.errors import NotCertifiedError
from certify.core.numbers import Gaussian, Json, dyadic, text
from certify.core.polynomial import PolynomialPotential
from certify.core.regions import Disc
from certify.core.threads import exclusive
from certify.determinant.balls import modulus_bits
from certify.determinant.centres import mean_turning_point, wells
from certify.determinant.layout import Layout, bearable_error
from certify.determinant.ray import LARGEST_TERMS, Ray

FIRST_PROBE = 1.125  # lengths are in units of the onset
LONG_PROBE = 1.6
LONG_DECAY = 12  # a ray that is cut there moves a zero by about e to minus twice this
STRETCH_STEP = 1 / 32
WRAPPING = 1.1  # complex balls are rectangles, so their radii outgrow the majorant
LN2 = math.log(2)
LENGTH_MARGIN = 1.01  # rounding a length to a short number must not shorten it
GUARD_WORDS = 0.75  # of 64 bits, for the rounding errors of a long series
CANCELLATION = 1.5  # a sample can lose the bits of its largest term, and the Wronskian half as many again
SPARES = (24, 60, 160)  # the margins to try, as logarithms
CHEAP = 150  # a growth of the majorant at which no other rays are sought
GAIN = 1.5  # other rays must be so much cheaper, since their cost is a rough estimate
OFFSETS = np.arange(-7, 8) / 16  # the leading term is a barrier in the middle half of a sector
TERMS_PER_NAT = 4.5
SERIES_PRODUCTS = 3  # for each term and each zero
POINTS, FEW_POINTS = 32, 4  # on a circle


class Samples(NamedTuple):
    """Sizes at each point: of the Wronskian, and for each ray of the solutions at the probe."""

    wronskian: NDArray[np.float64]
    ends: list[NDArray[np.float64]]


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
    base, rays = _choose_rays(potential, disc)
    circles = [
        _circle(disc, disc, POINTS),
        *(_circle(part, disc, POINTS if count > FEW_POINTS else FEW_POINTS) for part, count in parts),
    ]
    earlies = [float(_sizes(pairs).max()) for pairs in _solutions(rays, circles[0], [1, 1])]
    # A short probe misses the cancellation in the Wronskian, so it is repeated until it is long enough.
    # A few points find most of that length.
    stretches, errors = np.full(2, FIRST_PROBE), [0.0, 0.0]
    for points in ([circle[:: len(circle) // FEW_POINTS] for circle in circles], circles):
        probes = np.zeros(2)
        while (stretches > probes).any():
            probes = np.maximum(probes, stretches + STRETCH_STEP * 2)
            stretches, errors = _stretches(rays, points, earlies, probes.tolist(), spare)
    lengths = [
        dyadic(LENGTH_MARGIN * stretch * ray.onset, ray.onset / 128).re
        for ray, stretch in zip(rays, stretches, strict=True)
    ]
    orders = [ray.orders(float(length), e) for ray, length, e in zip(rays, lengths, errors, strict=True)]
    right, left = (
        {
            "step": (ray.direction * Gaussian(length)).to_json(),
            "onset": text(mpq(128, math.floor(128 * length / ray.onset))),
            "terms": order.terms,
        }
        | ({"doublings": ray.doublings} if ray.doublings else {})
        for ray, length, order in zip(rays, lengths, orders, strict=True)
    )
    depth = max(order.majorant - error for order, error in zip(orders, errors, strict=True))
    return {
        "base": base.to_json(),
        "right": right,
        "left": left,
        "degree": max(
            ray.degree(float(length), error, order.terms)
            for ray, length, error, order in zip(rays, lengths, errors, orders, strict=True)
        ),
        "precision": 64 * math.ceil(WRAPPING * depth / LN2 / 64 + GUARD_WORDS),
    }


def wronskian_cost(potential: PolynomialPotential, disc: Disc, zeros: int) -> Cost:
    """The terms and the precision grow with the majorant, and the degree with the zeros."""
    growth = max(ray.cost() for ray in _choose_rays(potential, disc)[1])
    if (terms := TERMS_PER_NAT * growth) > 1.2 * LARGEST_TERMS:
        raise NotCertifiedError(
            f"the Wronskian needs about {terms:.2g} terms, and the limit is {LARGEST_TERMS}"
        )
    return Cost(SERIES_PRODUCTS * terms * (zeros + 8) * product_seconds(growth / LN2))


def has_zero(potential: PolynomialPotential, z: complex, radius: float) -> bool:
    """False if samples of the Wronskian show that no zero is much nearer to z than this radius."""
    _, rays = _choose_rays(potential, Disc(dyadic(z, radius / 1024), mpq(radius)))
    try:
        centre, edge = _samples(rays, np.array([0, 1], complex), list(map(_long_probe, rays))).wronskian
    except NotCertifiedError:
        return True
    return bool(edge - centre > 1)


def _long_probe(ray: Ray) -> float:
    probe = LONG_PROBE
    while ray.onset < math.inf and ray.decay(probe) < LONG_DECAY:
        probe *= FIRST_PROBE
    return probe


def _choose_rays(potential: PolynomialPotential, disc: Disc) -> tuple[Gaussian, list[Ray]]:
    """The base and both rays. They run down the middles of their sectors, unless others are much cheaper."""

    def cost(choice: tuple[Gaussian, list[Ray]]) -> float:
        return max(ray.cost() for ray in choice[1])

    def cheapest(side: int, base: Gaussian) -> Ray:
        return min((Ray.towards(side, potential, base, disc, offset) for offset in OFFSETS), key=Ray.cost)

    mean = mean_turning_point(potential)
    usual = mean, [Ray.towards(side, potential, mean, disc) for side in (1, -1)]
    if cost(usual) < CHEAP:
        return usual
    bases = dict.fromkeys([mean, *wells(potential, complex(disc.centre))])
    other = min(((base, [cheapest(1, base), cheapest(-1, base)]) for base in bases), key=cost)
    return other if GAIN * cost(other) < cost(usual) else usual


def _stretches(
    rays: Sequence[Ray],
    circles: Sequence[NDArray[np.complex128]],
    earlies: Sequence[float],
    probes: Sequence[float],
    spare: float,
) -> tuple[NDArray[np.float64], list[float]]:
    """The lengths of the rays in units of their onsets, and the error that each may then have.

    `earlies` has the size of each ray's solutions at its onset.
    """
    zetas, stretches = np.concatenate(circles), np.full(2, FIRST_PROBE)
    wronskian, ends = _samples(rays, zetas, probes)
    while True:
        growths = [
            ray.growth(zetas, probe, stretch)
            for ray, probe, stretch in zip(rays, probes, stretches, strict=True)
        ]
        sizes = [float((end + growth).max()) + 3 for end, growth in zip(ends, growths, strict=True)]
        values = np.split(wronskian + sum(growths), np.cumsum(list(map(len, circles)))[:-1])
        errors = [min(map(bearable_error, values)) - spare - size for size in reversed(sizes)]
        decays = [ray.decay(stretch) for ray, stretch in zip(rays, stretches, strict=True)]
        is_short = np.array(earlies) + 3 - decays >= errors
        if _are_mirror_images(*rays):  # the checker then solves one ray, if they are of one length
            is_short[:], errors = is_short.any(), [min(errors)] * 2
        if not is_short.any():
            return stretches, errors
        stretches += STRETCH_STEP * is_short


def _circle(part: Disc, disc: Disc, points: int) -> NDArray[np.complex128]:
    """In units of the disc, about its centre. About a real centre, each point's conjugate is one of them."""
    upper = np.exp(2j * np.pi * np.arange(1, points // 2) / points)
    turns = np.concatenate([[1], upper, [-1], upper[::-1].conj()])
    return np.asarray((complex(part.centre + -disc.centre) + float(part.radius) * turns) / float(disc.radius))


@exclusive
def _samples(rays: Sequence[Ray], zetas: NDArray[np.complex128], probes: Sequence[float]) -> Samples:
    right, left = _solutions(rays, zetas, probes)
    with ctx.workprec(max(value.bits() for pair in (*right, *left) for value in pair) + 64):
        wronskians = [a * d - b * c for (a, b), (c, d) in zip(right, left, strict=True)]
    return Samples(LN2 * np.array(list(map(modulus_bits, wronskians))), [_sizes(right), _sizes(left)])


@exclusive
def _solutions(
    rays: Sequence[Ray], zetas: NDArray[np.complex128], probes: Sequence[float]
) -> list[list[tuple[acb, acb]]]:
    """For each ray and each point, both solutions at the probe."""
    right, left = rays
    if math.inf in (right.onset, left.onset):
        raise NotCertifiedError("no ray was found along which the potential is a rising barrier")
    lengths = [
        float(dyadic(probe * ray.onset, ray.onset / 1024).re) for ray, probe in zip(rays, probes, strict=True)
    ]
    orders = [ray.orders(length, -30, 1 / 2) for ray, length in zip(rays, lengths, strict=True)]
    points = list(map(complex, zetas))
    with ctx.workprec(math.ceil(96 + CANCELLATION * max(order.majorant for order in orders) / LN2)):
        if lengths[0] != lengths[1] or not _are_mirror_images(right, left):
            return [
                ray.values(points, length, order.terms)
                for ray, length, order in zip(rays, lengths, orders, strict=True)
            ]
        needed = list(dict.fromkeys([*points, *(zeta.conjugate() for zeta in points)]))
        values = dict(zip(needed, right.values(needed, lengths[0], orders[0].terms), strict=True))
        mirrored = (values[zeta.conjugate()] for zeta in points)
        return [[values[zeta] for zeta in points], [(u.conjugate(), -v.conjugate()) for u, v in mirrored]]


def _are_mirror_images(right: Ray, left: Ray) -> bool:
    conjugates = [coefficient.conjugate() for coefficient in right.exact]
    return left.direction == -right.direction.conjugate() and list(left.exact) == conjugates


@exclusive
def _sizes(pairs: Sequence[tuple[acb, acb]]) -> NDArray[np.float64]:
    return np.array([LN2 * np.logaddexp2(modulus_bits(u), modulus_bits(v)) for u, v in pairs])
