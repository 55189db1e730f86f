"""The witness for one simple eigenvalue (SPEC 5.4)."""

import math

from gmpy2 import mpfr, mpq

from certify.band.gap import find_gap
from certify.band.refine import Candidate, refine
from certify.core.abilities import HasBasis
from certify.core.basis import Basis
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.numbers import (
    BITS_PER_DIGIT,
    Gaussian,
    Json,
    Rational,
    Real,
    decimal_exponent,
    log2,
    precision,
    rational,
    round_down,
    round_to,
    round_up,
    text,
)

CONDITION_DIGITS = 12  # of κ, where at least as many digits of the eigenvalue are asked for
SLACK = mpq(1001, 1000)
WIDTH = mpq(1, 64)  # t/δ in the theorem. A larger one gives a wider disc K, and a larger C_K
COVER_WIDTH = mpq(1, 4)  # for a member of a cover, which needs about κ² cells to halve a distance
RESIDUAL_WIDTHS = 2.5  # K is at least this many times as wide as the residual can move the eigenvalue
GAP_LOSS = 16  # a gap that is this much below its guess needs a smaller residual


def isolation_claim(
    operator: HasBasis, seed: Seed, digits: int, effort: int = 0, width: Rational = WIDTH
) -> Json:
    """Claim a disc of radius at most 10^−digits, or the least that the largest truncation allows."""
    return isolate(operator, seed, digits, effort, width=width)[1]


def isolate(
    operator: HasBasis,
    seed: Seed,
    digits: int,
    effort: int = 0,
    basis: Basis | None = None,
    width: Rational = WIDTH,
) -> tuple[Candidate, Json]:
    s = mpfr(seed.separation) / 2
    while True:
        candidate = refine(operator, seed, lambda kappa, s=s: needed_bits(kappa, s, digits), effort, basis)  # type: ignore[misc]
        gap = find_gap(operator, candidate.point, 1, s)
        proved = mpfr(rational(gap["bound"]))
        if proved > s / GAP_LOSS or candidate.basis.is_largest:
            break
        s = proved  # the residual must shrink with the gap
    gap["precision"] <<= effort
    with precision(128):
        return candidate, _claim(candidate, gap, width)


def needed_bits(condition_bits: float, s: Real, digits: int) -> float:
    radius = digits * BITS_PER_DIGIT + condition_bits + 2
    isolation = 2 * condition_bits - log2(s) + max(10, min(digits, CONDITION_DIGITS) * BITS_PER_DIGIT + 3)
    return max(radius, isolation)


def _claim(candidate: Candidate, gap: Json, width: Rational) -> Json:
    eps, delta, s = mpfr(candidate.residual), +candidate.overlap, mpfr(rational(gap["bound"]))
    if eps > s * delta * delta / 16:
        raise NotCertifiedError(
            f"the largest truncation, {candidate.basis.size} rows, leaves a residual of {float(eps):.0e}, "
            "which is too large to isolate the eigenvalue"
        )
    t = max(width * delta, RESIDUAL_WIDTHS * eps / (s * delta))
    rho = round_down(s * t / (1 + t), 2)
    t = rho / (s - rho)
    constant = SLACK * ((1 + t * t) / (delta - 3 * eps / s - 2 * t - t * t) + 2 * t)
    sine = SLACK * (1 + constant) * eps / s
    centre, radius = short_disc(candidate.point, constant * eps)
    # Two digits more than the enclosure's width, and never so many that rounding could decide.
    shown = min(20, max(3, 2 - decimal_exponent(3 * sine / delta)))
    spread = 3 * sine + delta * mpq(10) ** -(shown + 1)
    scale = candidate.basis.mass_bound
    return {
        "rule": "isolation",
        "centre": centre.to_json(),
        "radius": text(radius),
        "index": None,
        "ltp": {"radius": text(rho), "constant": text(round_up(constant / scale, 4))},
        "angle": text(round_up(sine, 2)),
        "condition": [
            text(round_down(1 / (delta + spread) / scale, shown)),
            text(round_up(1 / (delta - spread) / scale, shown)),
        ],
        "point": candidate.point.to_json(),
        "precision": max(128, candidate.precision, math.ceil(96 - log2(delta))),
        "gap": gap,
        "basis": candidate.basis.to_json(),
        "right": candidate.right.to_json(),
        "left": None if candidate.left is None else candidate.left.to_json(),
    }


def short_disc(point: Gaussian, radius: Real | Rational) -> tuple[Gaussian, Rational]:
    """A disc with a short decimal centre that holds the disc about `point`."""
    outer = round_up(mpq(radius) * mpq(11, 10), 2)
    places = 2 - decimal_exponent(outer)
    return Gaussian(round_to(point.re, places).re, round_to(point.im, places).re), outer
