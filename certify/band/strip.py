"""The witness for the paper's conditional strip bound (SPEC 5.6)."""

import gmpy2
from gmpy2 import mpfr

from certify.band.isolation import short_disc
from certify.band.refine import refine
from certify.core.abilities import HasBasis
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.numbers import BITS_PER_DIGIT, Json, log2, precision, round_up, text


def strip_claim(operator: HasBasis, seed: Seed, digits: int, effort: int = 0) -> Json:
    m = seed.index + 1  # the point may lie on either side of its eigenvalue
    with precision(128):
        rate = gmpy2.const_pi() / gmpy2.sqrt(3)
        base = 2 * gmpy2.gamma(mpfr(11) / 6) * gmpy2.sqrt(gmpy2.const_pi() / 3) / gmpy2.gamma(mpfr(4) / 3)
        pole = round_up(2.001 * gmpy2.exp(m * rate), 4)
        remainder = round_up(gmpy2.exp((m + 1) * rate + (base * (m + 1)) ** (mpfr(6) / 5)) / 13.99, 4)
    bits = max(log2(remainder) + 2, log2(pole) + max(digits, 1) * BITS_PER_DIGIT + 1)
    candidate = refine(operator, seed, lambda _: bits, effort)
    eps = candidate.residual
    if remainder * eps >= 1:
        raise NotCertifiedError("the largest truncation leaves a residual above 1/c_m")
    centre, radius = short_disc(candidate.point, pole * eps / (1 - remainder * eps))
    return {
        "rule": "strip",
        "centre": centre.to_json(),
        "radius": text(radius),
        "ltp": {"m": m, "pole": text(pole), "remainder": text(remainder)},
        "point": candidate.point.to_json(),
        "precision": candidate.precision,
        "basis": candidate.basis.to_json(),
        "right": candidate.right.to_json(),
    }
