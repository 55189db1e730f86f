"""The witness for the zeros of a determinant in one small disc (SPEC 8.16)."""

import math
from contextlib import suppress

from flint import ctx
from gmpy2 import mpq

from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.numbers import BITS_PER_DIGIT, Gaussian, Json, decimal_exponent, log2, round_to
from certify.core.regions import Disc
from certify.core.witness import Witness
from certify.determinant import newton
from certify.determinant.ability import Determinant
from certify.determinant.balls import size
from certify.determinant.newton import GUARD_BITS, Refinement
from certify.determinant.pole import Pole, survey
from certify.determinant.shooting import Shot, shoot, sides_json

SPARE_BITS = (0, 32, 160)  # by effort
NOISE_BITS = 6  # by which the noise of the determinant stays below the radius of a claim
MODEL_BITS = 6  # by which the error of a model stays below its leading term
CLUSTER_ROUNDS = 5


def witness(determinant: Determinant, seed: Seed, digits: int, effort: int, proves_ltp: bool) -> Witness:
    refinement = Refinement(determinant.path, seed, SPARE_BITS[effort])
    radius = min(-digits * BITS_PER_DIGIT, refinement.scale - GUARD_BITS)
    if seed.multiplicity == 1:
        # The last effort does without the LTP constant, and so does a disc K that no steps can serve.
        if proves_ltp and effort + 1 < len(SPARE_BITS):
            with suppress(NotCertifiedError):
                if pole := survey(refinement):
                    return _with_ltp(pole, determinant.contour, radius)
        return _simple(refinement, determinant.contour, radius)
    if not newton.tighten(refinement, digits):
        raise NotCertifiedError("the eigenvalues of this group are too far apart for one disc")
    return cluster_witness(refinement, determinant.contour, radius)[0]


def _with_ltp(pole: Pole, contour: Json | None, radius: float) -> Witness:
    found = _simple(pole.refinement, contour, min(radius, log2(pole.inner_radius) - 1))
    claim = found.claim | {"ltp": pole.to_json(found.disc.centre, contour)}
    return Witness(found.disc, 1, claim, Disc(found.disc.centre, pole.radius))


def _simple(refinement: Refinement, contour: Json | None, radius: float) -> Witness:
    """The disc is so small that the determinant is nearly linear on it, and the last shot's steps serve it."""
    radius = min(radius, refinement.scale - refinement.margin)
    while True:
        refinement.reach(radius - BITS_PER_DIGIT - NOISE_BITS)
        jet = refinement.jet
        largest = min(log2(jet.shot.plan.disc.radius) + 2, -jet.fold - MODEL_BITS - refinement.spare_bits)
        if radius <= largest:
            return _witness(short_disc(refinement.centre, radius), 1, jet.shot, contour, 1)
        radius = largest - 2


def cluster_witness(refinement: Refinement, contour: Json | None, radius: float) -> tuple[Witness, Shot]:
    """A chart may have a pole among close zeros, so the disc itself is tried."""
    disc, m = short_disc(refinement.centre, radius), refinement.seed.multiplicity
    bits = m * (refinement.scale - log2(disc.radius)) + refinement.loss + refinement.spare_bits + GUARD_BITS
    degree = m + bool(refinement.spare_bits)
    for _ in range(CLUSTER_ROUNDS):
        shot = shoot(refinement.cluster_plan(disc, bits, 0), degree + 1)
        with ctx.workprec(shot.plan.precision):
            if size(shot.determinant) < 1.5 * shot.determinant[m].abs_lower():
                return _witness(disc, m, shot, contour, degree + 1), shot
        bits, degree = 1.5 * bits, 2 * degree
    raise NotCertifiedError("the determinant's errors hide this group of eigenvalues")


def short_disc(point: Gaussian, bits: float) -> Disc:
    """The radius is a power of ten, at most 2^bits."""
    radius = mpq(10) ** math.floor(bits / BITS_PER_DIGIT + 1e-9)
    places = 3 - decimal_exponent(radius)
    return Disc(Gaussian(round_to(point.re, places).re, round_to(point.im, places).re), radius)


def _witness(disc: Disc, multiplicity: int, shot: Shot, contour: Json | None, degree: int) -> Witness:
    claim = {
        "rule": "subspaces",
        **disc.to_json(),
        "multiplicity": multiplicity,
        "index": None,
        "squarings": 0,
        "sides": sides_json(shot.plan, shot.tracks, contour, disc, degree),
        "minor": None,
    }
    return Witness(disc, multiplicity, claim, None)
