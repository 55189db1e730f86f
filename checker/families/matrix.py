"""Finite square matrices (SPEC 4.9)."""

import hashlib
from functools import cached_property
from itertools import product
from types import NoneType
from typing import Annotated, NamedTuple

import attrs
from flint import acb, arb, fmpq

from checker.band.banded import BandedBasis, Energy
from checker.band.basis import Image
from checker.band.cache import MatrixCache
from checker.band.sections import RealPartSection
from checker.band.skyline import Row, sparse_row
from checker.core import limits
from checker.core.compare import require, require_at_most
from checker.core.errors import InvalidError
from checker.core.exact import Complex
from checker.core.expressions.enclose import value
from checker.core.expressions.normal import is_image
from checker.core.expressions.tree import Expression, Parameter, for_any, is_real
from checker.core.problem import Problem
from checker.core.schema import Node

LISTED_ENTRIES = 64  # a matrix with more is named by a digest of the same list


class Entry(NamedTuple):
    row: Annotated[int, range(limits.DIMENSION)]
    column: Annotated[int, range(limits.DIMENSION)]
    value: Expression


@attrs.frozen
class Matrix(Problem, MatrixCache):
    size: limits.Size
    entries: tuple[Entry, ...]
    parameter: Parameter | None

    def __attrs_post_init__(self) -> None:
        if len(self.table) != len(self.entries) or any(max(place) >= self.size for place in self.table):
            raise InvalidError("operator/entries: an entry is outside the matrix, or is given twice")

    def __str__(self) -> str:
        listing = "; ".join(
            f"H[{j},{k}] = {h.written(self.parameter)}" for (j, k), h in sorted(self.table.items())
        )
        if len(self.table) > LISTED_ENTRIES:
            listing = f"{len(self.table)} entries, SHA-256 {hashlib.sha256(listing.encode()).hexdigest()}"
        return f"the {self.size} x {self.size} matrix{for_any(self.parameter)} with {listing or 'no entries'}"

    @property
    def setting(self) -> str:
        return f", and zeros elsewhere, on C^{self.size}"

    @cached_property
    def table(self) -> dict[tuple[int, int], Expression]:
        return {(row, column): entry for row, column, entry in self.entries}

    def prove_admissible(self) -> None:
        """Every entry is evaluated, and so proved finite, by whichever rule uses the matrix."""

    @cached_property
    def has_conjugate_symmetry(self) -> bool:
        return is_real(self.parameter) and any(
            self._matches_conjugate(*choice) for choice in product((False, True), (False, True), (1, -1))
        )

    def _matches_conjugate(self, reverse: bool, transpose: bool, sign: int) -> bool:
        """Whether conj(H) is H, perhaps reversed, transposed, and conjugated by diag(sign^k)."""
        for (j, k), entry in self.table.items():
            place = (self.size - 1 - j, self.size - 1 - k) if reverse else (j, k)
            partner = self.table.get((place[1], place[0]) if transpose else place, Expression(fmpq(0)))
            if not is_image(entry, partner, ("i",), sign ** (j + k)):
                return False
        return True

    def with_parameter(self, parameter: Parameter) -> "Matrix":
        return attrs.evolve(self, parameter=parameter)

    def basis(self, node: Node) -> "StandardBasis":
        node.read(NoneType)
        return self._basis

    @cached_property
    def _basis(self) -> "StandardBasis":
        return StandardBasis(self)


@attrs.frozen
class StandardBasis(BandedBasis):
    matrix: Matrix

    @cached_property
    def reach(self) -> int:
        return max((abs(j - k) for j, k in self.matrix.table), default=0)

    @cached_property
    def entry_work(self) -> int:
        nodes = sum(entry.value.size for entry in self.matrix.entries)
        return 4 + 100 * nodes // (self.matrix.size * (2 * self.reach + 3))

    def image_work(self, length: int, precision: int) -> int:
        return super().image_work(self.matrix.size, precision)

    def rows(self, count: int) -> list[Row]:
        return self.matrix.remembered(self.matrix.size, self._all_rows)[:count]

    def _all_rows(self) -> list[Row]:
        entries: list[dict[int, acb]] = [{} for _ in range(self.matrix.size)]
        for row, column, entry in self.matrix.entries:
            entries[row][column] = value(entry, self.matrix.parameter)
        return [sparse_row(j, row) for j, row in enumerate(entries)]

    def image(self, coefficients: list[acb]) -> Image:
        return super().image(self._fitting(coefficients))

    def adjoint_image(self, coefficients: list[acb]) -> Image:
        return super().adjoint_image(self._fitting(coefficients))

    def _fitting(self, coefficients: list[acb]) -> list[acb]:
        require_at_most(len(coefficients), self.matrix.size, "matrix.vector-length")
        return coefficients

    def real_part_section(self, count: int) -> RealPartSection:
        require(count == self.matrix.size, "matrix.section", "the section is the whole matrix")
        return RealPartSection(self.rows(count), [arb(0)] * count, None, arb(0))

    def energy(self, z: Complex, s: fmpq, size: int, witness: Node) -> Energy:
        witness.read(NoneType)
        require(size == self.matrix.size, "matrix.whole", "the truncation has every column of the matrix")
        return Energy([arb(0)] * size, None, arb(0))
