"""Eigenvectors, as functions or as entries."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from certify.core.display import ModulusMap, Points, Values
from certify.core.errors import InputError
from certify.core.numbers import midpoint, round_up, text
from certify.core.options import option
from certify.plotting.claims import chosen_eigenvalues, describe, eigenvalue_claims
from certify.plotting.lettering import operator_title
from certify.plotting.look import LARGEST_PANELS
from certify.plotting.picture import Picture, name_panel, whole_ticks
from certify.results.certificate import Certificate
from certify.results.eigenfunction import Eigenfunction
from certify.results.path_eigenfunction import PathEigenfunction

SHOWN = 6
SAMPLES = 1201
LARGEST_SITES = 100_000


def draw_eigenfunctions(
    picture: Picture,
    certificate: Certificate,
    numbers: Sequence[int] = (),
    span: tuple[float, float] | None = None,
) -> None:
    display = certificate.operator.display
    simple = [k for k, claim in enumerate(eigenvalue_claims([certificate]), 1) if claim.multiplicity == 1]
    first = simple[: min(SHOWN, LARGEST_PANELS // len(display.unknowns))]
    claims = chosen_eigenvalues(certificate, numbers or first or [1])
    functions = [claim.eigenfunction for claim in claims]
    unknowns = display.unknowns
    count = len(claims) * len(unknowns)
    columns = len(unknowns) if 1 < len(unknowns) <= 3 else 2 if count == 4 else 3
    panels = picture.panels(count, columns, (3.9, 2.5))
    free_panels = iter(panels)
    for function, claim in zip(functions, claims, strict=True):
        if (modulus := function.modulus_map) is not None:
            _draw_map(axes := next(free_panels), modulus, span)
            name_panel(axes, describe(claim))
            continue
        x = _samples(span or function.default_range, display.has_sites)
        is_off_axis = isinstance(function, PathEigenfunction) and not function.is_on_real_axis
        for unknown, values in zip(unknowns, np.atleast_2d(function(x)), strict=True):
            axes = next(free_panels)
            _draw_values(axes, x, values, display.has_sites)
            axes.set_xlabel("s, along the path" if is_off_axis else display.variable)
            if len(unknowns) > 1:
                axes.set_ylabel(unknown)
            name_panel(axes, describe(claim))
    if panels[0].lines:
        panels[min(len(panels), columns) - 1].legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    _note_errors(picture, functions)
    part = f" of its {display.component}" if display.component else ""
    picture.note("Computed only", f"the values{part} at points, in doubles")
    picture.title(operator_title(certificate))


def _draw_values(axes: Axes, x: Points, values: Values, has_sites: bool) -> None:
    marker = "." if has_sites and len(x) < 100 else ""
    axes.fill_between(x, -np.abs(values), np.abs(values), color="0.9", lw=0, label="± modulus")
    axes.plot(x, values.real, marker=marker, lw=1.1, label="real part")
    axes.plot(x, values.imag, marker=marker, lw=1.1, label="imaginary part")
    if has_sites:
        axes.xaxis.set_major_locator(whole_ticks())


def _draw_map(axes: Axes, modulus: ModulusMap, span: tuple[float, float] | None) -> None:
    across, up, moduli = modulus
    mesh = axes.pcolormesh(across.points, up.points, moduli.T, shading="nearest", vmin=0, rasterized=True)
    axes.figure.colorbar(mesh, ax=axes, label="modulus")
    for axis, variable in (axes.xaxis, across), (axes.yaxis, up):
        axis.set_label_text(variable.name)
        if variable.has_sites:
            axis.set_major_locator(whole_ticks())
    if span:
        axes.set_xlim(span)


def _note_errors(picture: Picture, functions: Sequence[Eigenfunction]) -> None:
    carried = [function for function in functions if isinstance(function, PathEigenfunction)]
    if stored := [function for function in functions if function not in carried]:
        error = _largest_error(stored)
        picture.note("Proved", f"each stored unit vector is within {error}, in norm, of a unit eigenvector")
    if bounded := [function for function in carried if function.error.is_finite()]:
        picture.note(
            "Computed only",
            f"each unit function is within {_largest_error(bounded)}, in norm, of a unit eigenfunction, "
            "by the producer's ball arithmetic, which is not part of the certificate",
        )
    if len(bounded) < len(carried):
        picture.note(
            "Computed only", "each function that the certificate does not store, with no bound on its error"
        )
    for remark in (remark for function in carried for remark in function.remarks):
        picture.note("Computed only", remark)


def _largest_error(functions: Sequence[Eigenfunction]) -> str:
    return text(round_up(max(midpoint(function.error) for function in functions), 2))


def _samples(span: tuple[float, float], is_discrete: bool) -> Points:
    if not is_discrete:
        return np.linspace(*span, SAMPLES)
    if span[1] - span[0] > LARGEST_SITES:
        raise InputError(f"a picture shows at most {LARGEST_SITES} sites: choose them with {option('range')}")
    return np.arange(np.floor(span[0]), np.ceil(span[1]) + 1)
