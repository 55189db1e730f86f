"""The eigenvalues in one disc, for a problem that holds functions of λ.

In ζ = (λ − centre)/radius each coefficient is as good as a polynomial, so the usual meshes and pencils serve.
Their degree is too high for a companion form, so the zeros come from the series of the pencil's determinant.
"""

from functools import reduce

import numpy as np
from gmpy2 import mpq
from numpy.polynomial import polynomial

from certify.core.formula.calculus import substitute
from certify.core.formula.tree import ZERO, Tree, plus, power, times
from certify.core.numbers import Gaussian
from certify.core.search import Candidate, movements
from certify.determinant.boundary import BoundaryProblem
from certify.determinant.estimates.mesh import Mesher, MeshTooLargeError
from certify.determinant.estimates.obstacles import RIM, Obstacles
from certify.determinant.estimates.pencil import assemble
from certify.determinant.estimates.survey import LEAST_ERROR, ROUNDING, clear_of_continuum
from certify.determinant.estimates.symbol import (
    CIRCLE,
    DEGREE,
    Array,
    Row,
    changed,
    evaluate,
    rows_with_points,
)

TRUSTED = 0.95  # of the radius; the zeros are given so far out
FELT = 2.0  # radii; a series may fail for a cut or a pole within so many
LEVELS = (1, 2)
AGREEMENT = 1e-3  # of the radius
COEFFICIENT_TAIL = 1e-11  # relative to the largest coefficient of the row
DETERMINANT_TAIL = 1e-9
LARGEST_SWING = 1e3  # of a row or of the determinant around the disc: its largest size over its median
LEAST_STEEPNESS = 0.03  # a continuum cannot pass between two samples that have more
LARGEST_SIZE = 800
UNIT_SIZE = 120  # the determinants of such a mesh cost as much as its design
QUICK_WORK = 0.1  # of a disc that the formulas alone rule out
TARGETS = np.append(0, CIRCLE[::8])

TOO_FAST = "the formulas vary too fast with the eigenvalue"
TOO_FINE = "the solutions need too fine a mesh"
UNSETTLED = "the determinant is too sensitive for double precision, or is 0 everywhere"


class TooWideError(Exception):
    """A smaller disc may do."""


class BlockedError(TooWideError):
    """The disc meets, or nearly meets, a cut, a pole or a continuous spectrum."""


class Windows:
    def __init__(self, boundary: BoundaryProblem) -> None:
        self.boundary = boundary
        self.work = 0.0  # in about the cost of one small mesh
        self.obstacles = Obstacles(boundary)
        self._known: dict[tuple[complex, float], list[Candidate]] = {}

    def zeros(self, centre: complex, radius: float) -> list[Candidate]:
        if (centre, radius) not in self._known:
            roots, errors = self._in_unit_disc(self.mesher(centre, radius))
            self._known[centre, radius] = [
                Candidate(complex(value), float(radius * error + ROUNDING * abs(value)), radius)
                for value, error in zip(centre + radius * roots, errors, strict=True)
            ]
        return self._known[centre, radius]

    def mesher(self, centre: complex, radius: float) -> Mesher:
        self.work += QUICK_WORK
        if obstacle := self.obstacles.within(centre + radius * RIM):
            raise BlockedError(f"the search meets {obstacle}")
        local = _on_disc(self.boundary, centre, radius)
        if not all(_is_tame(row, x) for row, x in rows_with_points(local)):
            obstacle = self.obstacles.within(centre + FELT * radius * RIM)
            raise BlockedError(f"the search meets {obstacle}") if obstacle else TooWideError(TOO_FAST)
        self.work += 1
        mesher = Mesher(local)
        if not clear_of_continuum(mesher.legs, np.append(CIRCLE, TARGETS / 2), LEAST_STEEPNESS).all():
            raise BlockedError("the search meets a continuous spectrum")
        return mesher

    def _in_unit_disc(self, mesher: Mesher) -> tuple[Array, Array]:
        """The zeros on which two meshes agree, and their errors."""
        try:
            meshes = [mesher.design(TARGETS, level).without_tails() for level in LEVELS]
        except MeshTooLargeError:
            raise TooWideError(TOO_FINE) from None
        if meshes[-1].size > LARGEST_SIZE:
            raise TooWideError(TOO_FINE)
        self.work += (meshes[-1].size / UNIT_SIZE) ** 3
        (rough, _), (roots, noise) = (_roots(assemble(mesher.boundary, mesh, 0)) for mesh in meshes)
        moved, is_inside = movements(roots, rough), np.abs(roots) < TRUSTED
        lost = movements(rough[np.abs(rough) < TRUSTED], roots)
        if np.append(moved[is_inside], lost).max(initial=0) > AGREEMENT:
            raise TooWideError(UNSETTLED)
        return roots[is_inside], np.clip(np.maximum(moved, noise), LEAST_ERROR, AGREEMENT)[is_inside]


