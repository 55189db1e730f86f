"""Proved values of 1/‖(H − z)⁻¹‖ at points of the plane."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.ticker import MaxNLocator

from certify.core.errors import InputError
from certify.core.options import command
from certify.plotting.bands import mark_inside
from certify.plotting.claims import common_operator, log10, of_kind, to_complex
from certify.plotting.contour_labels import label_contours
from certify.plotting.lettering import operator_title
from certify.plotting.picture import Picture, label_plane
from certify.plotting.spectrum import draw_spectra, mark_continuum, mark_eigenvalues
from certify.results.certificate import Certificate
from certify.results.claims import Eigenvalue, ResolventBound, SpectrumDisc

COLOURS = "YlGnBu_r"
SIZE = (7.2, 4.6)


def draw_pseudospectrum(picture: Picture, certificates: Sequence[Certificate]) -> None:
    common_operator(certificates)
    claims = of_kind(certificates, ResolventBound)
    if not claims and of_kind(certificates, SpectrumDisc):  # the resolvent exists at none of the points
        draw_spectra(picture, certificates)
        return
    if not claims:
        raise InputError(f"this picture needs a certificate from {command('pseudospectrum')}")
    (axes,) = picture.panels(1, size=SIZE)
    points = np.array([to_complex(claim.point) for claim in claims])
    lower, upper = np.array([[log10(claim.lower), log10(claim.upper)] for claim in claims]).T
    is_two_sided = np.isfinite(lower)
    # Beside a value such as 1e-40, at an eigenvalue itself, all others would have one colour.
    floor = min(upper[is_two_sided], default=min(upper[np.isfinite(upper)], default=0))
    heights = np.maximum(upper, floor)
    shrink = min(1, picture.figure.get_size_inches().prod() / (SIZE[0] * SIZE[1]))
    size = min(60, 25_000 / len(points)) * shrink
    dots = axes.scatter(points.real, points.imag, size, heights, marker="s", cmap=COLOURS, ec="0.6", lw=0.3)
    picture.figure.colorbar(dots, ax=axes, label="log₁₀ 1/‖(H − z)⁻¹‖, upper bound")
    picture.note("Proved", "at the centre of each square, 1/‖(H − z)⁻¹‖ is at most its colour")
    if is_two_sided.any():
        spread = float((upper - lower)[is_two_sided].max())
        factor = f"{math.ceil(100 * 10**spread) / 100:g}" if spread < 3 else f"1e{math.ceil(spread)}"
        picture.note("Proved", f"the lower bound is within a factor {factor} of that")
    if not is_two_sided.all():
        axes.plot(points.real[~is_two_sided], points.imag[~is_two_sided], "+", color="crimson")
        picture.note("Proved", "at a red +, only the upper bound")

    every = np.append(points, mark_inside(picture, axes, certificates))
    columns, rows = np.unique(every.real), np.unique(every.imag)
    if min(len(columns), len(rows)) > 2 and len(set(every)) == len(columns) * len(rows):
        grid = np.full((len(rows), len(columns)), np.nan)
        grid[np.searchsorted(rows, points.imag), np.searchsorted(columns, points.real)] = heights
        levels = MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(heights.min(), heights.max())
        contours = axes.contour(columns, rows, grid, levels, colors="0.25", linewidths=0.7, linestyles="-")
        picture.once_laid_out.append(partial(label_contours, axes, contours))
        picture.note("Computed only", "the contours, which interpolate between the points")
    axes.use_sticky_edges = False
    axes.update_datalim(np.column_stack([every.real, every.imag]))
    axes.autoscale_view()
    axes.autoscale(False)
    mark_continuum(picture, axes, certificates[0], every)
    mark_eigenvalues(picture, axes, of_kind(certificates, Eigenvalue))
    label_plane(axes)
    picture.title(operator_title(certificates[0]))
