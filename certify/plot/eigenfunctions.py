"""The stored eigenvectors, as functions or as entries."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from certify.errors import InputError
from certify.numbers import midpoint, round_up, text
from certify.plot.claims import chosen_eigenvalues, describe, eigenvalue_claims, to_float
from certify.plot.sheet import Sheet, name_panel, whole_ticks
from certify.results import Certificate, Eigenfunction

SHOWN = 6
SAMPLES = 1201
LARGEST_SITES = 100_000
VISIBLE = 1e-3  # of the largest value
VARIABLES = {"lattice": "site n", "matrix": "row, from 0", "inverted-quartic": "s, along the contour"}
DISCRETE = ("lattice", "matrix")
DOMAINS = {"advection-diffusion": (-np.pi, np.pi), "papkovich-fadle": (-1, 1), "huygens-fresnel": (-1, 1)}


def draw_eigenfunctions(
    sheet: Sheet,
    certificate: Certificate,
    numbers: Sequence[int] = (),
    span: tuple[float, float] | None = None,
) -> None:
    numbers = numbers or range(1, min(SHOWN, len(eigenvalue_claims([certificate]))) + 1)
    pairs, statement = chosen_eigenvalues(certificate, numbers), certificate._document["operator"]
    functions = [value.eigenfunction for value, _ in pairs]
    family = statement["family"]
    columns = 2 if len(pairs) == 4 else 3
    panels = sheet.panels(len(pairs), columns, (3.9, 2.5))
    for axes, function, (_, claim) in zip(panels, functions, pairs, strict=True):
        x = _samples(
            span or DOMAINS.get(family) or _support(function, family in DISCRETE), family in DISCRETE
        )
        values = function(x)
        marker = "." if family in DISCRETE and len(x) < 100 else ""
        axes.fill_between(x, -np.abs(values), np.abs(values), color="0.9", lw=0, label="± modulus")
        axes.plot(x, values.real, marker=marker, lw=1.1, label="real part")
        axes.plot(x, values.imag, marker=marker, lw=1.1, label="imaginary part")
        if family in DISCRETE:
            axes.xaxis.set_major_locator(whole_ticks())
        axes.set_xlabel(VARIABLES.get(family, "x"))
        name_panel(axes, describe(claim))
    panels[min(len(panels), columns) - 1].legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    error = text(round_up(max(midpoint(function.error) for function in functions), 2))
    sheet.note("Proved", f"each stored unit vector is within {error}, in norm, of a unit eigenvector")
    part = " of its second component" if family == "papkovich-fadle" else ""
    sheet.note("Computed only", f"the values{part} at points, in doubles")
    sheet.title(certificate.report.problem or "")


def _samples(span: tuple[float, float], is_discrete: bool) -> NDArray[np.float64]:
    if not is_discrete:
        return np.linspace(*span, SAMPLES)
    if span[1] - span[0] > LARGEST_SITES:
        raise InputError(f"a picture shows at most {LARGEST_SITES} sites: choose them with --range")
    return np.arange(np.floor(span[0]), np.ceil(span[1]) + 1)


def _support(function: Eigenfunction, is_discrete: bool) -> tuple[float, float]:
    """The part of what its basis covers where the function can be seen."""
    length = max(len(part or ()) for part in function._claim["right"]["vector"].values())
    x = np.arange(-length, length + 1.0)
    if not is_discrete:
        origin, scale = (to_float(function._claim["basis"][name]) for name in ("origin", "scale"))
        x = origin + 2 * scale * (np.sqrt(length) + 3) * np.linspace(-1, 1, SAMPLES)
    moduli = np.abs(function(x))
    seen = x[moduli >= VISIBLE * moduli.max()]
    return float(seen[0]), float(seen[-1])
