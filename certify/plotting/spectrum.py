"""Eigenvalues in the complex plane."""

from collections.abc import Sequence
from contextlib import suppress

import attrs
import numpy as np
from gmpy2 import mpq
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Patch, Rectangle
from numpy.typing import NDArray

from certify.core.errors import InputError
from certify.core.numbers import round_down, round_up, shown, text
from certify.core.regions import Disc, Unbounded
from certify.plotting.bands import by_panel, has_bands, mark_inside, mark_outside
from certify.plotting.claims import centre, of_kind, to_float
from certify.plotting.lettering import Words, operator_title
from certify.plotting.picture import Picture, label_plane, name_panel
from certify.results.certificate import Certificate
from certify.results.claims import (
    Bounds,
    Count,
    CriticalPoint,
    Eigenvalue,
    Enclosure,
    Threshold,
)
from certify.results.typeset import eigenvalue_name

SHOWN_DIGITS = 12
PAST_FRAME = 100
CONTINUUM_REACH = 1.5  # the frame goes so many times as far as it must, to show a stretch of the curves
FLAT = 1e-6  # the width of a flat band, relative to the whole spectrum
CONDITIONAL = "orange diamonds rest on assumptions, which `checker verify` lists"


def draw_spectra(picture: Picture, certificates: Sequence[Certificate], names: Sequence[Words] = ()) -> None:
    groups = [[each] for each in certificates] if len(names) == len(certificates) else by_panel(certificates)
    for k, (axes, group) in enumerate(zip(picture.panels(len(groups)), groups, strict=True)):
        first, counts = group[0], of_kind(group, Count)
        claims = [claim for each in group for claim in (*each.eigenvalues, *each.critical_points)]
        if not claims and not counts and not has_bands(first):
            raise InputError(f"the certificate about {first.report.operator} holds no eigenvalue")
        marked = [centre(claim) for claim in claims]
        corners = [corner for claim in counts for corner in _mark_count(picture, axes, claim, marked)]
        if has_bands(first):
            corners += [*mark_outside(picture, axes, group), *mark_inside(picture, axes, group)]
            corners += [z for curve in first.operator.continuum() for z in curve]
        mark_eigenvalues(picture, axes, claims)
        for claim in claims:
            z, colour = centre(claim), "darkorange" if claim.assumptions else "black"
            axes.add_patch(Circle((z.real, z.imag), to_float(claim.disc.radius), color=colour, alpha=0.15))
        radius = max((to_float(claim.disc.radius) for claim in claims), default=0)
        points = mark_continuum(picture, axes, first, np.array([*marked, *corners]))
        frame(axes, points, radius, eigenvalue_name([first]))
        name_panel(axes, names[k] if names else operator_title(first))
    radii = [claim.disc.radius for claim in of_kind(certificates, Eigenvalue) if not claim.assumptions]
    if radii:
        picture.note("Proved", f"no dot has a radius above {text(max(radii))}")


def mark_eigenvalues(picture: Picture, axes: Axes, claims: Sequence[Enclosure]) -> None:
    for claim in claims:
        z = centre(claim)
        if claim.assumptions:
            axes.plot(z.real, z.imag, "D", ms=5, mfc="white", mec="darkorange", mew=1.3, zorder=5)
            picture.note("CONDITIONAL", CONDITIONAL)
        elif isinstance(claim, CriticalPoint):
            mark_critical_point(picture, axes, claim, z.real, z.imag)
        else:
            axes.plot(z.real, z.imag, "o", ms=5.5, color="black", mec="white", mew=0.6, zorder=5)
            picture.note("Proved", "each black dot is an eigenvalue, to within its claim's radius")
            if claim.multiplicity > 1:
                axes.annotate(f"×{claim.multiplicity}", (z.real, z.imag), (4, 4), textcoords="offset points")
                picture.note("Proved", "×m marks a cluster of m")


