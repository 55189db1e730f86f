"""The paper's computed figures, each from certificates that are made afresh and kept beside it."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import cast

import attrs
import numpy as np
from gmpy2 import mpq

from certify.api import operator
from certify.claims.angle import certify_angle
from certify.claims.exceptional_point import certify_exceptional_point
from certify.errors import InputError, NotCertifiedError
from certify.formula.parameters import FreeParameter
from certify.locate.collision import Family
from certify.numbers import Rational, rational, round_to, text
from certify.operators.lattice import Lattice
from certify.pipeline import Request, certify_eigenvalues
from certify.plot.claims import eigenvalue_claims, log10, of_kind
from certify.plot.collision import draw_collision
from certify.plot.condition import draw_conditions, mark_conditions, places
from certify.plot.eigenfunctions import draw_eigenfunctions
from certify.plot.residual import draw_residual
from certify.plot.resolvent import draw_resolvent
from certify.plot.sheet import Sheet, label_powers, write_picture
from certify.plot.spectrum import draw_spectra
from certify.plot.tracks import Tracks, read_tracks
from certify.plot.truncations import draw_truncations
from certify.readers.source import read_operator
from certify.results import Certificate
from certify.runners import Runner
from certify.selection import locate, read_indices
from certify.sweep.folder import Folder
from certify.sweep.grid import Grid, read_axis
from certify.sweep.plan import Model, Plan
from certify.sweep.run import run_sweep

DIGITS = 10
EXAMPLES = (
    "inverted-quartic",
    "advection-diffusion",
    "papkovich-fadle",
    "lattice",
    "long-range-lattice",
    "huygens-fresnel",
)
SHORTER = {"advection-diffusion": "1-15"}  # later eigenvectors outgrow the largest truncation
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
        request = Request(operator(name), digits)
        certificate = certify_eigenvalues(request, read_indices(index), [], complete, self.runner)
        return self.keep(f"{name}-{index.replace(',', '+')}", certificate)

    def lattice_sweep(self) -> Tracks:
        plan = Plan(
            Model.read("lattice", {}), Grid((read_axis("alpha=0:2.5:101"),)), (1, 2, 3, 4, 5), (), DIGITS
        )
        folder = Folder(self.folder / "lattice-sweep", plan)
        if problems := run_sweep(folder, self.runner).problems:
            raise NotCertifiedError(f"{len(problems)} points of the sweep failed: see {folder.table}")
        return read_tracks(folder.path)


def _truncations(shop: Workshop, sheet: Sheet) -> None:
    draw_truncations(sheet, [shop.eigenvalues("cubic", "1-13")], (30, 90), (-4, 54, -25, 25))


def _eigenfunctions(shop: Workshop, sheet: Sheet) -> None:
    draw_eigenfunctions(sheet, shop.eigenvalues("cubic", "1,5,20"))


def _condition(shop: Workshop, sheet: Sheet) -> None:
    certificate = shop.eigenvalues("cubic", "1-50", complete=True)
    claims = eigenvalue_claims([certificate])
    growth, ratio = sheet.panels(2, size=(4.2, 3.4))
    n = np.array(places(sheet, growth, claims))
    law = n * GROWTH / math.log(10) - np.log10(n) / 4
    growth.plot(n, law + math.log10(PAPERS_LIMIT), color="C1", lw=1, label="the paper's asymptotic law")
    mark_conditions(sheet, growth, claims, n.tolist())
    label_powers(growth, "κ and $C_K$")
    growth.legend()
    ratio.axhline(PAPERS_LIMIT, color="C1", lw=1)
    ratio.plot(places(sheet, ratio, claims), 10 ** ([log10(c["condition"][1]) for c in claims] - law), "k.")
    ratio.set_ylabel(r"$\kappa_n \, n^{1/4} \exp(-n\pi/\sqrt{3})$")
    sheet.note(
        "Computed only", f"the ratio on the right, and the orange law with the paper's limit {PAPERS_LIMIT}"
    )
    sheet.title(certificate.report.operator or "")


def _resolvent(shop: Workshop, sheet: Sheet) -> None:
    draw_resolvent(sheet, [shop.eigenvalues("cubic", "1-10")])


def _residual(shop: Workshop, sheet: Sheet) -> None:
    draw_residual(sheet, shop.eigenvalues("cubic", "5", digits=40))


def _lattice_eigenfunctions(shop: Workshop, sheet: Sheet) -> None:
    draw_eigenfunctions(sheet, shop.eigenvalues("lattice", "1-5"), span=(-10, 10))


def _exceptional_points(shop: Workshop, sheet: Sheet) -> None:
    points = [
        shop.keep(f"lattice-exceptional-{k}", _collision(*place)) for k, place in enumerate(COLLISIONS, 1)
    ]
    middle = round_to(rational(of_kind(points, "exceptional-point")[0]["interval"][0]), 6).re
    # Cubes crowd the samples where the curves are steep.
    values = [middle + mpq(k, 20) ** 3 / 4 for k in range(-20, 21) if k]
    found = shop.runner.map(_angle, values, "angles")
    angles = {
        float(alpha): shop.keep(f"lattice-angle-{text(alpha)}", certificate)
        for alpha, certificate in zip(values, found, strict=True)
    }
    draw_collision(sheet, angles, shop.lattice_sweep(), points)
    sheet.title("lattice")


def _collision(low: Rational, high: Rational, near: complex) -> Certificate:
    free = FreeParameter("alpha", low, high)
    return certify_exceptional_point(
        Family(cast(Lattice, read_operator("lattice", {}, free)), free), near, DIGITS
    )


def _angle(alpha: Rational) -> Certificate:
    lattice = operator("lattice", {"alpha": text(alpha)})
    return certify_angle(Request(lattice, DIGITS), locate(lattice, [1, 2], [])[0])


def _spectra(shop: Workshop, sheet: Sheet) -> None:
    draw_spectra(sheet, [shop.eigenvalues(name, "1-10") for name in EXAMPLES], EXAMPLES)


def _constants(shop: Workshop, sheet: Sheet) -> None:
    # C_K does not depend on the digits, so few are asked for.
    draw_conditions(
        sheet, [shop.eigenvalues(name, SHORTER.get(name, "1-50"), 3) for name in EXAMPLES], EXAMPLES
    )


FIGURES: dict[str, Callable[[Workshop, Sheet], None]] = {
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
            write_picture(path, partial(FIGURES[name], shop))
        except NotCertifiedError as error:
            problems.append(f"{name}: {error}")
        else:
            yield path
    if problems:
        raise NotCertifiedError("\n".join(problems))
