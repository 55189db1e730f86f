"""Border H − z with q columns and rows, so that a q × q determinant counts its eigenvalues (SPEC 6.1)."""

from collections.abc import Sequence
from typing import Annotated, NamedTuple

import attrs
from flint import acb, acb_mat, arb, fmpq

from checker.band.basis import Basis, Image
from checker.band.residual import Trial, prove_residual
from checker.band.vectors import Vector, inner, least_stretch, norm, scale, subtract
from checker.core.compare import require, require_less
from checker.core.exact import Complex
from checker.core.limits import MULTIPLICITY


@attrs.frozen
class Term:
    """One Taylor coefficient of a column of the bordered inverse."""

    vector: Vector
    unit: fmpq  # the vector is its integers times this
    corner: Annotated[tuple[Complex, ...], range(1, MULTIPLICITY + 1)]


@attrs.frozen
class Column:
    right: Trial
    left: Trial
    series: Annotated[tuple[Term, ...], range(1, 2 * MULTIPLICITY + 1)]


class Expansion(NamedTuple):
    """The bordered operator B has ‖BX‖ ≥ floor·‖X‖. The corner of (B − ζJ)⁻¹ is Σ corners[k]·ζ^k, up to
    the inverse's norm times Σ defects[k]·|ζ|^k."""

    floor: arb
    corners: list[acb_mat]
    defects: list[arb]


def expand(basis: Basis, z: acb, s: arb, columns: Sequence[Column]) -> Expansion:
    """It needs s_{q+1}(H − z) ≥ s, for q columns."""
    q, length = len(columns), len(columns[0].series)
    fits = all(len(c.series) == length and all(len(t.corner) == q for t in c.series) for c in columns)
    require(fits, "border.shape", "all series have one length, and each corner has an entry for each column")
    f, right = _units([basis.image(c.right.vector.balls()) for c in columns], z, [c.right for c in columns])
    lefts = [basis.adjoint_image(c.left.vector.balls()) for c in columns]
    g, left = _units(lefts, z.conjugate(), [c.left for c in columns])
    eps = right.max(left)
    diagonal = s * least_stretch(f).min(least_stretch(g)) - 2 * eps
    require_less((s * eps).sqrt(), diagonal, "border.invertible")

    defects = [arb(0)] * (length + 1)
    for j, column in enumerate(columns):
        previous: list[acb] = []
        for k, term in enumerate(column.series):
            image = basis.image(scale(term.vector.balls(), acb(arb(term.unit))))
            u, upper = image.vector, subtract(subtract(image.image, z, image.weighted), acb(1), previous)
            for entry, vector in zip(term.corner, g, strict=True):
                upper = subtract(upper, -s * entry.ball(), vector)
            lower = [s * inner(u, vector) - int(k == 0 and i == j) for i, vector in enumerate(f)]
            defects[k] += norm(upper + lower) + image.error * norm(u)
            previous = image.weighted
        defects[length] += norm(previous)
    corners = [
        acb_mat([[entry.ball() for entry in c.series[k].corner] for c in columns]) for k in range(length)
    ]
    return Expansion((diagonal * diagonal - s * eps).sqrt(), corners, defects)


def _units(images: Sequence[Image], z: acb, trials: Sequence[Trial]) -> tuple[list[list[acb]], arb]:
    """The unit vectors, and a bound on the norm of the matrix of their residuals."""
    units = [
        scale(image.vector, acb(1 / prove_residual(image, z, trial.residual)))
        for image, trial in zip(images, trials, strict=True)
    ]
    return units, norm([acb(arb(trial.residual.high)) for trial in trials]).upper()
