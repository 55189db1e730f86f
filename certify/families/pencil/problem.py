"""Pencils Ax = λBx, and matrix polynomials through their companion pencils (SPEC 10.2)."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import zip_longest
from typing import Self

import attrs
from gmpy2 import mpfr, mpq

from certify.band import matrices
from certify.band.engine import BandEngine
from certify.band.gap import count_negative, gap_bits, gap_witness
from certify.census.cover import Cover
from certify.census.diagonalisation import Diagonalising
from certify.census.low_rank import LowRank
from certify.census.whole import Whole
from certify.core.basis import Basis, Solve, kept_by_precision
from certify.core.census import Method
from certify.core.display import Display
from certify.core.engine import JointEngine
from certify.core.errors import InputError
from certify.core.estimates import Seed
from certify.core.formula import tree
from certify.core.formula.parameters import FreeParameter
from certify.core.linear import Balanced, Entries, Linear
from certify.core.numbers import (
    ABOVE,
    Gaussian,
    Json,
    Number,
    Rational,
    Real,
    Vector,
    log2,
    precision,
    rational,
    round_up,
    text,
)
from certify.core.order import ORDERS, REAL_PART, Order
from certify.core.problem import Problem
from certify.core.vectors import is_real, scaled
from certify.families.matrix.problem import LARGEST_FULL, ROWS, entries_from_json, entries_to_json
from certify.families.pencil.degree import finite_count
from certify.families.pencil.estimates import pencil_seeds

LARGEST_DEGREE = 8
LARGEST_COUNTED = 64  # rows; a larger pencil is counted sooner by the other methods
PARAMETER_ROOM = 2  # a B that depends on a free parameter is sampled at only three of its values


@attrs.frozen(slots=False)
class Pencil(Problem):
    form: str  # "mass" for A and B, or "polynomial" for A_0, A_1, …
    size: int
    matrices: Sequence[Entries] = attrs.field(repr=False)
    parameter: FreeParameter | None = None
    order: Order = REAL_PART
    stated_scale: Rational | None = None  # claims at other values of the parameter must keep the scale

    engines = (BandEngine(),)

    def __attrs_post_init__(self) -> None:
        if not 1 <= (degree := len(self.matrices) - 1) <= LARGEST_DEGREE:
            raise InputError(f"a matrix polynomial needs from 2 to {LARGEST_DEGREE + 1} matrices")
        if self.size * degree > LARGEST_FULL:
            raise InputError(f"the pencil has {self.size * degree} rows, and the limit is {LARGEST_FULL}")

    @classmethod
    def from_statement(cls, statement: Json) -> Self:
        tables = list(map(entries_from_json, statement["matrices"]))
        parameter, order = FreeParameter.from_json(statement["parameter"]), ORDERS[statement["order"]]
        return cls(
            statement["form"], statement["size"], tables, parameter, order, rational(statement["scale"])
        )

    def statement(self) -> Json:
        return {
            "family": "pencil",
            "form": self.form,
            "size": self.size,
            "matrices": list(map(entries_to_json, self.matrices)),
            "scale": text(self.scale),
            "order": self.order.name,
            "parameter": self.parameter and self.parameter.to_json(),
        }

    @cached_property
    def linear(self) -> Linear:
        middle = self.parameter.middle if self.parameter else mpq(0)
        if self.form == "mass":
            return Linear(self.size, self.matrices[0], self.matrices[1], middle)
        d = len(self.matrices) - 1
        a: dict[tuple[int, int], tree.Tree] = {}
        b: dict[tuple[int, int], tree.Tree] = {}
        for row in (j * d + k for j in range(self.size) for k in range(d - 1)):
            a[row, row + 1] = b[row, row] = tree.ONE
        for power, entries in enumerate(self.matrices):
            for (j, k), entry in entries.items():
                if power < d:
                    a[(j + 1) * d - 1, k * d + power] = entry
                else:
                    b[(j + 1) * d - 1, (k + 1) * d - 1] = tree.times(tree.MINUS_ONE, entry)
        return Linear(self.size * d, a, b, middle)

    @property
    def mass(self) -> Entries:
        return self.linear.b or {}

    def _norm(self, entries: Entries, at: Rational) -> Real:
        """The largest sum of moduli in a row or a column."""
        sums: defaultdict[tuple[str, int], Real] = defaultdict(mpfr)
        with precision(64):
            for (j, k), value in self.linear._replace(middle=at).values(entries).items():
                sums["row", j] += abs(value)
                sums["column", k] += abs(value)
        if not all(total < math.inf for total in sums.values()):
            raise InputError("an entry of the pencil is undefined")
        return max(sums.values(), default=mpfr(1)) or mpfr(1)

    @cached_property
    def scale(self) -> Rational:
        """A bound on the norm of B, by which the claims divide both matrices."""
        if self.stated_scale is not None:
            return self.stated_scale
        if (free := self.parameter) and any("parameter" in tree.symbols(e) for e in self.mass.values()):
            largest = max(self._norm(self.mass, at) for at in (free.low, free.middle, free.high))
            return round_up(PARAMETER_ROOM * largest, 2)
        return round_up(ABOVE * self._norm(self.mass, self.linear.middle), 2)

    @cached_property
    def magnitude(self) -> float:
        return log2(self._norm(self.linear.a, self.linear.middle) / self.scale)

    @cached_property
    def dimension(self) -> int:
        if not (count := finite_count(self.linear, self.mass)):
            raise InputError("the pencil has no finite eigenvalue: its determinant is a constant")
        return count

    @property
    def remarks(self) -> tuple[str, ...]:
        if self.parameter or not (infinite := self.linear.size - self.dimension):
            return self.notes
        return (
            *self.notes,
            f"Note: indices and counts leave out the infinite eigenvalues, of which {infinite} were found.",
        )

    @cached_property
    def _seeds(self) -> list[Seed]:
        return pencil_seeds(self.linear, self.mass, self.dimension, self.order, mpfr(2) ** self.magnitude)

    def spectrum(self, count: int) -> list[Seed]:
        return self._seeds

    @property
    def joint_engines(self) -> Sequence[JointEngine]:
        return (Diagonalising(self, self.linear),)

    @property
    def methods(self) -> Sequence[Method]:
        whole, others = Whole(self, self.linear), (LowRank(self, self.balanced), Cover(self))
        return (whole, *others) if self.linear.size <= LARGEST_COUNTED else (*others, whole)

    def balanced(self) -> Balanced:
        from certify.families.gauge import balanced  # loaded late, since SciPy is slow to import

        return balanced(self.linear)

    def norm_bound(self) -> Rational:
        """It is only estimated, so no cover can rest on it."""
        return round_up(2 * max(abs(seed.value) for seed in self._seeds) + 1, 2)

    def discretise(self, z: Number, bits: float) -> "PencilBasis":
        return PencilBasis(self, self.linear.size, max(self.magnitude, log2(z)))

    def gap(self, z: Gaussian, s: Rational, below: int, quality: float) -> Json | None:
        basis = self.discretise(z.approx(), 0)
        bits = gap_bits(basis.magnitude + 1, s)
        with precision(bits):
            diagonal = [-mpfr(s * s)] * basis.size
            if count_negative(basis.shifted(z.approx()), diagonal, s, basis.magnitude + 1) > below:
                return None
        return gap_witness(s, None, None, bits)

    def with_parameter(self, parameter: FreeParameter) -> Self:
        return attrs.evolve(self, parameter=parameter, stated_scale=self.scale)

    def with_order(self, order: Order) -> Self:
        return attrs.evolve(self, order=order)

    @property
    def display(self) -> Display:
        return ROWS


@attrs.frozen(slots=False)
class PencilBasis(Basis):
    """Both matrices are divided by the scale."""

    pencil: Pencil
    size: int
    log_norm: float

    @property
    def magnitude(self) -> float:
        return self.log_norm

    def to_json(self) -> None:
        return None

    @property
    def mass_bound(self) -> Rational:
        return self.pencil.scale

    @kept_by_precision
    def _rows(self, adjoint: bool) -> list[list[matrices.Row]]:
        """Those of A and of B."""
        linear = self.pencil.linear
        tables = (matrices.from_entries(self.size, linear.values(t)) for t in (linear.a, self.pencil.mass))
        both = [[(start, scaled(row, mpfr(1 / self.mass_bound))) for start, row in rows] for rows in tables]
        return list(map(matrices.adjoint, both)) if adjoint else both

    @property
    def is_real(self) -> bool:
        return all(is_real(values) for rows in self._rows(False) for _, values in rows)

    def shifted(self, z: Number, adjoint: bool = False) -> list[matrices.Row]:
        rows, zero = [], mpfr(0)
        for a, b in zip(*self._rows(adjoint), strict=True):
            first = min(a[0], b[0])
            padded = ([zero] * (start - first) + values for start, values in (a, b))
            rows.append((first, [x - z * y for x, y in zip_longest(*padded, fillvalue=zero)]))
        return rows

    def solver(self, z: Number, adjoint: bool = False) -> Solve:
        return matrices.solver(self.shifted(z, adjoint), 0)

    def image(self, coefficients: Vector, adjoint: bool = False) -> Vector:
        return matrices.multiply(self._rows(adjoint)[0], coefficients)

    def mass(self, vector: Vector, adjoint: bool = False) -> Vector:
        return matrices.multiply(self._rows(adjoint)[1], vector)
