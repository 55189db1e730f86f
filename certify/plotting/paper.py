"""The paper's computed figures, each from certificates that are made afresh and kept beside it."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import attrs
import numpy as np
from gmpy2 import mpq

from certify.core.errors import InputError, NotCertifiedError
from certify.core.formula.parameters import FreeParameter
from certify.core.numbers import Gaussian, Rational, round_to, text
from certify.core.runners import Runner
from certify.plotting.claims import eigenvalue_claims, log10
from certify.plotting.collision import draw_collision
from certify.plotting.condition import draw_conditions, mark_conditions, places
from certify.plotting.eigenfunctions import draw_eigenfunctions
from certify.plotting.lettering import operator_title
from certify.plotting.picture import Picture, draw_picture, label_powers
from certify.plotting.residual import draw_residual
from certify.plotting.resolvent import draw_resolvent
from certify.plotting.spectrum import draw_spectra
from certify.plotting.tracks import Tracks, read_tracks
from certify.plotting.truncations import draw_truncations
from certify.prove.angle import certify_angle
from certify.prove.critical.exceptional_point import certify_exceptional_point
from certify.prove.critical.scan import Scan, Span
from certify.prove.eigenvalues import certify_eigenvalues
from certify.prove.request import Request
from certify.prove.targets import locate
from certify.readers.selection import read_indices
from certify.readers.source import read_operator
from certify.results.certificate import Certificate
from certify.sweeping.folder import Folder
from certify.sweeping.grid import Grid, read_axis
from certify.sweeping.plan import OperatorSource, Plan
from certify.sweeping.run import run_sweep

DIGITS = 10
EXAMPLES = (
    "inverted-quartic",
    "advection-diffusion",
    "papkovich-fadle",
    "lattice",
    "long-range-lattice",
    "huygens-fresnel",
)
# At its default, the later eigenvectors of this operator outgrow the largest truncation.
FOR_CONSTANTS = {"advection-diffusion": {"epsilon": "1/50"}}
COLLISIONS = ((mpq(5, 10), mpq(6, 10), -1.3), (mpq(18, 10), mpq(2), 0.8))  # where to look: α, and λ
GROWTH = math.pi / math.sqrt(3)
PAPERS_LIMIT = 0.176


@attrs.frozen
class Workshop:
    """It makes certificates, and keeps them in the folder."""

    folder: Path
    runner: Runner

    def keep(self, name: str, certificate: Certificate) -> Certificate:
        certificate.save(self.folder / f"{name}.json")
        return certificate

    def eigenvalues(self, name: str, index: str, digits: int = DIGITS, complete: bool = False) -> Certificate:
        request = Request(read_operator(name, {}), digits)
        certificate = certify_eigenvalues(request, read_indices(index), [], complete, self.runner)
        return self.keep(f"{name}-{index.replace(',', '+')}", certificate)

    def lattice_sweep(self) -> Tracks:
        plan = Plan(
            OperatorSource.read("lattice", {}),
            Grid((read_axis("alpha=0:2.5:101"),)),
            (1, 2, 3, 4, 5),
            (),
            DIGITS,
        )
        folder = Folder(self.folder / "lattice-sweep", plan)
        if problems := run_sweep(folder, self.runner).problems:
            raise NotCertifiedError(f"{len(problems)} points of the sweep failed: see {folder.table}")
        return read_tracks(folder.path)


def _truncations(shop: Workshop, picture: Picture) -> None:
    draw_truncations(picture, [shop.eigenvalues("cubic", "1-13")], (30, 90), (-4, 54, -25, 25))


def _eigenfunctions(shop: Workshop, picture: Picture) -> None:
    draw_eigenfunctions(picture, shop.eigenvalues("cubic", "1,5,20"))


def _condition(shop: Workshop, picture: Picture) -> None:
    certificate = shop.eigenvalues("cubic", "1-50", complete=True)
    claims = eigenvalue_claims([certificate])
    growth, ratio = picture.panels(2, size=(4.2, 3.4))
    n = np.array(places(picture, growth, claims))
    law = n * GROWTH / math.log(10) - np.log10(n) / 4
    growth.plot(n, law + math.log10(PAPERS_LIMIT), color="C1", lw=1, label="the paper's asymptotic law")
    mark_conditions(picture, growth, claims, n.tolist())
    label_powers(growth, "κ and $C_K$")
    growth.legend()
    ratio.axhline(PAPERS_LIMIT, color="C1", lw=1)
    heights = [log10(claim.condition_bounds.high) if claim.condition_bounds else math.nan for claim in claims]
    ratio.plot(places(picture, ratio, claims), 10 ** (heights - law), "k.")
    ratio.set_ylabel(r"$\kappa_n \, n^{1/4} \exp(-n\pi/\sqrt{3})$")
    picture.note(
        "Computed only", f"the ratio on the right, and the orange law with the paper's limit {PAPERS_LIMIT}"
    )
    picture.title(operator_title(certificate))


def _resolvent(shop: Workshop, picture: Picture) -> None:
    draw_resolvent(picture, [shop.eigenvalues("cubic", "1-10")])


def _residual(shop: Workshop, picture: Picture) -> None:
    draw_residual(picture, shop.eigenvalues("cubic", "5", digits=40))


def _lattice_eigenfunctions(shop: Workshop, picture: Picture) -> None:
    draw_eigenfunctions(picture, shop.eigenvalues("lattice", "1-5"), span=(-10, 10))


def _exceptional_points(shop: Workshop, picture: Picture) -> None:
    points = [
        shop.keep(f"lattice-exceptional-{k}", _collision(*place)) for k, place in enumerate(COLLISIONS, 1)
    ]
    middle = round_to(points[0].exceptional_points[0].parameter_centre.re, 6).re
    # Cubes crowd the samples where the curves are steep.
    values = [middle + mpq(k, 20) ** 3 / 4 for k in range(-20, 21) if k]
    found = shop.runner.map(_angle, values, "angles")
    angles = {
        float(alpha): shop.keep(f"lattice-angle-{text(alpha)}", certificate)
        for alpha, certificate in zip(values, found, strict=True)
    }
    draw_collision(picture, angles, shop.lattice_sweep(), points)
    picture.title(operator_title(points[0]))


def _collision(low: Rational, high: Rational, near: complex) -> Certificate:
    free = FreeParameter("alpha", low, high)
    scan = Scan.of(Request(read_operator("lattice", {}, free), DIGITS), Span(Gaussian(low), Gaussian(high)))
    return certify_exceptional_point(scan, near, DIGITS)


def _angle(alpha: Rational) -> Certificate:
    lattice = read_operator("lattice", {"alpha": text(alpha)})
    return certify_angle(Request(lattice, DIGITS), locate(lattice, [1, 2], [])[0])


def _spectra(shop: Workshop, picture: Picture) -> None:
    draw_spectra(picture, [shop.eigenvalues(name, "1-10") for name in EXAMPLES], EXAMPLES)


def _constants(shop: Workshop, picture: Picture) -> None:
    # C_K does not depend on the digits, so few are asked for.
    certificates, titles = [], []
    for name in EXAMPLES:
        given = FOR_CONSTANTS.get(name, {})
        request = Request(read_operator(name, given), 3)
        certificate = certify_eigenvalues(request, read_indices("1-50"), [], False, shop.runner)
        certificates.append(shop.keep(f"{name}-1-50", certificate))
        titles.append(", ".join([name, *(f"{key} = {value}" for key, value in given.items())]))
    draw_conditions(picture, certificates, titles)


FIGURES: dict[str, Callable[[Workshop, Picture], None]] = {
    "truncations": _truncations,
    "eigenfunctions": _eigenfunctions,
    "condition": _condition,
    "resolvent": _resolvent,
    "residual": _residual,
    "lattice-eigenfunctions": _lattice_eigenfunctions,
    "exceptional-points": _exceptional_points,
    "spectra": _spectra,
    "constants": _constants,
}


def redraw(names: Sequence[str], folder: Path, kind: str, runner: Runner) -> Iterator[Path]:
    """Each figure's file, once it is written. One that cannot be certified does not stop the others."""
    if unknown := [name for name in names if name not in FIGURES]:
        raise InputError(f"no figure is named {unknown[0].strip()[:40]!r}: choose from {', '.join(FIGURES)}")
    shop, problems = Workshop(folder / "certificates", runner), []
    shop.folder.mkdir(parents=True, exist_ok=True)
    for name in dict.fromkeys(names or FIGURES):
        path = folder / f"{name}.{kind}"
        try:
            draw_picture(partial(FIGURES[name], shop), path=path)
        except NotCertifiedError as error:
            problems.append(f"{name}: {error}")
        else:
            yield path
    if problems:
        raise NotCertifiedError("\n".join(problems))
