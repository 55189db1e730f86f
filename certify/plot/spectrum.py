"""Eigenvalues in the complex plane."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from certify.errors import InputError
from certify.numbers import rational
from certify.plot.claims import Claim, centre, of_kind, to_float
from certify.plot.sheet import Sheet, label_plane, name_panel
from certify.results import Certificate

CONDITIONAL = "orange diamonds rest on assumptions, which `checker verify` lists"


def draw_spectra(sheet: Sheet, certificates: Sequence[Certificate], names: Sequence[str] = ()) -> None:
    for k, axes in enumerate(sheet.panels(len(certificates))):
        claims = of_kind([certificates[k]], "eigenvalue", "exceptional-point")
        if not claims:
            raise InputError(f"the certificate about {certificates[k].report.operator} holds no eigenvalue")
        mark_eigenvalues(sheet, axes, claims)
        for claim in claims:
            z, colour = centre(claim), "darkorange" if claim["assumptions"] else "black"
            axes.add_patch(Circle((z.real, z.imag), to_float(claim["radius"]), color=colour, alpha=0.15))
        _frame(axes, claims)
        name_panel(axes, names[k] if names else certificates[k].report.operator)
    claims = of_kind(certificates, "eigenvalue")
    if widest := max(
        (claim["radius"] for claim in claims if not claim["assumptions"]), key=rational, default=""
    ):
        sheet.note("Proved", f"the discs of the black dots have radii of at most {widest}")


def mark_eigenvalues(sheet: Sheet, axes: Axes, claims: Sequence[Claim]) -> None:
    for claim in claims:
        z = centre(claim)
        if claim["assumptions"]:
            axes.plot(z.real, z.imag, "D", ms=5, mfc="white", mec="darkorange", mew=1.3, zorder=5)
            sheet.note("CONDITIONAL", CONDITIONAL)
        elif claim["kind"] == "exceptional-point":
            axes.plot(z.real, z.imag, "*", ms=13, color="crimson", mec="white", mew=0.5, zorder=6)
            note_exceptional_point(sheet, claim)
        else:
            axes.plot(z.real, z.imag, "o", ms=5.5, color="black", mec="white", mew=0.6, zorder=5)
            sheet.note("Proved", "each black dot is an eigenvalue")
            if claim["multiplicity"] > 1:
                axes.annotate(
                    f"×{claim['multiplicity']}", (z.real, z.imag), (4, 4), textcoords="offset points"
                )
                sheet.note("Proved", "×m marks a cluster of m")


def note_exceptional_point(sheet: Sheet, claim: Claim) -> None:
    low, high = claim["interval"]
    sheet.note("Proved", f"a star is an exceptional point, with {claim['parameter']} in [{low}, {high}]")


def _frame(axes: Axes, claims: Sequence[Claim]) -> None:
    """Without this, a real spectrum would be magnified until its tiny discs filled the height."""
    points = np.array(list(map(centre, claims)))
    radius = max(to_float(claim["radius"]) for claim in claims)
    across, up = np.ptp(points.real), np.ptp(points.imag)
    least = max(across, up, 1e-9 * np.abs(points).max()) if across or up else abs(points[0]) or 1
    for limit, part, span in ((axes.set_xlim, points.real, across), (axes.set_ylim, points.imag, up)):
        margin = 0.08 * (span if span > 1e-6 * least else least) + radius
        limit(part.min() - margin, part.max() + margin)
    axes.axhline(0, color="0.8", lw=0.8, zorder=0)
    label_plane(axes)