def mark_continuum(
    picture: Picture,
    axes: Axes,
    certificate: Certificate,
    points: NDArray[np.complex128],
    colour: str = "black",
) -> NDArray[np.complex128]:
    """Draw the continuous spectrum. Return the points, with those of the curves that the frame should hold too."""
    curves: Sequence[Sequence[complex]] = ()
    with suppress(InputError):  # a certificate may be beyond what the producer takes
        curves = certificate.operator.continuum()
    if not curves:
        return points
    # As one line, so that equal curves of two rays are no darker than one.
    line = np.concatenate([np.append(curve, np.nan) for curve in curves])
    for curve in curves:
        if np.abs(np.subtract(curve, curve[0])).max() <= FLAT * np.nanmax(
            np.abs(line)
        ):  # a line would not show it
            axes.plot(curve[0].real, curve[0].imag, "o", color=colour, alpha=0.35, mew=0, zorder=1)
    axes.plot(line.real, line.imag, color=colour, alpha=0.35, lw=2.5, zorder=1)
    picture.note(
        "Computed only", "the pale curves are the continuous spectrum or its edge, and are not proved"
    )
    distances = np.abs(line - points.mean())
    reach = CONTINUUM_REACH * max(np.nanmin(distances), np.abs(points - points.mean()).max())
    return np.append(points, line[distances <= reach])


def mark_critical_point(picture: Picture, axes: Axes, claim: CriticalPoint, x: float, y: float) -> None:
    values = claim.values
    if isinstance(values, Bounds):
        low, high = round_down(values.low, SHOWN_DIGITS), round_up(values.high, SHOWN_DIGITS)
        where = f"{claim.parameter} in [{text(low)}, {text(high)}]"
    else:
        where = f"a complex {claim.parameter} of about {shown(complex(values.centre))}"
    if isinstance(claim, Threshold):
        axes.plot(x, y, "X", ms=9, color="teal", mec="white", mew=0.5, zorder=6)
        picture.note("Proved", f"at a cross the {claim.part} part is {text(claim.level)}, with {where}")
    else:
        axes.plot(x, y, "*", ms=13, color="crimson", mec="white", mew=0.5, zorder=6)
        picture.note("Proved", f"a star is an exceptional point, with {where}")


def _mark_count(picture: Picture, axes: Axes, claim: Count, marked: Sequence[complex]) -> list[complex]:
    """Shade the region, and return two opposite corners of the box around it."""
    region = claim.region
    picture.note("Proved", "how many eigenvalues, with multiplicity, each green region holds")
    if isinstance(region, Unbounded):
        return _mark_unbounded(axes, region, claim.count, marked)
    box = region.box
    left, right, bottom, top = map(to_float, (box.left, box.right, box.bottom, box.top))
    if isinstance(region, Disc):
        shape: Patch = Circle(((left + right) / 2, (bottom + top) / 2), to_float(region.radius))
    else:
        shape = Rectangle((left, bottom), right - left, top - bottom)
    shape.set(facecolor="honeydew", edgecolor="green", zorder=-1)
    axes.add_patch(shape)
    axes.text((left + right) / 2, top, f"exactly {claim.count}", color="green", ha="center", va="bottom")
    return [complex(left, bottom), complex(right, top)]


def _mark_unbounded(axes: Axes, region: Unbounded, count: int, marked: Sequence[complex]) -> list[complex]:
    """The shading goes on far past the frame, which holds each finite side."""
    finite = [to_float(side) for side in region.sides if not isinstance(side, float)]
    size = max(map(abs, [*finite, *marked]), default=0) or 1
    left, right, bottom, top = map(to_float, attrs.astuple(region.part_within(mpq(PAST_FRAME * size))))
    shape = Rectangle((left, bottom), right - left, top - bottom, fc="honeydew", ec="green", zorder=-1)
    axes.add_artist(shape)
    near = region.part_within(mpq(size) / 4)
    middle = complex(near.centre)
    axes.text(middle.real, middle.imag, f"exactly {count}", color="green", ha="center", va="bottom")
    return list(map(complex, near.corners))


def frame(axes: Axes, points: NDArray[np.complex128], radius: float, eigenvalue: str) -> None:
    """Without this, a real spectrum would be magnified until its tiny discs filled the height."""
    across, up = np.ptp(points.real), np.ptp(points.imag)
    least = max(across, up, 1e-9 * np.abs(points).max()) if across or up else abs(points[0]) or 1
    for limit, part, span in ((axes.set_xlim, points.real, across), (axes.set_ylim, points.imag, up)):
        margin = 0.08 * (span if span > 1e-6 * least else least) + radius
        limit(part.min() - margin, part.max() + margin)
    axes.axhline(0, color="0.8", lw=0.8, zorder=0)
    label_plane(axes, eigenvalue)
