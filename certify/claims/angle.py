"""The witness for the angle between two eigenvectors (SPEC 6.3)."""

from collections.abc import Sequence

from gmpy2 import mpq

from certify.claims.isolation import isolate
from certify.errors import InputError, NotCertifiedError
from certify.locate.seeds import Seed
from certify.numbers import BITS_PER_DIGIT, Json, decimal_exponent, precision, rational, round_to, text
from certify.pipeline import Request, parted
from certify.refine import Candidate
from certify.results import Certificate, accepted, assemble
from certify.selection import Target
from certify.vectors import inner, norm, subtract

ATTEMPTS = 4


def certify_angle(request: Request, targets: Sequence[Target]) -> Certificate:
    """Two simple eigenvalues, and the sine of the angle between their eigenvectors."""
    seeds = [part.seed for target in targets for part in parted(request, target)]
    if any(seed.multiplicity > 1 for seed in seeds):
        raise NotCertifiedError("the eigenvalues coincide, or are too close to part at these digits")
    if len(seeds) != 2:
        raise InputError(f"an angle needs two different eigenvalues, and {len(seeds)} were chosen")
    (f, first), (g, second) = _in_one_basis(request, seeds)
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
    return accepted(assemble(request.operator.statement(), [first, second, angle]))


def _in_one_basis(request: Request, seeds: Sequence[Seed]) -> list[tuple[Candidate, Json]]:
    operator, digits = request.operator, request.digits
    found = [isolate(operator, seed, digits) for seed in seeds]
    if found[0][1]["basis"] == found[1][1]["basis"]:
        return found
    bits = max(candidate.precision for candidate, _ in found)
    for attempt in range(ATTEMPTS):
        with precision(64):
            bases = [operator.discretise(seed.value, bits << attempt) for seed in seeds]
        try:
            return [isolate(operator, seed, digits, 0, max(bases, key=lambda b: b.size)) for seed in seeds]
        except NotCertifiedError:
            continue
    raise NotCertifiedError("no one basis within the limits serves both eigenvectors")
