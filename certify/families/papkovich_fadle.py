"""The Papkovich-Fadle operator H, through its inverse K, which is a band in Legendre coefficients.

Coefficients c stand for the vector Kc, whose image is c. So no tail is ever cut off.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Self

import attrs
import gmpy2
import numpy as np
from gmpy2 import mpfr
from numpy.polynomial import legendre
from numpy.typing import NDArray

from certify.band import matrices
from certify.band.display import BasisDisplay, specified_labels
from certify.band.engine import BandEngine
from certify.band.gap import count_pivots, gap_bits, gap_witness, gram
from certify.census.cover import Cover
from certify.census.lyapunov import Lyapunov
from certify.core.basis import Basis, CompactSection, CompactSections, Solve, kept_by_precision
from certify.core.census import Method
from certify.core.display import Display
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.numbers import (
    JUST_ABOVE,
    Gaussian,
    Json,
    Number,
    Rational,
    Vector,
    log2,
    precision,
    round_up,
)
from certify.core.order import MODULUS
from certify.core.problem import Problem
from certify.core.search import seeds_of
from certify.core.typeset import Typeset
from certify.core.vectors import conjugate, resized
from certify.families.example import Example

REACH = 5
LARGEST_INDEX = 600
LARGEST_ROWS = 20_000


def velocity(degree: int) -> int:
    """The coordinate of a Legendre coefficient of v."""
    return max(0, 2 * degree - 1)


def curvature(degree: int) -> int:
    """The same for u″, whose degrees start at 2."""
    return 2 * degree - 2


def inverse_rows(count: int) -> list[matrices.Row]:
    """The first rows of K, from the clamped functions whose second derivatives are Legendre polynomials."""
    table: list[dict[int, Number]] = [{} for _ in range(count + 20)]
    for n in range(2, count // 2 + 5):
        clamped = {
            n + 2: mpfr(1) / ((2 * n + 1) * (2 * n + 3)),
            n: mpfr(-2) / ((2 * n - 1) * (2 * n + 3)),
            n - 2: mpfr(1) / ((2 * n - 1) * (2 * n + 1)),
        }
        for m, coefficient in clamped.items():
            entry = coefficient * gmpy2.sqrt(mpfr(2 * n + 1) / (2 * m + 1))
            table[velocity(m)][curvature(n)] = entry
            table[curvature(n)][velocity(m)] = -entry
            if m >= 2:
                table[curvature(n)][curvature(m)] = -2 * entry
    return [matrices.sparse_row(k, entries) for k, entries in enumerate(table[:count])]


def _conjugate_and_negate_curvature(coordinates: Vector) -> Vector:
    return [-entry if k and k % 2 == 0 else entry for k, entry in enumerate(conjugate(coordinates))]


def tail_norm(rows: int) -> float:
    return 12 / (rows - 7) ** 2


def rows_for_tail(tail: float) -> int:
    rows = 8 + math.ceil(math.sqrt(12 / tail))
    if rows > LARGEST_ROWS:
        raise NotCertifiedError(f"this far from 0 the truncation needs more than {LARGEST_ROWS} rows")
    return rows


@attrs.frozen(slots=False)
class LegendreBasis(Basis):
    size: int
    stretch_bits: float  # coefficients are longer than their vector, by the size of the eigenvalue

    is_real = True

    def to_json(self) -> None:
        return None

    @property
    def magnitude(self) -> float:
        return self.stretch_bits

    @kept_by_precision
    def _tall(self, adjoint: bool) -> list[matrices.Row]:
        rows = inverse_rows(self.size + REACH)
        return matrices.adjoint(rows)[: len(rows)] if adjoint else rows

    def coordinates(self, coefficients: Vector, adjoint: bool = False) -> Vector:
        return matrices.multiply(self._tall(adjoint), coefficients)

    def image(self, coefficients: Vector, adjoint: bool = False) -> Vector:
        return coefficients

    @property
    def left_from_right(self) -> Callable[[Vector], Vector] | None:
        return _conjugate_and_negate_curvature

    def solver(self, z: Number, adjoint: bool = False) -> Solve:
        solve = self.coordinate_solver(z, adjoint)
        return lambda coefficients: solve(self.coordinates(coefficients, adjoint))

    def coordinate_solver(self, z: Number, adjoint: bool = False) -> Solve:
        """(H − z)Kc = (I − zK)c."""
        square = self._tall(adjoint)[: self.size]
        solve = matrices.solver([(start, [-z * entry for entry in row]) for start, row in square], -1)
        return lambda coordinates: solve(resized(coordinates, self.size))


@attrs.frozen
class PapkovichFadle(Problem):
    order = MODULUS
    largest_index = largest_census = LARGEST_INDEX
    engines = (BandEngine(),)

    @classmethod
    def from_statement(cls, statement: Json) -> Self:
        return cls()

    def typeset(self) -> Typeset:
        title = r"$(u, v) \mapsto (v, -u'''' - 2 v'')$ on $[-1, 1]$, clamped"
        space = r"$H_{0}^{2} \times L^{2}$ with the norm $\sqrt{\|u''\|^{2} + \|v\|^{2}}$"
        return Typeset(f"{title}, in {space}", title, "the Papkovich-Fadle operator")

    def statement(self) -> Json:
        return {"family": "papkovich-fadle"}

    def spectrum(self, count: int) -> list[Seed]:
        count = min(count, LARGEST_INDEX)
        size = 4 * count + 80
        with precision(53):
            inverses = np.linalg.eigvals(matrices.to_array(inverse_rows(size), size).real)
        values = 1 / inverses[np.argsort(-np.abs(inverses))[: 2 * (count // 2) + 6]]
        return seeds_of([(complex(value), 1e-10 * abs(value)) for value in values], self.order)

    def discretise(self, z: Number, bits: float) -> LegendreBasis:
        """The Legendre coefficients of exp(ikx) fall like (ek/2n)^n."""
        wavenumber = math.sqrt(float(abs(z))) + 1
        degree = math.ceil(math.e * wavenumber / 2) + 2
        while degree * math.log2(2 * degree / (math.e * wavenumber)) < bits + 2 * math.log2(wavenumber) + 8:
            degree += 1 + degree // 64
        if 2 * degree > LARGEST_ROWS:
            raise NotCertifiedError(f"the truncation would need more than {LARGEST_ROWS} rows")
        return LegendreBasis(2 * degree + 4, 2 * math.log2(wavenumber) + 4)

    def gap(self, z: Gaussian, s: Rational, below: int, quality: float) -> Json | None:
        reach = math.hypot(abs(complex(z)), s)
        unit = round_up(reach + 6)  # about the length of the coefficients of a unit vector
        rows = max(
            rows_for_tail(1 / (2 * (1 + quality) * (reach + 1))), self.discretise(reach, 8 - log2(s)).size
        )
        bits = gap_bits(log2(unit), s)
        with precision(bits):
            inverse, point = inverse_rows(rows), z.approx()
            tail_coupling, spare = JUST_ABOVE * (reach * tail_norm(rows)) ** 2, mpfr(s / unit) ** 2 / 256
            diagonal = [
                (k >= rows) / 2 - tail_coupling * (k >= rows - REACH) - spare
                for k in range(matrices.width(inverse))
            ]
            pencil = matrices.shifted(
                [(start, [point * entry for entry in row]) for start, row in inverse], 1
            )
            pairs = zip(gram(pencil, diagonal), gram(inverse, [0] * len(diagonal)), strict=True)
            square = mpfr(s * s)
            form = [[x - square * y for x, y in zip(a, b, strict=True)] for a, b in pairs]
            if count_pivots(form) > below:
                return None
        return gap_witness(s, None, {"rows": rows}, bits, unit)

    def compact_section(self, error: float, tail: float) -> CompactSection:
        count = rows_for_tail(tail)
        with precision(53):
            rows = inverse_rows(count)
            return CompactSection(None, matrices.to_array(rows, matrices.width(rows)), 0, tail_norm(count))

    @property
    def methods(self) -> Sequence[Method]:
        return Lyapunov(self, CompactSections(self.compact_section)), Cover(self)

    @property
    def display(self) -> Display:
        return BasisDisplay(
            series=self.evaluate,
            labels=partial(specified_labels, "papkovich-fadle"),
            domain=(-1, 1),
            component="second component",
            is_orthonormal=False,
        )

    def evaluate(
        self, basis: Json | None, coefficients: NDArray[np.complex128], points: NDArray[np.float64]
    ) -> NDArray[np.complex128]:
        """The component v, which is λ times u."""
        with precision(53):
            vector = (
                matrices.to_array(inverse_rows(len(coefficients) + REACH), len(coefficients)) @ coefficients
            )
        series = np.concatenate([vector[:1], vector[1::2]]) / np.linalg.norm(vector)
        values = legendre.legval(np.clip(points, -1, 1), series * np.sqrt(np.arange(len(series)) + 0.5))
        return np.asarray(np.where(np.abs(points) <= 1, values, 0), complex)


EXAMPLES = {
    "papkovich-fadle": Example("(u, v) -> (v, -u'''' - 2*v'') on [-1, 1], clamped", "H_0^2 x L^2", MODULUS)
}
