"""Prove that two eigenvalues collide in a Jordan block (SPEC 6.4)."""

from collections.abc import Iterator

from certify.band.cluster import cluster_places
from certify.band.collision import NoSymmetryError, ParameterScan, find_collision
from certify.band.exceptional_point import exceptional_point_claim
from certify.core.errors import NotCertifiedError
from certify.core.log import log_step
from certify.core.numbers import Json
from certify.core.problem import Problem
from certify.prove.checking import accepted, certificate_of, retry
from certify.results.certificate import Certificate

# The pair parts like a square root, so the parameter needs twice the places of the eigenvalue, and these more.
SPARE_PLACES = (4, 10, 24)
SYMMETRY = "exceptional-point.symmetry"


def certify_exceptional_point(problem: Problem, z: complex, digits: int) -> Certificate:
    """An interval of the problem's free parameter of width at most 10^−digits, and an eigenvalue to that radius."""
    _, certificate = retry(
        _attempts(ParameterScan.of(problem), z, digits),
        lambda attempt: certificate_of(attempt[0], [attempt[1]]),
        lambda report: report.condition != SYMMETRY,
    )
    if certificate.report.condition == SYMMETRY:
        raise NoSymmetryError
    return accepted(certificate)


def _attempts(scan: ParameterScan, z: complex, digits: int) -> Iterator[tuple[Problem, Json]]:
    rough = find_collision(scan, z)
    log_step("two eigenvalues meet near %s = %.9g", scan.free.name, float(rough.at))
    *earlier, last = (2 * cluster_places(rough.seed, digits) + spare for spare in SPARE_PLACES)
    for places in earlier:
        try:
            yield exceptional_point_claim(scan, rough, digits, places)
        except NotCertifiedError as error:
            log_step("with the parameter to %d places: %s", places, error)
    yield exceptional_point_claim(scan, rough, digits, last)
