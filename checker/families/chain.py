"""Finite chains of cells, with open or periodic ends (SPEC 4.13)."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import product
from types import NoneType
from typing import Annotated

import attrs
from flint import acb, arb, fmpq

from checker.band.banded import BandedBasis, Energy
from checker.band.basis import Image, RealPartSection
from checker.band.cache import MatrixCache
from checker.band.hops import CELL, Hop, table_of
from checker.band.skyline import Row, rescaled, sparse_row
from checker.band.tables import Linear, Table
from checker.core import limits
from checker.core.compare import is_less, require, require_at_most
from checker.core.errors import InvalidError
from checker.core.exact import Complex
from checker.core.expressions.algebra import is_image
from checker.core.expressions.enclose import depends_on_site, value
from checker.core.expressions.switches import settled
from checker.core.expressions.tree import Expression, Parameter, for_any, is_real
from checker.core.limits import CHAIN_NODES
from checker.core.order import OrderName
from checker.core.problem import Problem
from checker.core.schema import OPTIONAL, Node


@attrs.frozen
class Chain(Problem, MatrixCache):
    size: limits.Size
    boundary: str
    cell: Annotated[int, range(1, CELL + 1)]
    bands: Annotated[tuple[Hop, ...], range(1, 4097)]
    parameter: Parameter | None
    order: OrderName = attrs.field(default=OrderName("real part"), metadata=OPTIONAL)

    def __attrs_post_init__(self) -> None:
        if self.boundary not in ("open", "periodic"):
            raise InvalidError('operator/boundary: expected "open" or "periodic"')
        table_of(self.bands, self.cell)
        limits.within(self.dimension, limits.DIMENSION, "the number of sites")

    def __str__(self) -> str:
        parts = list(map(self._written, self.bands))
        cells = f"{self.size} sites" if self.cell == 1 else f"{self.size} cells of {self.cell} sites"
        return f"the {self.boundary} chain of {cells}{for_any(self.parameter)} with " + "; ".join(parts)

    def _written(self, hop: Hop) -> str:
        sign = "+=" if self.boundary == "periodic" else "="  # on a ring, two hops may join the same sites
        return f"{hop.place(self.cell)} {sign} {hop.entry.written(self.parameter)}"

    @property
    def setting(self) -> str:
        ring = f" and cell indices modulo {self.size}" if self.boundary == "periodic" else ""
        return f", for n from 0 to {self.size - 1}{ring}, on C^{self.dimension}"

    @property
    def dimension(self) -> int:
        return self.size * self.cell

    @cached_property
    def table(self) -> dict[tuple[int, int, int], Expression]:
        return table_of(self.bands, self.cell)

    def prove_admissible(self) -> None:
        """Every entry is evaluated, and so proved finite, by whichever rule uses the chain."""

    @cached_property
    def has_conjugate_symmetry(self) -> bool:
        ways = (1, -1) if self.boundary == "open" or self.size % 2 == 0 else (1,)
        choices = product(ways, (1, -1), (False, True))
        return is_real(self.parameter) and any(self._commutes(*choice) for choice in choices)

    def _commutes(self, along: int, within: int, reflect: bool) -> bool:
        """Whether conj(H) is H, perhaps reflected, and conjugated by diag(along^n·within^j)."""
        for (d, j, k), entry in self.table.items():
            place = (-d, self.cell - 1 - j, self.cell - 1 - k) if reflect else (d, j, k)
            partner = self.table.get(place, Expression(fmpq(0)))
            if reflect and depends_on_site(entry):
                return False
            if not is_image(entry, partner, ("i",), along ** abs(d) * within ** (j + k)):
                return False
        return True

    def with_parameter(self, parameter: Parameter) -> "Chain":
        return attrs.evolve(self, parameter=parameter)

    def basis(self, node: Node) -> "ChainBasis":
        return ChainBasis(self, None if node.value is None else node.read(Gauge).scales)

    def linear(self) -> Linear:
        return Linear(self.dimension, self._entries, None, self.parameter)

    def listing(self) -> list[str]:
        return []  # its name holds every band

    @cached_property
    def _entries(self) -> Table:
        nodes = self.size * sum(hop.entry.size for hop in self.bands)
        limits.within(nodes, CHAIN_NODES, "the size of all entries of the chain")
        terms: defaultdict[tuple[int, int], list[Expression]] = defaultdict(list)
        for n, j, k, entry in self.placed():
            terms[j, k].append(_in_cell(settled(entry, n, 0), n))
        return Table({place: _sum(parts) for place, parts in terms.items()})

    def placed(self) -> Iterator[tuple[int, int, int, Expression]]:
        """Each hop that exists, with its cell, and its row and column in the basis."""
        for n, (offset, row, column, entry) in product(range(self.size), self.bands):
            if self.boundary == "periodic" or 0 <= n + offset < self.size:
                yield n, self.position(n, row), self.position((n + offset) % self.size, column), entry

    def position(self, n: int, site: int) -> int:
        """A ring is folded, so that it stays a band: its cells run 0, size − 1, 1, size − 2, …"""
        place = n if self.boundary == "open" else min(2 * n, 2 * (self.size - n) - 1)
        return place * self.cell + site


def _sum(parts: list[Expression]) -> Expression:
    if len(parts) == 1:
        return parts[0]
    return Expression("+", tuple(parts), 1 + sum(part.size for part in parts))


def _in_cell(entry: Expression, n: int) -> Expression:
    if entry.head == "n":
        return Expression(fmpq(n))
    if entry.head == "(-1)^n":
        return Expression(fmpq(-1 if n % 2 else 1))
    return entry._replace(arguments=tuple(_in_cell(part, n) for part in entry.arguments))


@attrs.frozen
class Gauge:
    """A diagonal similarity, which keeps the eigenvalues. Only a count uses it."""

    scales: tuple[fmpq, ...]


@attrs.frozen
class ChainBasis(BandedBasis):
    chain: Chain
    scales: tuple[fmpq, ...] | None

    @cached_property
    def reach(self) -> int:
        chain = self.chain
        cells = max(abs(hop.offset) for hop in chain.bands) * (1 if chain.boundary == "open" else 2)
        return min(cells + 1, chain.size) * chain.cell - 1

    @cached_property
    def entry_work(self) -> int:
        return 4 + 100 * sum(hop.entry.size for hop in self.chain.bands) // (2 * self.reach + 3)

    def image_work(self, length: int, precision: int) -> int:
        return super().image_work(self.chain.dimension, precision)

    def rows(self, count: int) -> list[Row]:
        return self.chain.remembered(0, self._all_rows)[:count]

    def _all_rows(self) -> list[Row]:
        chain = self.chain
        rows: list[defaultdict[int, acb]] = [defaultdict(acb) for _ in range(chain.dimension)]
        for n, j, k, entry in chain.placed():
            rows[j][k] += value(entry, chain.parameter, n)
        return [sparse_row(j, entries) for j, entries in enumerate(rows)]

    def image(self, coefficients: list[acb]) -> Image:
        return super().image(self._fitting(coefficients))

    def adjoint_image(self, coefficients: list[acb]) -> Image:
        return super().adjoint_image(self._fitting(coefficients))

    def _fitting(self, coefficients: list[acb]) -> list[acb]:
        require_at_most(len(coefficients), self.chain.dimension, "chain.vector-length")
        return coefficients

    def energy(self, z: Complex, s: fmpq, size: int, witness: Node) -> Energy:
        witness.read(NoneType)
        require(size == self.chain.dimension, "chain.whole", "the truncation has every site of the chain")
        return Energy([arb(0)] * size, None, arb(0))

    def real_part_section(self, count: int) -> RealPartSection:
        require(count == self.chain.dimension, "chain.section", "the section is the whole chain")
        scales = (fmpq(1),) * count if self.scales is None else self.scales
        fits = len(scales) == count and all(is_less(0, scale) for scale in scales)
        require(fits, "chain.scales", "each site has a positive scale")
        rows = rescaled(self.rows(count), list(map(arb, scales)))
        return RealPartSection(rows, [arb(0)] * count, None, arb(0))
