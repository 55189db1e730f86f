"""Pencils Ax = λBx, and matrix polynomials through their companion pencils (SPEC 10.2)."""

from collections.abc import Iterable
from functools import cached_property
from itertools import zip_longest
from types import NoneType
from typing import Annotated

import attrs
from flint import acb, arb, fmpq

from checker.band.basis import Basis, Image
from checker.band.cache import MatrixCache
from checker.band.inertia import elimination_work
from checker.band.skyline import Row, adjoint, apply, shifted
from checker.band.tables import ONE, Linear, Table, abridged, share_conjugate_symmetry
from checker.band.tiles import fastest_gram
from checker.band.vectors import subtract
from checker.core import limits
from checker.core.compare import require_at_most, require_less
from checker.core.errors import InvalidError
from checker.core.exact import Complex
from checker.core.expressions.enclose import value
from checker.core.expressions.tree import Expression, Parameter, for_any, is_real
from checker.core.order import OrderName
from checker.core.problem import Problem
from checker.core.schema import Node

DEGREE = 8  # of a matrix polynomial: a limit (SPEC 3)


@attrs.frozen
class Pencil(Problem, MatrixCache):
    form: str  # "mass" for A and B, or "polynomial" for A_0, A_1, …
    size: limits.Size
    matrices: Annotated[tuple[Table, ...], range(2, DEGREE + 2)]
    scale: fmpq  # a bound on the norm of B
    order: OrderName
    parameter: Parameter | None

    def __attrs_post_init__(self) -> None:
        if self.form != "polynomial" and (self.form, len(self.matrices)) != ("mass", 2):
            raise InvalidError('operator/form: expected "polynomial", or "mass" with two matrices')
        limits.within(self.size * (len(self.matrices) - 1), limits.DIMENSION, "the size of the pencil")
        for table in self.matrices:
            table.require_inside(self.size, "operator/matrices")

    def listing(self) -> list[str]:
        names = ["A", "B"] if self.form == "mass" else [f"A{k}" for k in range(len(self.matrices))]
        named = zip(names, self.matrices, strict=True)
        return [line for name, table in named for line in table.lines(name, self.parameter)]

    def __str__(self) -> str:
        powers = "".join(f" + w^{k}*A{k}" for k in range(2, len(self.matrices)))
        kind = "pencil A - w*B" if self.form == "mass" else f"matrix polynomial A0 + w*A1{powers}"
        return (
            f"the {self.size} x {self.size} {kind}{for_any(self.parameter)} with {abridged(self.listing())}"
        )

    @property
    def setting(self) -> str:
        meaning = "A - w*B" if self.form == "mass" else "its companion pencil A - w*B"
        return (
            ", and zeros elsewhere. Its eigenvalues are the finite zeros w of its determinant. H - w, "
            f"eigenvectors x and y, and the condition number |x||y|/|y*Bx| are those of {meaning}"
        )

    def linear(self) -> Linear:
        return self._linear

    @cached_property
    def _linear(self) -> Linear:
        """Coordinate j·d + k of the companion holds λ^k·x_j, which keeps a band narrow."""
        *lower, leading = self.matrices
        if self.form == "mass":
            return Linear(self.size, lower[0], leading, self.parameter)
        d = len(lower)
        links = [k for k in range(self.size * d) if k % d < d - 1]
        a, b = {(k, k + 1): ONE for k in links}, {(k, k): ONE for k in links}
        for power, table in enumerate(lower):
            a |= {(j * d + d - 1, k * d + power): entry for (j, k), entry in table.entries.items()}
        for (j, k), entry in leading.entries.items():
            b[j * d + d - 1, k * d + d - 1] = Expression("*", (Expression(fmpq(-1)), entry), entry.size + 2)
        return Linear(self.size * d, Table(a), Table(b), self.parameter)

    def prove_admissible(self) -> None:
        """Schur's test bounds the norm of B."""
        size, _, b, parameter = self.linear()
        by_row, by_column = [arb(0)] * size, [arb(0)] * size
        for (j, k), entry in b.entries.items() if b else ():
            modulus = value(entry, parameter).abs_upper()
            by_row[j] += modulus
            by_column[k] += modulus
        require_less(0, self.scale, "pencil.positive")
        for total in by_row + by_column:
            require_at_most(total, self.scale, "pencil.scale")

    @cached_property
    def has_conjugate_symmetry(self) -> bool:
        return is_real(self.parameter) and share_conjugate_symmetry(self.matrices, self.size)

    def with_parameter(self, parameter: Parameter) -> "Pencil":
        return attrs.evolve(self, parameter=parameter)

    def basis(self, node: Node) -> "PencilBasis":
        node.read(NoneType)
        return PencilBasis(self, self.scale)


@attrs.frozen
class PencilBasis(Basis):
    """Both matrices are divided by the scale, so that B has a norm of at most 1."""

    pencil: Pencil
    mass_bound: fmpq

    @property
    def reach(self) -> int:
        linear = self.pencil.linear()
        return max(table.reach for table in (linear.a, linear.b) if table is not None)

    def _rows(self) -> list[list[Row]]:
        size, a, b, parameter = self.pencil.linear()

        def scaled(table: Table) -> list[Row]:
            unit = arb(1 / self.mass_bound)
            return [Row(start, [unit * x for x in values]) for start, values in table.rows(size, parameter)]

        return self.pencil.remembered(size, lambda: [scaled(table) for table in (a, b) if table])

    def image(self, coefficients: list[acb]) -> Image:
        return _image(coefficients, *self._rows())

    def adjoint_image(self, coefficients: list[acb]) -> Image:
        return _image(coefficients, *map(adjoint, self._rows()))

    def gap_forms(self, z: Complex, s: fmpq, form: Node) -> Iterable[list[Row]]:
        form.read(NoneType)
        rows, point = [], z.ball()
        for a, b in zip_longest(*self._rows()):
            start = min(a.start, b.start)
            rows.append(Row(start, subtract(a.padded(start, a.end), point, b.padded(start, b.end))))
        return [shifted(fastest_gram(adjoint(rows)), acb(arb(s * s)))]

    def image_work(self, length: int, precision: int) -> int:
        entries = 2 * self.pencil.linear().size * (2 * self.reach + 3)
        nodes = sum(table.nodes for table in self.pencil.matrices)
        return limits.work(2 * entries + 4 * length, 4 * entries + 100 * nodes, precision)

    def gap_work(self, form: Node, precision: int) -> int:
        size = self.pencil.linear().size
        return self.image_work(size, precision) + elimination_work(size, self.reach, precision)


def _image(vector: list[acb], a: list[Row], b: list[Row]) -> Image:
    require_at_most(len(vector), len(a), "pencil.vector-length")
    return Image(vector, apply(a, vector), arb(0), apply(b, vector))
