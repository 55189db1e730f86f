"""The stored eigenvectors, as functions or as entries."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from certify.core.errors import InputError
from certify.core.numbers import midpoint, round_up, text
from certify.core.options import option
from certify.plotting.claims import chosen_eigenvalues, describe, eigenvalue_claims
from certify.plotting.picture import Picture, name_panel, whole_ticks
from certify.results.certificate import Certificate

SHOWN = 6
SAMPLES = 1201
LARGEST_SITES = 100_000


def draw_eigenfunctions(
    picture: Picture,
    certificate: Certificate,
    numbers: Sequence[int] = (),
    span: tuple[float, float] | None = None,
) -> None:
    numbers = numbers or range(1, min(SHOWN, len(eigenvalue_claims([certificate]))) + 1)
    claims, display = chosen_eigenvalues(certificate, numbers), certificate.operator.display
    functions = [claim.eigenfunction for claim in claims]
    columns = 2 if len(claims) == 4 else 3
    panels = picture.panels(len(claims), columns, (3.9, 2.5))
    for axes, function, claim in zip(panels, functions, claims, strict=True):
        x = _samples(span or function.default_range, display.has_sites)
        values = function(x)
        marker = "." if display.has_sites and len(x) < 100 else ""
        axes.fill_between(x, -np.abs(values), np.abs(values), color="0.9", lw=0, label="± modulus")
        axes.plot(x, values.real, marker=marker, lw=1.1, label="real part")
        axes.plot(x, values.imag, marker=marker, lw=1.1, label="imaginary part")
        if display.has_sites:
            axes.xaxis.set_major_locator(whole_ticks())
        axes.set_xlabel(display.variable)
        name_panel(axes, describe(claim))
    panels[min(len(panels), columns) - 1].legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    error = text(round_up(max(midpoint(function.error) for function in functions), 2))
    picture.note("Proved", f"each stored unit vector is within {error}, in norm, of a unit eigenvector")
    part = f" of its {display.component}" if display.component else ""
    picture.note("Computed only", f"the values{part} at points, in doubles")
    picture.title(certificate.report.problem or "")


def _samples(span: tuple[float, float], is_discrete: bool) -> NDArray[np.float64]:
    if not is_discrete:
        return np.linspace(*span, SAMPLES)
    if span[1] - span[0] > LARGEST_SITES:
        raise InputError(f"a picture shows at most {LARGEST_SITES} sites: choose them with {option('range')}")
    return np.arange(np.floor(span[0]), np.ceil(span[1]) + 1)
