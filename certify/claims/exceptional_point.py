"""The witness for an exceptional point (SPEC 6.4)."""

import numpy as np
from gmpy2 import mpq

from certify.claims.cluster import cluster_claim, cluster_places
from certify.claims.isolation import isolation_claim
from certify.errors import NotCertifiedError
from certify.locate.collision import NO_SYMMETRY, Collision, Family, discriminant, find_collision, polish
from certify.locate.seeds import Seed
from certify.numbers import BITS_PER_DIGIT, Json, Rational, decimal_exponent, log2, precision, round_to, text
from certify.results import Certificate, accepted, assemble

# The pair parts like a square root, so the parameter needs twice the places of the eigenvalue, and these more.
SPARE_PLACES = (4, 10, 24)


def certify_exceptional_point(family: Family, z: complex, digits: int) -> Certificate:
    """An interval of width at most 10^−digits, and an eigenvalue to the same radius."""
    rough = find_collision(family, z)
    *earlier, last = (2 * cluster_places(rough.seed, digits) + spare for spare in SPARE_PLACES)
    for places in earlier:
        try:
            return _certify(family, rough, digits, places)
        except NotCertifiedError as error:
            if str(error) == NO_SYMMETRY:
                raise
    return _certify(family, rough, digits, last)


def _certify(family: Family, rough: Collision, digits: int, places: int) -> Certificate:
    polished, seed = polish(family, rough, places + 2)
    at, half = round_to(polished, places + 2).re, mpq(10) ** -places
    operator, step = family.between(at - half, at + half), mpq(1, 2**20)
    change = family.array(at + step, complex(seed.value)) - family.array(at, complex(seed.value))
    slope = sum(float(np.abs(change).sum(axis).max()) for axis in (0, 1)) / step
    pair = cluster_claim(operator, seed, digits, wobble=8 * slope * half)
    if len(pair["border"]) > 1:
        raise NotCertifiedError(
            "the eigenvalues cross with two independent eigenvectors, which is not exceptional"
        )
    samples = dict(_sample(family, end, seed, places) for end in (at - half, at + half))
    if len(samples) < 2:
        raise NotCertifiedError("the pair does not turn from real to complex")
    middle, unit = round_to(at, digits + 2).re, mpq(10) ** -(digits + 2)
    interval = [text(middle - unit), text(middle + unit)]
    claim = {"rule": "exceptional-point", "interval": interval, "pair": _nested(pair), **samples}
    certificate = assemble(operator.statement(), [claim])
    if "exceptional-point.symmetry" in (certificate.report.reason or ""):
        raise NotCertifiedError(NO_SYMMETRY)
    return accepted(certificate)


def _sample(family: Family, at: Rational, seed: Seed, places: int) -> tuple[str, Json]:
    bits = places * BITS_PER_DIGIT + 64
    with precision(family.working_bits(seed, bits)):
        pair = family.pair(at, seed, bits)
        value, other = pair.eigenvalues()
        spread = abs(value - other)
        one = Seed(value, spread, 0, condition_bits=log2(seed.separation / spread))
        side = "real" if discriminant(pair) > 0 else "complex"
    claim = isolation_claim(family.between(at, at), one, max(0, 3 - decimal_exponent(spread)))
    return side, {"at": text(at), "claim": _nested(claim)}


def _nested(claim: Json) -> Json:
    return {key: value for key, value in claim.items() if key != "rule"}