def _on_disc(boundary: BoundaryProblem, centre: complex, radius: float) -> BoundaryProblem:
    """The problem in ζ, with all of it inside the coefficients."""
    eigenvalue = plus(Gaussian(mpq(centre.real), mpq(centre.imag)), times(Gaussian(mpq(radius)), "lambda"))

    def merge(row: Row) -> Row:
        sums: dict[tuple[object, ...], Tree] = {}
        for term in row:
            part = times(substitute(term.coefficient, {"lambda": eigenvalue}), power(eigenvalue, term.power))
            place = term._replace(power=0, coefficient=ZERO)
            sums[place] = plus(sums.get(place, ZERO), part)
        return tuple(type(row[0])(*place[:-1], coefficient) for place, coefficient in sums.items())

    return changed(boundary, {"lambda": eigenvalue}, merge)


def _is_tame(row: Row, x: Array) -> bool:
    """Whether its series converge, and lose few digits where the row is small."""
    values = np.array([evaluate(term.coefficient, x[:, None], CIRCLE) for term in row])
    values = values[:, np.isfinite(values).all(axis=(0, 2))]  # they may overflow far along a ray
    sizes = np.abs(values).max(axis=0)
    tails = np.abs(np.fft.fft(values, norm="forward")[..., DEGREE + 1 :]).max(axis=(0, 2))
    is_even = sizes.max(axis=1) <= LARGEST_SWING * np.median(sizes, axis=1)
    return bool(len(sizes) and (is_even & (tails <= COEFFICIENT_TAIL * sizes.max(axis=1))).all())


def _roots(pencil: list[Array]) -> tuple[Array, Array]:
    """Of its determinant, in about the unit disc, and how far rounding may have moved each."""
    values = _determinants(pencil)
    series = np.fft.fft(values, norm="forward")
    noise = np.maximum(np.abs(series[DEGREE + 1 :]).max(), ROUNDING / len(CIRCLE))
    if not (noise <= DETERMINANT_TAIL and LARGEST_SWING * np.median(np.abs(values)) >= 1):
        raise TooWideError(UNSETTLED)
    kept = polynomial.polytrim(series[: DEGREE + 1], 2 * noise)
    roots = polynomial.polyroots(kept)
    roots = roots[np.abs(roots) < 1]
    return roots, noise / np.abs(polynomial.polyval(roots, polynomial.polyder(kept)))


def _determinants(pencil: list[Array]) -> Array:
    """Around the circle, times an exponential that takes out their trend. The largest has the modulus 1."""
    rows, columns = np.nonzero(reduce(np.logical_or, pencil))
    entries = np.array([matrix[rows, columns] for matrix in pencil])
    scales = np.zeros(len(pencil[0]))
    np.maximum.at(scales, rows, np.abs(entries).max(axis=0))
    matrix, logarithms = np.zeros_like(pencil[0]), np.zeros(len(CIRCLE), complex)
    for k, point in enumerate(CIRCLE):
        matrix[rows, columns] = point ** np.arange(len(pencil)) @ entries / scales[rows]
        sign, size = np.linalg.slogdet(matrix)
        logarithms[k] = size + 1j * np.angle(sign)
    logarithms -= 2 * np.mean(logarithms.real / CIRCLE) * CIRCLE
    return np.asarray(np.exp(logarithms - logarithms.real.max()))
