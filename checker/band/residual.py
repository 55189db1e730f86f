"""A tall truncation bounds a residual (SPEC 5.1)."""

import attrs
from flint import acb, arb

from checker.band.basis import Image
from checker.band.vectors import Vector, norm, subtract
from checker.core.compare import require_at_most, require_less
from checker.core.exact import Interval


@attrs.frozen
class Trial:
    """An approximate eigenvector, and an interval that should hold its relative residual."""

    vector: Vector
    residual: Interval


def prove_residual(image: Image, z: acb, stated: Interval) -> arb:
    """Prove that ‖(H − z)f‖/‖f‖ lies in `stated`, and return ‖f‖."""
    length = norm(image.vector)
    require_less(0, length, "residual.nonzero")
    computed = norm(subtract(image.image, z, image.weighted)) / length
    require_at_most(computed + image.error, stated.high, "residual.upper")
    require_at_most(stated.low, (computed - image.error).lower().max(arb(0)), "residual.lower")
    return length
