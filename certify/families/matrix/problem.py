"""Finite square matrices with exact entries."""

from collections.abc import Mapping, Sequence, Sized
from functools import cached_property
from typing import Self

import attrs
import numpy as np
from numpy.typing import NDArray

from certify.band import matrices
from certify.band.banded import BandedBasis, BandedOperator, Energy, entries_at
from certify.band.display import BasisDisplay
from certify.core.basis import RealPartSection
from certify.core.display import Display, Labels
from certify.core.errors import InputError
from certify.core.estimates import Seed, group_estimates
from certify.core.formula import tree
from certify.core.formula.parameters import FreeParameter
from certify.core.formula.tree import Tree
from certify.core.numbers import Gaussian, Json, Number, Rational, log2, precision
from certify.core.typeset import Typeset
from certify.families.matrix.estimates import (
    LARGEST_PRECISE,
    double_estimates,
    exact_estimates,
    precise_estimates,
)
from certify.families.matrix.typeset import typeset_matrix

LARGEST_SIZE = 4000


def check_shape(rows: int, columns: int) -> None:
    if rows != columns or rows < 1:
        raise InputError(
            f"eigenvalues need a square matrix that is not empty, and this one is {rows} x {columns}"
        )
    if rows > LARGEST_SIZE:
        raise InputError(f"the matrix has {rows} rows, and the limit is {LARGEST_SIZE}")


def check_rows(rows: Sequence[Sized]) -> None:
    width = len(rows[0]) if rows else 0
    for number, row in enumerate(rows, 1):
        if len(row) != width:
            raise InputError(
                f"the rows of the matrix differ in length: row 1 has length {width}, and row {number} has {len(row)}"
            )
    check_shape(len(rows), width)


@attrs.frozen(slots=False)
class Matrix(BandedOperator):
    size: int
    entries: Mapping[tuple[int, int], Tree] = attrs.field(repr=False)  # those that are not zero
    parameter: FreeParameter | None = None

    @classmethod
    def from_statement(cls, statement: Json) -> Self:
        entries = {(row, column): tree.from_json(entry) for row, column, entry in statement["entries"]}
        return cls(statement["size"], entries, FreeParameter.from_json(statement["parameter"]))

    def typeset(self) -> Typeset:
        return typeset_matrix(self.size, self.entries, self.parameter)

    def statement(self) -> Json:
        return {
            "family": "matrix",
            "size": self.size,
            "entries": [[*place, tree.to_json(self.entries[place])] for place in sorted(self.entries)],
            "parameter": self.parameter and self.parameter.to_json(),
        }

    @property
    def dimension(self) -> int:
        return self.size

    def rows(self) -> list[matrices.Row]:
        middle = self.parameter.middle if self.parameter else 0
        table: list[dict[int, Number]] = [{} for _ in range(self.size)]
        for (row, column), entry in self.entries.items():
            table[row][column] = tree.evaluate(entry, 0, middle)
        return [matrices.sparse_row(position, entries) for position, entries in enumerate(table)]

    @cached_property
    def reach(self) -> int:
        return max((abs(row - column) for row, column in self.entries), default=0)

    @cached_property
    def magnitude(self) -> float:
        with precision(53):
            sums = [sum(map(abs, values)) for _, values in self.rows()]
        if not all(total < float("inf") for total in sums):
            raise InputError("an entry of the matrix is undefined")
        return log2(max(sums) or 1)

    @cached_property
    def _seeds(self) -> list[Seed]:
        with precision(53):
            estimates = double_estimates(self.rows()) if abs(self.magnitude) < 400 else None
        if estimates is None:
            exact = {place: e.re for place, e in self.entries.items() if isinstance(e, Gaussian) and not e.im}
            is_rational = len(exact) == len(self.entries) and self.size <= LARGEST_PRECISE
            estimates = exact_estimates(self.size, exact) if is_rational else precise_estimates(self.rows)
        with precision(max(getattr(value.real, "precision", 53) for value, _ in estimates)):
            return group_estimates(estimates, self.order)

    def spectrum(self, count: int) -> list[Seed]:
        return self._seeds

    def discretise(self, z: Number, bits: float) -> "StandardBasis":
        return StandardBasis(self, self.size)

    def energy(self, z: Gaussian, s: Rational, quality: float) -> Energy:
        return Energy(StandardBasis(self, self.size), lambda k: 0, None, 0)

    def real_part_section(self, count: int, error: float) -> RealPartSection:
        return RealPartSection(None, StandardBasis(self, self.size).array(), np.zeros(self.size), np.inf, 0)

    def with_parameter(self, parameter: FreeParameter) -> Self:
        return attrs.evolve(self, parameter=parameter)

    @property
    def display(self) -> Display:
        return BasisDisplay(variable="row, from 0", has_sites=True, series=self.evaluate, labels=_labels)

    def evaluate(
        self, basis: Json | None, coefficients: NDArray[np.complex128], points: NDArray[np.float64]
    ) -> NDArray[np.complex128]:
        return entries_at(coefficients, points, int)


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


def _labels(basis: Json | None, length: int) -> Labels:
    return Labels("row", range(length), "Rows count from 0.")
