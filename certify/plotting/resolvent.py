"""1/‖(H − x)⁻¹‖ along the real axis, and the same rescaled by LTP constants."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from certify.core.errors import InputError
from certify.plotting.claims import centre, common_operator, eigenvalue_claims, log10, of_kind, to_float
from certify.plotting.lettering import operator_title
from certify.plotting.picture import Picture, label_powers
from certify.plotting.sections import approx_least_singular, approx_tall, infinite_band
from certify.plotting.spectrum import mark_eigenvalues
from certify.results.certificate import Certificate
from certify.results.claims import Eigenvalue, ResolventBound

SIZES = (30, 60, 120)
SAMPLES = 600


def draw_resolvent(
    picture: Picture,
    certificates: Sequence[Certificate],
    sizes: Sequence[int] = SIZES,
    span: tuple[float, float] | None = None,
) -> None:
    operator, claims = common_operator(certificates), eigenvalue_claims(certificates)
    values = np.array(list(map(centre, claims)))
    margin = np.ptp(values.real) / len(values) / 2 or max(1, abs(values[0]) / 10)
    left, right = span or (values.real.min() - margin, values.real.max() + margin)
    x = np.union1d(np.linspace(left, right, SAMPLES), np.clip(values.real, left, right))
    distances = np.abs(x[:, None] - values)
    basis = infinite_band(operator, complex(max(values, key=abs)), 24)
    constants = _strip_constants(claims, x)

    raw, rescaled = picture.panels(2, columns=1, size=(7.6, 2.7))
    ceiling = 2.5 * distances.min(axis=1).max()
    for size in sizes:
        heights = np.log10(approx_least_singular(approx_tall(basis, size), x))
        raw.plot(x, heights, lw=1.1, label=f"N = {size}")
        rescaled.plot(x, 10 ** np.minimum(heights + constants, np.log10(100 * ceiling)), lw=1.1)
    # The dips at eigenvalues have no bottom, so the curve between them sets the scale.
    raw.set_ylim(np.quantile(heights, 0.03) - 1, None)
    _mark_bounds(picture, raw, of_kind(certificates, ResolventBound))
    raw.set_xlim(left, right)
    label_powers(raw, "γ(x), from N columns")
    raw.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    _mark_distance(picture, rescaled, x, distances.min(axis=1), claims)
    rescaled.set(xlim=(left, right), ylim=(-0.05 * ceiling, ceiling), xlabel="x", ylabel="C·γ(x)")
    picture.note(
        "Computed only",
        "γ, the least singular value of a rectangular truncation of H − x, which falls to 1/‖(H − x)⁻¹‖",
    )
    picture.note(
        "Computed only", "C·γ, where C is the larger LTP constant of the eigenvalues on the two sides of x"
    )
    picture.title(operator_title(certificates[0]))


def _strip_constants(claims: Sequence[Eigenvalue], x: NDArray[np.float64]) -> NDArray[np.float64]:
    """As in the paper, one constant serves the whole strip between two eigenvalues."""
    edges, constants = np.array(sorted((centre(claim).real, _log_constant(claim)) for claim in claims)).T
    padded = np.pad(constants, 1, "edge")
    return np.asarray(np.maximum(padded[:-1], padded[1:])[np.searchsorted(edges, x)], float)


def _log_constant(claim: Eigenvalue) -> float:
    if claim.multiplicity > 1:
        raise InputError(
            "the resolvent can be rescaled only by simple eigenvalues, and one claim is a cluster"
        )
    constant = claim.ltp.constant if claim.ltp else claim.strip_constant
    if constant is None:
        raise InputError(f"the resolvent is rescaled by LTP constants, and claim {claim.number} proves none")
    return log10(constant)


def _mark_bounds(picture: Picture, axes: Axes, claims: Sequence[ResolventBound]) -> None:
    for claim in claims:
        if not claim.point.im:
            ends = [max(log10(end), axes.get_ylim()[0] - 1) for end in (claim.lower, claim.upper)]
            axes.plot([to_float(claim.point.re)] * 2, ends, "_-", color="black", scaley=False)
            picture.note("Proved", "each black bar holds 1/‖(H − x)⁻¹‖")


def _mark_distance(
    picture: Picture,
    axes: Axes,
    x: NDArray[np.float64],
    distance: NDArray[np.float64],
    claims: Sequence[Eigenvalue],
) -> None:
    axes.fill_between(x, distance, color="0.88", lw=0, label="distance to the certified eigenvalues")
    axes.legend(loc="upper left", framealpha=1)
    mark_eigenvalues(picture, axes, [claim for claim in claims if not claim.disc.centre.im])
    if any(claim.assumptions for claim in claims):
        picture.note("CONDITIONAL", "the grey distance, and C, which is the paper's strip constant")
    else:
        picture.note("Proved", "the spectrum is no further from x than the grey height, to within the same")
