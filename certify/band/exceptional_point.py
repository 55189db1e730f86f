"""The witness for an exceptional point (SPEC 6.4)."""

import numpy as np
from gmpy2 import mpq

from certify.band.cluster import cluster_claim
from certify.band.collision import Collision, ParameterScan, discriminant, polish
from certify.band.isolation import isolation_claim
from certify.core.abilities import require_basis
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.numbers import (
    BITS_PER_DIGIT,
    Json,
    Rational,
    decimal_exponent,
    log2,
    precision,
    round_to,
    text,
)
from certify.core.problem import Problem


def exceptional_point_claim(
    scan: ParameterScan, rough: Collision, digits: int, places: int
) -> tuple[Problem, Json]:
    """The problem with its parameter within 10^−places of the collision, and the claim about it."""
    polished, seed = polish(scan, rough, places + 2)
    at, half = round_to(polished, places + 2).re, mpq(10) ** -places
    operator, step = scan.between(at - half, at + half), mpq(1, 2**20)
    change = scan.array(at + step, complex(seed.value)) - scan.array(at, complex(seed.value))
    slope = sum(float(np.abs(change).sum(axis).max()) for axis in (0, 1)) / step
    pair = cluster_claim(require_basis(operator), seed, digits, perturbation=8 * slope * half)
    if len(pair["border"]) > 1:
        raise NotCertifiedError(
            "the eigenvalues cross with two independent eigenvectors, which is not exceptional"
        )
    samples = dict(_sample(scan, end, seed, places) for end in (at - half, at + half))
    if len(samples) < 2:
        raise NotCertifiedError("the pair does not turn from real to complex")
    middle, unit = round_to(at, digits + 2).re, mpq(10) ** -(digits + 2)
    interval = [text(middle - unit), text(middle + unit)]
    return operator, {"rule": "exceptional-point", "interval": interval, "pair": _nested(pair), **samples}


def _sample(scan: ParameterScan, at: Rational, seed: Seed, places: int) -> tuple[str, Json]:
    bits = places * BITS_PER_DIGIT + 64
    with precision(scan.working_bits(seed, bits)):
        pair = scan.pair(at, seed, bits)
        value, other = pair.eigenvalues()
        spread = abs(value - other)
        one = Seed(value, spread, 0, condition_bits=log2(seed.separation / spread))
        side = "real" if discriminant(pair) > 0 else "complex"
    claim = isolation_claim(scan.at(at), one, max(0, 3 - decimal_exponent(spread)))
    return side, {"at": text(at), "claim": _nested(claim)}


def _nested(claim: Json) -> Json:
    return {key: value for key, value in claim.items() if key != "rule"}
