"""Where a claim speaks of eigenvalues for which the stated problem is not the one that a user may expect."""

from collections.abc import Iterator
from itertools import combinations_with_replacement

from gmpy2 import mpq

from certify.core.problem import Problem
from certify.core.regions import Disc, Region, Unbounded
from certify.results.certificate import Certificate

UNBOUNDED_REACHES = (1, 100)


def notes_on(problem: Problem, certificate: Certificate | None) -> tuple[str, ...]:
    """The problem's remarks, and the caveats that concern the claims of a certificate about it."""
    if certificate is None or certificate.is_refused:
        return problem.remarks
    if problem.engines[0].name != "determinant":
        return (*problem.remarks, *problem.caveats(_points(certificate)))
    from certify.determinant.ability import require_determinant
    from certify.determinant.far_field import far_fields

    fields, names = (
        far_fields(require_determinant(problem).path),
        (problem.display.variable, problem.eigenvalue),
    )
    return (
        *problem.remarks,
        *(note for field in fields for note in field.notes(list(_points(certificate)), *names)),
    )


def _points(certificate: Certificate) -> Iterator[complex]:
    """Of which the claims speak. Most problems have no caveat, and never ask for them."""
    yield from map(complex, (*certificate.eigenvalues, *certificate.critical_points))
    for count in certificate.counts:
        yield from _samples(count.region)


def _samples(region: Region) -> list[complex]:
    """Its centre, and points of its edge."""
    if isinstance(region, Unbounded):
        return [z for reach in UNBOUNDED_REACHES for z in _samples(region.part_within(mpq(reach)))]
    centre = complex(region.centre)
    if isinstance(region, Disc):
        return [centre, *(centre + float(region.radius) * 1j ** (k / 4) for k in range(16))]
    corners = list(map(complex, region.corners))
    return [centre, *((a + b) / 2 for a, b in combinations_with_replacement(corners, 2))]
