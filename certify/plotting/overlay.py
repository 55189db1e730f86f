"""Several certificates in one panel, each with a colour and a shape of its own."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from certify.core.errors import InputError
from certify.core.numbers import text
from certify.plotting.claims import centre, eigenvalue_claims, log10, to_float
from certify.plotting.condition import places
from certify.plotting.lettering import Words, lettered, operator_title
from certify.plotting.picture import PANEL_LETTERS, Picture, label_powers
from certify.plotting.spectrum import frame, mark_continuum
from certify.results.certificate import Certificate
from certify.results.claims import Eigenvalue
from certify.results.typeset import eigenvalue_name

SHAPES = "os^vp<>h"  # a diamond means a conditional claim, and a star an exceptional point


def draw_spectra(picture: Picture, certificates: Sequence[Certificate], names: Sequence[Words] = ()) -> None:
    (axes,) = picture.panels(1)
    groups, styles = list(map(_claims, certificates)), _styles(certificates)
    for claims, style in zip(groups, styles, strict=True):
        z = np.array(list(map(centre, claims)))
        axes.plot(z.real, z.imag, mfc="none", **style)
        for claim, point in zip(claims, z, strict=True):
            if claim.multiplicity > 1:
                axes.annotate(
                    f"×{claim.multiplicity}", (point.real, point.imag), (4, 4), textcoords="offset points"
                )
                picture.note("Proved", "×m marks a cluster of m")
    radius = max(claim.disc.radius for claims in groups for claim in claims)
    centres = np.array([centre(claim) for claims in groups for claim in claims])
    pairs = zip(certificates, styles, strict=True)
    points = [mark_continuum(picture, axes, each, centres, style["color"]) for each, style in pairs]
    frame(axes, np.concatenate(points), to_float(radius), eigenvalue_name(certificates))
    _legend(axes, certificates, names, styles)
    picture.note(
        "Proved", f"each mark in the legend is an eigenvalue of its operator, to within {text(radius)}"
    )


def draw_conditions(
    picture: Picture, certificates: Sequence[Certificate], names: Sequence[Words] = ()
) -> None:
    (axes,) = picture.panels(1)
    groups, styles, labels = list(map(_claims, certificates)), _styles(certificates), set()
    for claims, style in zip(groups, styles, strict=True):
        pairs = list(zip(places(picture, axes, claims), claims, strict=True))
        labels.add(axes.get_xlabel())
        constants = [(n, log10(c.ltp.constant)) for n, c in pairs if c.ltp and c.multiplicity == 1]
        bounds = [(n, *map(log10, c.condition_bounds)) for n, c in pairs if c.condition_bounds]
        if not constants and not bounds:
            raise InputError("this picture needs a condition number or an LTP constant in each certificate")
        if constants:
            axes.plot(*zip(*constants, strict=True), mfc="none", **style)
            picture.note(
                "Proved", "each open mark is the LTP constant C_K of a simple eigenvalue, on its own disc K"
            )
        if bounds:
            at, low, high = zip(*bounds, strict=True)
            axes.plot(at, high, style["marker"], ms=3, color=style["color"])
            axes.vlines(at, low, high, color=style["color"])
            picture.note("Proved", "each filled mark is a condition number κ")
    if len(labels) > 1:
        axes.set_xlabel("n, the index where it is proved")
    label_powers(axes, "κ and $C_K$")
    _legend(axes, certificates, names, styles)


def _claims(certificate: Certificate) -> list[Eigenvalue]:
    claims = eigenvalue_claims([certificate])
    if certificate.assumptions or certificate.critical_points or certificate.counts:
        raise InputError("an overlay shows no conditional claim, count or critical point: give those a panel")
    return claims


def _styles(certificates: Sequence[Certificate]) -> list[dict[str, Any]]:
    if len(certificates) > len(SHAPES):
        raise InputError(f"an overlay holds at most {len(SHAPES)} certificates")
    colours = cycle(rcParams["axes.prop_cycle"].by_key().get("color", ["black"]))
    return [
        {"marker": shape, "color": next(colours), "ls": "", "ms": 6} for shape in SHAPES[: len(certificates)]
    ]


def _legend(
    axes: Axes, certificates: Sequence[Certificate], names: Sequence[Words], styles: Sequence[dict[str, Any]]
) -> None:
    entries = [lettered(name, PANEL_LETTERS) for name in names or map(operator_title, certificates)]
    legend = axes.legend([Line2D([], [], mfc="none", **style) for style in styles], ["name"] * len(entries))
    for label, (lines, is_math) in zip(legend.get_texts(), entries, strict=True):
        label.set(text=lines, parse_math=is_math)
