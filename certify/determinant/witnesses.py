"""The witness for the zeros of a determinant in one small disc (SPEC 8.7)."""

import math

from flint import ctx
from gmpy2 import mpq

from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.formula.balls import ball
from certify.core.numbers import (
    BITS_PER_DIGIT,
    Gaussian,
    Json,
    decimal_exponent,
    log2,
    round_to,
)
from certify.core.regions import Disc
from certify.core.witness import Witness
from certify.determinant import green, newton
from certify.determinant.ability import Determinant
from certify.determinant.newton import GUARD_BITS, Refinement

SPARE_BITS = (0, 48, 200)  # by effort
NOISE_BITS = 10  # by which the noise of the determinant stays below the radius of a claim
MODEL_BITS = 12  # by which the error of a model stays below its leading term
# By so many bits the claimed disc is smaller than K, for 4 digits of C_K, or 12 of the condition number.
LTP_BITS, CONDITION_BITS = 14, 46
LTP_PASSES = 4
COLLISION_BITS = 30  # eigenvalues that agree to so many bits are taken to be near a collision
LARGEST_LTP_GROWTH = 1000  # in bits; beyond it K would be too small to be of use, and slow to prove


def witness(determinant: Determinant, seed: Seed, digits: int, effort: int, proves_ltp: bool) -> Witness:
    """The last effort does without the LTP constant."""
    path, contour = determinant
    refinement = Refinement(path, seed, SPARE_BITS[effort])
    if seed.multiplicity > 1:
        if not newton.tighten(refinement, digits):
            raise NotCertifiedError("the eigenvalues of this group are too far apart for one disc")
        return plain_witness(
            refinement, contour, min(-digits * BITS_PER_DIGIT, refinement.scale - GUARD_BITS)
        )
    is_moderate = refinement.jet.shot.plan.growth() < LARGEST_LTP_GROWTH
    if proves_ltp and green.is_real_interval(path) and is_moderate and effort + 1 < len(SPARE_BITS):
        return _with_ltp(refinement, contour, digits)
    radius = min(-digits * BITS_PER_DIGIT, refinement.scale - GUARD_BITS)
    if not refinement.jet.shot.plan.rays:  # along a ray a smaller disc would only raise the error again
        radius = min(radius, _linear_radius(refinement) - 2)
    refinement.reach(radius - NOISE_BITS - BITS_PER_DIGIT)
    return plain_witness(refinement, contour, radius)


def _linear_radius(refinement: Refinement) -> float:
    """The logarithm of the largest radius at which models need no more terms than there are zeros."""
    return -refinement.jet.fold - MODEL_BITS - refinement.spare_bits


def plain_witness(refinement: Refinement, contour: Json | None, radius: float) -> Witness:
    claimed, m, linear = (
        _short_disc(refinement.centre, radius),
        refinement.seed.multiplicity,
        _linear_radius(refinement),
    )
    disc, degree = claimed, m
    if linear < radius:
        degree += math.ceil((radius - linear) / (_taylor_scale(refinement) - radius - newton.CURVATURE_BITS))
    elif m == 1 and (outer := math.floor((radius + linear) / 2)) > radius + GUARD_BITS:
        # A model's error is quadratic in its radius, and a shorter centre makes each term of a series cheaper.
        disc = Disc(newton.rounded(claimed.centre, outer - 2), mpq(2) ** outer)
    return _witness(claimed, m, disc, refinement.jet.shot.to_json(contour, disc, degree), None)


def _taylor_scale(refinement: Refinement) -> float:
    """The logarithm of the distance over which solutions change. A very close neighbour does not shorten it."""
    if refinement.spare_bits or not refinement.seed.value:
        return refinement.scale
    return max(refinement.scale, log2(refinement.seed.value) - COLLISION_BITS)


def _with_ltp(refinement: Refinement, contour: Json | None, digits: int) -> Witness:
    """The disc K is so small that the eigenfunctions barely change on it, and the pole outweighs all else."""
    room = CONDITION_BITS if green.is_standard(refinement.path) else LTP_BITS
    growth, spare = refinement.jet.shot.plan.growth(), refinement.spare_bits
    outer = min(
        _linear_radius(refinement) - room, refinement.scale - growth - _regular_guess(refinement) - spare
    )
    bits, is_settled = growth / 2 + room + GUARD_BITS + spare, False
    for _ in range(LTP_PASSES):
        inner = min(-digits * BITS_PER_DIGIT, outer - room - BITS_PER_DIGIT)
        refinement.reach(inner - NOISE_BITS - BITS_PER_DIGIT)
        shot = refinement.jet.shot
        if not is_settled:
            with ctx.workprec(shot.plan.bits):
                found = green.green_function(shot, ball(refinement.centre), 32 * math.ceil(bits / 32))
            is_settled, bits = found.loss + room + MODEL_BITS < found.witness["precision"], 2 * bits
        # The error of the weights at an end grows on the way to the meeting point, as rounding does.
        largest = min(found.largest_radius, _linear_radius(refinement) - room - found.loss) - spare
        if is_settled and outer <= largest:
            break
        outer = min(outer, largest - GUARD_BITS)
    claimed = _short_disc(refinement.centre, inner)
    disc = Disc(claimed.centre, _short_disc(refinement.centre, outer).radius)
    return _witness(claimed, 1, disc, shot.to_json(contour, disc, 1), found.witness)


def _regular_guess(refinement: Refinement) -> float:
    """By about how much the bound on the resolvent's regular part exceeds the growth: each derivative costs a rate."""
    path, plan = refinement.path, refinement.jet.shot.plan
    rate = max(1.0, plan.growth()) / sum(abs(complex(path.slope(span))) for span in path.spans)
    return GUARD_BITS + 2 * (max(path.problem.orders) - 1) * abs(math.log2(rate))


def _short_disc(point: Gaussian, bits: float) -> Disc:
    """The radius is a power of ten, at most 2^bits."""
    radius = mpq(10) ** math.floor(bits / BITS_PER_DIGIT + 1e-9)
    places = 3 - decimal_exponent(radius)
    return Disc(Gaussian(round_to(point.re, places).re, round_to(point.im, places).re), radius)


def _witness(claimed: Disc, multiplicity: int, disc: Disc, shooting: Json, ltp: Json | None) -> Witness:
    claim = {
        "rule": "determinant",
        **claimed.to_json(),
        "multiplicity": multiplicity,
        "index": None,
        "disc": disc.to_json(),
        "squarings": 0,
        "shooting": shooting,
        "ltp": ltp,
    }
    return Witness(claimed, multiplicity, claim, disc if ltp else None)
