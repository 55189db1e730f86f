"""Finite square matrices with exact entries."""

from collections.abc import Sequence, Sized
from functools import cached_property
from typing import Any, Self

import attrs
import numpy as np
from gmpy2 import mpfr, mpq
from numpy.typing import NDArray

from certify.band import matrices
from certify.band.banded import BandedBasis, BandedOperator, Energy, entries_at
from certify.band.display import BasisDisplay
from certify.band.engine import BandEngine
from certify.census.cover import Cover
from certify.census.diagonalisation import Diagonalising
from certify.census.low_rank import LowRank
from certify.census.whole import Whole
from certify.core.census import Method
from certify.core.display import Display, Labels
from certify.core.engine import JointEngine
from certify.core.errors import InputError, NotCertifiedError
from certify.core.estimates import Seed, group_whole
from certify.core.formula import tree
from certify.core.formula.parameters import FreeParameter
from certify.core.linear import Balanced, Entries, Linear
from certify.core.numbers import ABOVE, Gaussian, Json, Number, Rational, Real, log2, precision, round_up
from certify.core.order import BY_PARTS, ORDERS, REAL_PART, Order
from certify.core.regions import Shape
from certify.core.typeset import Typeset
from certify.families.band_roots import band_estimates, is_narrow
from certify.families.matrix.estimates import LARGEST_PRECISE, double_estimates, precise_seeds
from certify.families.matrix.survey import Survey, survey_of
from certify.families.matrix.typeset import typeset_matrix

LARGEST_FULL = 4000  # rows, for a dense solver
SHORT_BAND = 48  # rows
BROAD = 16  # diagonals on each side, past which a sparse solver in doubles beats elimination in Python
LARGEST_SIZE = 100_000
LARGEST_BAND = 6_000_000  # entries, with the zeros inside the band, of a matrix that has more rows than that


def check_shape(rows: int, columns: int, limit: int = LARGEST_SIZE) -> None:
    if rows != columns or rows < 1:
        raise InputError(
            f"eigenvalues need a square matrix that is not empty, and this one is {rows} x {columns}"
        )
    if rows > limit:
        raise InputError(f"the matrix has {rows} rows, and the limit is {limit}")


def check_rows(rows: Sequence[Sized]) -> None:
    width = len(rows[0]) if rows else 0
    for number, row in enumerate(rows, 1):
        if len(row) != width:
            raise InputError(
                f"the rows of the matrix differ in length: row 1 has length {width}, and row {number} has {len(row)}"
            )
    check_shape(len(rows), width, LARGEST_FULL)


def entries_from_json(listed: Sequence[Any]) -> Entries:
    return {(row, column): tree.from_json(entry) for row, column, entry in listed}


def entries_to_json(entries: Entries) -> list[Any]:
    return [[*place, tree.to_json(entries[place])] for place in sorted(entries)]


