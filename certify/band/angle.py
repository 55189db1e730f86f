"""The witness for the angle between two eigenvectors (SPEC 6.3)."""

from collections.abc import Sequence

from gmpy2 import mpq

from certify.band.isolation import isolate
from certify.band.refine import Candidate
from certify.core.abilities import HasBasis
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.numbers import BITS_PER_DIGIT, Json, decimal_exponent, precision, rational, round_to, text
from certify.core.vectors import inner, norm, subtract

ATTEMPTS = 4


def angle_claims(operator: HasBasis, seeds: Sequence[Seed], digits: int, effort: int) -> list[Json]:
    """Two simple eigenvalues, and the sine of the angle between their eigenvectors."""
    (f, first), (g, second) = _in_one_basis(operator, seeds, digits, effort)
    bits = max(first["precision"], second["precision"])
    with precision(bits):
        u, v = f.right.coordinates, g.right.coordinates
        sine = norm(subtract(u, inner(u, v) / inner(v, v), v)) / norm(u)
    error = rational(first["angle"]) + rational(second["angle"])
    places = min(1 - decimal_exponent(error), int(bits / BITS_PER_DIGIT) - 8)
    unit = mpq(10) ** -places
    middle, spread = round_to(sine, places).re, round_to(error, places).re + 2 * unit
    angle = {
        "rule": "angle",
        "first": 1,
        "second": 2,
        "sine": [text(middle - spread), text(middle + spread)],
        "length": max(f.basis.size, g.basis.size),
        "basis": first["basis"],
        "precision": bits,
    }
    return [first, second, angle]


def _in_one_basis(
    operator: HasBasis, seeds: Sequence[Seed], digits: int, effort: int
) -> list[tuple[Candidate, Json]]:
    found = [isolate(operator, seed, digits, effort) for seed in seeds]
    if found[0][1]["basis"] == found[1][1]["basis"]:
        return found
    bits = max(candidate.precision for candidate, _ in found)
    for attempt in range(ATTEMPTS):
        with precision(64):
            bases = [operator.discretise(seed.value, bits << attempt) for seed in seeds]
        try:
            return [
                isolate(operator, seed, digits, effort, max(bases, key=lambda b: b.size)) for seed in seeds
            ]
        except NotCertifiedError:
            continue
    raise NotCertifiedError("no one basis within the limits serves both eigenvectors")
