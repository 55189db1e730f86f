"""Prove bounds on the angle between two eigenvectors (SPEC 6.3)."""

from collections.abc import Sequence

from certify.band.angle import angle_claims
from certify.band.engine import BandEngine
from certify.core.abilities import require_basis
from certify.core.errors import InputError, NotCertifiedError
from certify.prove.checking import EFFORTS, first_accepted
from certify.prove.request import Request
from certify.prove.targets import Target
from certify.prove.witnesses import parted
from certify.results.certificate import Certificate

ANGLE = "a bound on the angle between eigenvectors"


def certify_angle(request: Request, targets: Sequence[Target]) -> Certificate:
    """Two simple eigenvalues, and the sine of the angle between their eigenvectors."""
    operator = require_basis(request.operator, ANGLE)
    seeds = [part.seed for target in targets for part in parted(request, BandEngine(), target)]
    if any(seed.multiplicity > 1 for seed in seeds):
        raise NotCertifiedError("the eigenvalues coincide, or are too close to part at these digits")
    if len(seeds) != 2:
        raise InputError(f"an angle needs two different eigenvalues, and {len(seeds)} were chosen")
    attempts = (angle_claims(operator, seeds, request.digits, effort) for effort in EFFORTS)
    return first_accepted(request.operator, attempts)