@attrs.frozen(slots=False)
class Matrix(BandedOperator):
    size: int
    entries: Entries = attrs.field(repr=False)  # those that are not zero
    parameter: FreeParameter | None = None
    order: Order = REAL_PART

    engines = (BandEngine(),)

    def __attrs_post_init__(self) -> None:
        if self.size > LARGEST_FULL and self.size * (2 * self.reach + 1) > LARGEST_BAND:
            raise InputError(
                f"the matrix has {self.size} rows, and entries {self.reach} places from its diagonal. Past "
                f"{LARGEST_FULL} rows, the limit is a band of {LARGEST_BAND} places: reorder it to narrow the band"
            )

    @classmethod
    def from_statement(cls, statement: Json) -> Self:
        parameter, order = FreeParameter.from_json(statement["parameter"]), statement.get("order", REAL_PART)
        return cls(statement["size"], entries_from_json(statement["entries"]), parameter, ORDERS[order])

    def typeset(self) -> Typeset:
        return typeset_matrix(self.size, self.entries, self.parameter)

    def statement(self) -> Json:
        return {
            "family": "matrix",
            "size": self.size,
            "entries": entries_to_json(self.entries),
            "parameter": self.parameter and self.parameter.to_json(),
        } | ({} if self.order == REAL_PART else {"order": self.order.name})

    @cached_property
    def linear(self) -> Linear:
        return Linear(self.size, self.entries, None, self.parameter.middle if self.parameter else mpq(0))

    @property
    def dimension(self) -> int:
        return self.size

    @property
    def is_whole(self) -> bool:
        """Whether all entries are Gaussian integers, which are the same as decimals and as doubles."""
        entries = self.entries.values()
        return all(isinstance(z, Gaussian) and z.re.denominator == z.im.denominator == 1 for z in entries)

    def rows(self) -> list[matrices.Row]:
        return matrices.from_entries(self.size, self.linear.values(self.entries))

    @cached_property
    def _double_rows(self) -> list[matrices.Row]:
        with precision(53):
            return self.rows()

    @cached_property
    def sparse(self) -> Any:
        from scipy.sparse import csc_array  # loaded late, since SciPy is slow to import

        with precision(53):
            values = self.linear.values(self.entries)
        data = np.array(list(map(complex, values.values())), complex)
        rows, columns = np.array(list(values), int).reshape(-1, 2).T
        return csc_array(
            (data if data.imag.any() else data.real.copy(), (rows, columns)), shape=(self.size,) * 2
        )

    @cached_property
    def reach(self) -> int:
        return max((abs(row - column) for row, column in self.entries), default=0)

    @cached_property
    def magnitude(self) -> float:
        with precision(53):
            sums = [sum(map(abs, values)) for _, values in self._double_rows]
        if not all(total < float("inf") for total in sums):
            raise InputError("an entry of the matrix is undefined")
        return log2(max(sums) or 1)

    @cached_property
    def survey(self) -> Survey:
        """A smaller matrix has none, since all its eigenvalues can be found at a higher precision."""
        if self.size > LARGEST_FULL:
            raise NotCertifiedError(f"the eigenvalues of a matrix are counted only up to {LARGEST_FULL} rows")
        is_served = self.size > LARGEST_PRECISE and abs(self.magnitude) < 400
        return survey_of(self._balanced, self.order) if is_served else Survey(self.order)

    @cached_property
    def _seeds(self) -> list[Seed]:
        is_untried = self.size <= LARGEST_PRECISE and abs(self.magnitude) < 400
        with precision(53):
            estimates = double_estimates(self._double_rows) if is_untried else None
        if estimates is None and self._is_long_band:
            guesses = np.linalg.eigvals(StandardBasis(self, self.size).array()).astype(complex)
            estimates = band_estimates(lambda: self.linear.values(self.entries), guesses)
        scale = mpfr(2) ** self.magnitude
        if estimates is None:
            return precise_seeds(self.linear, self.size, self.order, scale)
        return group_whole(estimates, self.order, scale)

    @property
    def _is_long_band(self) -> bool:
        """A short one, or a triangular one, has an exact polynomial that costs little."""
        is_triangular = len({j < k for j, k in self.entries if j != k}) < 2
        is_long = self.size > SHORT_BAND and not is_triangular
        return is_long and abs(self.magnitude) < 400 and is_narrow(self.size, self.entries)

    def spectrum(self, count: int) -> list[Seed]:
        if self.size <= LARGEST_FULL:
            return self.survey.first(count) or self._seeds
        from certify.families.matrix.sparse import first_seeds

        return first_seeds(self.sparse, self.order, count)

    def seed_near(self, z: Number) -> Seed:
        if self.size <= LARGEST_FULL:
            return self.survey.near(z) or super().seed_near(z)
        from certify.families.matrix.sparse import seed_near

        return seed_near(self.sparse, self.order, complex(z))

    def seeds_past(self, key: Real, spare: int) -> list[Seed]:
        return self.survey.past(key) or self._seeds

    def seeds_in(self, region: Shape) -> list[Seed]:
        return self.survey.within(region) or self._seeds

    def discretise(self, z: Number, bits: float) -> "StandardBasis":
        return StandardBasis(self, self.size)

    def energy(self, z: Gaussian, s: Rational, quality: float) -> Energy:
        return Energy(StandardBasis(self, self.size), lambda k: 0, None, 0)

    def balanced(self) -> Balanced:
        return self._balanced

    @cached_property
    def _balanced(self) -> Balanced:
        from certify.families.gauge import balanced  # loaded late, since SciPy is slow to import

        return balanced(self.linear)

    def norm_bound(self) -> Rational:
        return round_up(ABOVE * mpfr(2) ** self.magnitude, 2)

    @property
    def joint_engines(self) -> Sequence[JointEngine]:
        return (Diagonalising(self, self.linear),)

    @property
    def methods(self) -> Sequence[Method]:
        return LowRank(self, self.balanced), Whole(self, self.linear), Cover(self, self.order in BY_PARTS)

    def with_parameter(self, parameter: FreeParameter) -> Self:
        return attrs.evolve(self, parameter=parameter)

    def with_order(self, order: Order) -> Self:
        return attrs.evolve(self, order=order)

    @property
    def display(self) -> Display:
        return ROWS


@attrs.frozen(slots=False)
class StandardBasis(BandedBasis):
    matrix: Matrix
    size: int

    def to_json(self) -> None:
        return None

    @property
    def reach(self) -> int:
        return self.matrix.reach

    @property
    def magnitude(self) -> float:
        return self.matrix.magnitude

    def build_rows(self, count: int) -> list[matrices.Row]:
        return self.matrix.rows()[:count]

    def doubles(self) -> Any:
        if (full := super().doubles()) is not None:
            return full
        return self.matrix.sparse if self.reach > BROAD else None


def _labels(basis: Json | None, length: int) -> Labels:
    return Labels("row", range(length), "Rows count from 0.")


def _evaluate(
    basis: Json | None, coefficients: NDArray[np.complex128], points: NDArray[np.float64]
) -> NDArray[np.complex128]:
    return entries_at(coefficients, points, int)


ROWS = BasisDisplay(variable="row, from 0", has_sites=True, series=_evaluate, labels=_labels)
