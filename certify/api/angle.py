"""Prove bounds on the angle between two eigenvectors."""

from typing import Unpack

from certify.api.shared import File, Indices, chosen_indices, deliver, request_for
from certify.core.abilities import require_basis
from certify.core.errors import InputError, NotCertifiedError
from certify.core.notes import noted
from certify.core.options import option
from certify.core.threads import exclusive
from certify.prove.angle import ANGLE, certify_angle
from certify.prove.targets import locate
from certify.readers.description import Description, OperatorOptions
from certify.readers.selection import read_points
from certify.results.certificate import Certificate


@noted
@exclusive
def angle(
    source: object,
    *,
    index: Indices = None,
    near: object = (),
    digits: int | None = None,
    output: File | None = None,
    **stated: Unpack[OperatorOptions],
) -> Certificate:
    """Enclose two simple eigenvalues, and bound the sine of the angle between their eigenvectors."""
    indices, points = chosen_indices(index), read_points(near)
    if len(indices) + len(points) != 2:
        raise InputError(f"choose two eigenvalues, as in {option('index', '1,2')}, or with {option('near')}")
    request = request_for(Description(source, **stated).problem(), digits)
    require_basis(request.operator, ANGLE)  # before the search for the eigenvalues

    def make() -> Certificate:
        targets, problems = locate(request.operator, indices, points)
        if problems:
            raise NotCertifiedError("\n".join(problems))
        return certify_angle(request, targets)

    return deliver(make, output, source)
