"""The pseudospectra of a square truncation, with its spurious eigenvalues, beside rectangular ones."""

from collections.abc import Sequence

import numpy as np
from matplotlib.ticker import MaxNLocator

from certify.core.errors import NotCertifiedError
from certify.core.options import option
from certify.core.problem import Problem
from certify.plotting.claims import centre, common_operator, eigenvalue_claims
from certify.plotting.lettering import operator_title
from certify.plotting.picture import Picture, label_plane, name_panel
from certify.plotting.pseudospectrum import COLOURS
from certify.plotting.sections import approx_least_singular, approx_tall, infinite_band
from certify.plotting.spectrum import mark_eigenvalues
from certify.results.certificate import Certificate

Window = tuple[float, float, float, float]  # left, right, bottom, top

SIZES = (20, 60)
GRID = (72, 49)
STRAY = 0.25  # of the spacing: an eigenvalue that is further from every true one is spurious


def draw_truncations(
    picture: Picture,
    certificates: Sequence[Certificate],
    sizes: Sequence[int] = SIZES,
    window: Window | None = None,
) -> None:
    operator, claims = common_operator(certificates), eigenvalue_claims(certificates)
    values = list(map(centre, claims))
    left, right, bottom, top = window or _around(values)
    basis = infinite_band(operator, max(values, key=abs), 24)
    talls = [approx_tall(basis, size) for size in sizes]
    square = talls[0][: sizes[0]]
    x, y = np.meshgrid(np.linspace(left, right, GRID[0]), np.linspace(bottom, top, GRID[1]))
    heights = [np.log10(approx_least_singular(matrix, x + 1j * y)) for matrix in (square, *talls)]
    levels = MaxNLocator(12, steps=[1, 2, 5, 10]).tick_values(*np.quantile(heights, [0.005, 1]))

    panels = picture.panels(len(heights), size=(3.6, 3.4))
    for axes, matrix, height in zip(panels, (square, *talls), heights, strict=True):
        filled = axes.contourf(x, y, height, levels, cmap=COLOURS, extend="min")
        mark_eigenvalues(picture, axes, claims)
        axes.set(xlim=(left, right), ylim=(bottom, top))
        label_plane(axes)
        name_panel(
            axes, f"{'square' if matrix is square else 'rectangular'}, {len(matrix)} × {matrix.shape[1]}"
        )
    picture.colour_bar(filled, panels, "log₁₀ of the least singular value", pad=0.015)
    for z in np.linalg.eigvals(square):
        if left <= z.real <= right and bottom <= z.imag <= top:
            if is_spurious(operator, complex(z)):
                panels[0].plot(z.real, z.imag, "X", ms=8, color="gold", mec="black", mew=0.6, zorder=7)
            else:
                panels[0].plot(z.real, z.imag, "o", ms=9, mfc="none", mec="crimson", zorder=7)
    picture.note("Computed only", "the colours, in doubles")
    picture.note(
        "Computed only",
        "the square truncation's eigenvalues, as red rings near the operator's and as yellow crosses where spurious",
    )
    picture.title(operator_title(certificates[0]))


def is_spurious(operator: Problem, z: complex) -> bool:
    """By the producer's estimates, since a certificate need not hold every eigenvalue in the window."""
    try:
        seed = operator.seed_near(z)
    except NotCertifiedError as error:
        raise NotCertifiedError(
            f"the eigenvalue near {z:.3g}: {error}. Take a smaller {option('window')}"
        ) from None
    return bool(abs(seed.value - z) > STRAY * seed.separation)


def _around(values: Sequence[complex]) -> Window:
    re, im = np.real(values), np.imag(values)
    span = max(np.ptp(re), np.ptp(im), 0.25 * np.abs(values).max()) or 1
    return re.min() - 0.15 * span, re.max() + 0.35 * span, im.min() - 0.6 * span, im.max() + 0.6 * span
