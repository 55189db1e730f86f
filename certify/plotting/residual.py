"""How the residual and the eigenvector converge with the size of the truncation."""

import numpy as np

from certify.band.banded import BandedBasis
from certify.core.errors import InputError
from certify.core.numbers import BITS_PER_DIGIT, Number, Vector, log2, precision, text
from certify.core.vectors import arbitrary, inner, norm, subtract
from certify.plotting.claims import centre, chosen_eigenvalues, common_operator, describe
from certify.plotting.lettering import operator_title
from certify.plotting.picture import Picture, label_powers
from certify.plotting.sections import infinite_band
from certify.results.certificate import Certificate

PRECISIONS = {"single": 24, "double": 53, "quadruple": 113}
SPARE_BITS = 40
LARGEST_SIZE = 4000
LARGEST_PRODUCTS = 300_000  # in one elimination
SIZES = 30


def draw_residual(picture: Picture, certificate: Certificate, number: int = 1) -> None:
    (claim,) = chosen_eigenvalues(certificate, [number])
    if claim.multiplicity > 1:
        raise InputError("this picture needs a simple eigenvalue, and that claim is a cluster")
    z, finest = claim.disc.centre, max(PRECISIONS.values())
    basis = infinite_band(common_operator([certificate]), centre(claim), finest + SPARE_BITS / 2)
    affordable = max(LARGEST_PRODUCTS // basis.reach**2, int(LARGEST_PRODUCTS ** (1 / 3)))
    largest = min(basis.size, LARGEST_SIZE, affordable)
    sizes = np.unique(
        np.linspace(4, largest, SIZES if basis.reach < largest else SIZES // 4, dtype=int)
    ).tolist()
    with precision(finest + SPARE_BITS):
        limit = _least_singular_vector(basis.with_size(largest * 5 // 4), z.approx())

    panels = picture.panels(2, size=(4.2, 3.4))
    for name, bits in PRECISIONS.items():
        with precision(bits):
            shift = z.approx()
            vectors = [_least_singular_vector(basis.with_size(size), shift) for size in sizes]
        with precision(finest + SPARE_BITS):
            residuals = [
                norm(subtract(basis.with_size(len(f)).image(f), shift, f)) / norm(f) for f in vectors
            ]
            sines = [
                norm(subtract(f, inner(f, limit) / inner(limit, limit), limit)) / norm(f) for f in vectors
            ]
        for axes, values in zip(panels, (residuals, sines), strict=True):
            axes.plot(sizes, [log2(value) / BITS_PER_DIGIT for value in values], ".-", lw=1, label=name)
    for axes, label in zip(panels, ("‖(H − z)f‖ / ‖f‖", "sine of the angle to the limit"), strict=True):
        axes.set_xlabel("size N of the truncation")
        label_powers(axes, label)
    panels[0].legend(title="precision", loc="lower left")
    picture.note(
        "CONDITIONAL" if claim.assumptions else "Proved",
        f"z is within {text(claim.disc.radius)} of an eigenvalue",
    )
    picture.note(
        "Computed only",
        "every curve, with z rounded to its precision. "
        "The vector f is the least singular vector of the N × N truncation of H − z, "
        "and its residual has no row cut off",
    )
    picture.title(operator_title(certificate, f",  {describe(claim)}"))


def _least_singular_vector(basis: BandedBasis, z: Number) -> Vector:
    solve, solve_adjoint = basis.solver(z), basis.solver(z.conjugate(), adjoint=True)
    return solve(solve_adjoint(solve(solve_adjoint(arbitrary(basis.size)))))
