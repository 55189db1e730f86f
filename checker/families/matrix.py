"""Finite square matrices (SPEC 4.9)."""

from functools import cached_property
from types import NoneType

import attrs
from flint import acb, arb, fmpq

from checker.band.banded import BandedBasis, Energy
from checker.band.basis import Image, RealPartSection
from checker.band.cache import MatrixCache
from checker.band.skyline import Row
from checker.band.tables import Linear, Table, abridged, share_conjugate_symmetry
from checker.core import limits
from checker.core.compare import require, require_at_most
from checker.core.exact import Complex
from checker.core.expressions.tree import Parameter, for_any, is_real
from checker.core.order import OrderName
from checker.core.problem import Problem
from checker.core.schema import OPTIONAL, Node


@attrs.frozen
class Matrix(Problem, MatrixCache):
    size: limits.Size
    entries: Table
    parameter: Parameter | None
    order: OrderName = attrs.field(default=OrderName("real part"), metadata=OPTIONAL)

    def __attrs_post_init__(self) -> None:
        self.entries.require_inside(self.size, "operator/entries")

    def listing(self) -> list[str]:
        return self.entries.lines("H", self.parameter)

    def __str__(self) -> str:
        return self._name

    @cached_property
    def _name(self) -> str:
        return (
            f"the {self.size} x {self.size} matrix{for_any(self.parameter)} with {abridged(self.listing())}"
        )

    @property
    def setting(self) -> str:
        return f", and zeros elsewhere, on C^{self.size}"

    def prove_admissible(self) -> None:
        """Every entry is evaluated, and so proved finite, by whichever rule uses the matrix."""

    @cached_property
    def has_conjugate_symmetry(self) -> bool:
        return is_real(self.parameter) and share_conjugate_symmetry([self.entries], self.size)

    def linear(self) -> Linear:
        return Linear(self.size, self.entries, None, self.parameter)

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
        return self.matrix.entries.reach

    @cached_property
    def entry_work(self) -> int:
        return 4 + 100 * self.matrix.entries.nodes // (self.matrix.size * (2 * self.reach + 3))

    def image_work(self, length: int, precision: int) -> int:
        return super().image_work(self.matrix.size, precision)

    def rows(self, count: int) -> list[Row]:
        return self.matrix.remembered(self.matrix.size, self._all_rows)[:count]

    def _all_rows(self) -> list[Row]:
        return self.matrix.entries.rows(self.matrix.size, self.matrix.parameter)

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
