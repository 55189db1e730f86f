"""The entries of a finite matrix, and what the families of finite problems offer (SPEC 4.9 and 10)."""

import hashlib
from collections.abc import Sequence
from functools import cached_property
from itertools import product
from typing import Annotated, NamedTuple, Protocol, runtime_checkable

import attrs
from flint import acb, acb_mat, fmpq, fmpz

from checker.band.skyline import Row, sparse_row
from checker.core import limits
from checker.core.errors import InvalidError
from checker.core.exact import Complex
from checker.core.expressions.algebra import is_image
from checker.core.expressions.enclose import value
from checker.core.expressions.tree import Expression, Parameter
from checker.core.problem import Problem, ability
from checker.core.schema import Node, read_rational

LISTED_ENTRIES = 64  # a matrix with more is named by a digest of the same list
ZERO, ONE, IMAGINARY_UNIT = Expression(fmpq(0)), Expression(fmpq(1)), Expression("i")
Place = tuple[int, int]


class Entry(NamedTuple):
    row: Annotated[int, range(limits.DIMENSION)]
    column: Annotated[int, range(limits.DIMENSION)]
    value: Expression


@attrs.frozen
class Table:
    """The entries that are given. All others are 0."""

    entries: dict[Place, Expression]

    @classmethod
    def from_node(cls, node: Node) -> "Table":
        listed = list(map(_entry, node.items()))
        table = cls({(row, column): entry for row, column, entry in listed})
        if len(table.entries) != len(listed):
            node.refuse("an entry is outside the matrix, or is given twice")
        return table

    def require_inside(self, size: int, path: str) -> None:
        if any(max(place) >= size for place in self.entries):
            raise InvalidError(f"{path}: an entry is outside the matrix, or is given twice")

    @cached_property
    def reach(self) -> int:
        return max((abs(j - k) for j, k in self.entries), default=0)

    @cached_property
    def nodes(self) -> int:
        return sum(entry.size for entry in self.entries.values())

    def lines(self, name: str, parameter: Parameter | None) -> list[str]:
        return [f"{name}[{j},{k}] = {h.written(parameter)}" for (j, k), h in sorted(self.entries.items())]

    def rows(self, size: int, parameter: Parameter | None) -> list[Row]:
        rows: list[dict[int, acb]] = [{} for _ in range(size)]
        for (j, k), entry in self.entries.items():
            rows[j][k] = _ball(entry, parameter)
        return [sparse_row(j, row) for j, row in enumerate(rows)]

    def full(self, size: int, parameter: Parameter | None) -> acb_mat:
        matrix = acb_mat(size, size)
        for place, entry in self.entries.items():
            matrix[place] = _ball(entry, parameter)
        return matrix


def _entry(node: Node) -> Entry:
    """A large matrix is mostly plain complex numbers, and this reads them several times faster."""
    match node.value:
        case [j, k, ["+", str(re), ["*", str(im), "i"]]] if (
            type(j) is type(k) is int and min(j, k) >= 0 and re[-1:].isdigit() and im[-1:].isdigit()
        ):
            real, imaginary = Expression(read_rational(node, re)), Expression(read_rational(node, im))
            return Entry(j, k, Expression("+", (real, Expression("*", (imaginary, IMAGINARY_UNIT), 3)), 5))
    return node.read(Entry)


def _ball(entry: Expression, parameter: Parameter | None) -> acb:
    match entry:
        case (fmpq() as re, (), _):
            return Complex(re, fmpq(0)).ball()
        case ("+", ((fmpq() as re, (), _), ("*", ((fmpq() as im, (), _), ("i", (), _)), _)), _):
            return Complex(re, im).ball()
    return value(entry, parameter)


def abridged(lines: Sequence[str]) -> str:
    listing = "; ".join(lines)
    if len(lines) > LISTED_ENTRIES:
        return f"{len(lines)} entries, SHA-256 {hashlib.sha256(listing.encode()).hexdigest()}"
    return listing or "no entries"


def share_conjugate_symmetry(tables: Sequence[Table], size: int) -> bool:
    """Whether one change of basis, with or without a transposition, conjugates every table."""
    orders: list[Sequence[int]] = [range(size), range(size - 1, -1, -1)]
    if (side := int(fmpz(size).isqrt())) ** 2 == size:  # ρ ↦ ρᵀ, for a map of matrices
        orders.append([k % side * side + k // side for k in range(size)])
    return any(
        all(_matches_conjugate(table, *choice) for table in tables)
        for choice in product(orders, (False, True), (1, -1))
    )


def _matches_conjugate(table: Table, order: Sequence[int], transpose: bool, sign: int) -> bool:
    """Each `order` is its own inverse, so the entries that are not given pair off too."""
    for (j, k), entry in table.entries.items():
        partner = table.entries.get((order[k], order[j]) if transpose else (order[j], order[k]), ZERO)
        if not is_image(entry, partner, ("i",), sign ** (j + k)):
            return False
    return True


class Linear(NamedTuple):
    """The problem Ax = λBx. A null B is the identity."""

    size: int
    a: Table
    b: Table | None
    parameter: Parameter | None


@runtime_checkable
class IsFinite(Protocol):
    def linear(self) -> Linear: ...

    def listing(self) -> list[str]:
        """A line for each entry of the statement."""


def linear_form(problem: Problem) -> Linear:
    return ability(problem, IsFinite, "this family of operators is not a matrix or a pencil").linear()
