"""The witness for the zeros of a determinant in one small disc (SPEC 8.7)."""

import math

from flint import ctx
from gmpy2 import mpq

from certify.core.engine import Witness
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.numbers import (
    BITS_PER_DIGIT,
    Gaussian,
    Json,
    decimal_exponent,
    log2,
    round_down,
    round_to,
)
from certify.core.regions import Disc
from certify.determinant import green, newton
from certify.determinant.ability import Determinant
from certify.determinant.balls import ball
from certify.determinant.newton import GUARD_BITS, Refinement

SPARE_BITS = (0, 48, 200)  # by effort
NOISE_BITS = 12  # by which the noise of the determinant stays below the radius of a claim
LTP_BITS = (
    48  # by which the claimed disc is smaller than K, and the error of the models smaller than they are
)
LARGEST_LTP_GROWTH = 1000  # in bits; beyond it K would be too small to be of use, and slow to prove


def witness(determinant: Determinant, seed: Seed, digits: int, effort: int) -> Witness:
    """The last effort does without the LTP constant."""
    path, contour = determinant
    refinement = Refinement(path, seed, SPARE_BITS[effort])
    if seed.multiplicity > 1:
        return _cluster(refinement, contour, digits)
    is_moderate = refinement.jet.shot.plan.growth() < LARGEST_LTP_GROWTH
    has_ltp = green.is_real_interval(path) and is_moderate and effort + 1 < len(SPARE_BITS)
    return _simple(refinement, contour, digits, has_ltp)


def _simple(refinement: Refinement, contour: Json | None, digits: int, has_ltp: bool) -> Witness:
    """A model of degree 1 serves a disc so small that its error, which is quadratic, cannot matter."""
    room, spare = LTP_BITS if has_ltp else 2, GUARD_BITS + refinement.spare_bits
    while True:
        jet = refinement.jet
        growth = jet.shot.plan.growth()
        outer = min(-jet.fold - room, refinement.scale - room - (growth + LTP_BITS if has_ltp else 0)) - spare
        inner = min(-digits * BITS_PER_DIGIT, outer - room)
        if max(refinement.error, jet.noise) <= inner - NOISE_BITS:
            break
        refinement.reach(inner - NOISE_BITS - 4)
    claimed = _short_disc(refinement.centre, inner)
    # The centre of the models is short, since each term of a series is multiplied by it.
    outer = max(inner + room, min(outer, (inner - jet.fold - spare) / 2))
    unit = mpq(2) ** math.floor(outer - room - 2 if has_ltp else outer - 4)
    centre = Gaussian(*((2 * part / unit + 1) // 2 * unit for part in (claimed.centre.re, claimed.centre.im)))
    disc = Disc(claimed.centre if has_ltp else centre, round_down(mpq(2) ** math.floor(outer), 1))
    ltp = None
    if has_ltp:
        with ctx.workprec(jet.shot.plan.bits):
            bits = 32 * math.ceil((growth + 2 * LTP_BITS + spare) / 32)
            ltp = green.green_witness(jet.shot, ball(refinement.centre), bits)
    return _witness(claimed, 1, disc, jet.shot.to_json(contour, disc, 1), ltp)


def _cluster(refinement: Refinement, contour: Json | None, digits: int) -> Witness:
    """The disc cannot shrink, so the degree of the models rises in its place."""
    if not newton.tighten(refinement, digits):
        raise NotCertifiedError("the eigenvalues of this group are too far apart for one disc")
    jet, m = refinement.jet, refinement.seed.multiplicity
    claimed = _short_disc(refinement.centre, min(-digits * BITS_PER_DIGIT, refinement.scale - GUARD_BITS))
    lacking = jet.fold + refinement.scale + GUARD_BITS + refinement.spare_bits
    degree = m + math.floor(lacking / max(4, refinement.scale - log2(claimed.radius) - newton.CURVATURE_BITS))
    return _witness(claimed, m, claimed, jet.shot.to_json(contour, claimed, max(m, degree)), None)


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
