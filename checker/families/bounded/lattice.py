"""Lattices on ℤ or ℕ with cells of several sites, and finitely many bounded bands (SPEC 4.14)."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property, reduce
from itertools import product
from math import gcd
from types import NoneType
from typing import Annotated, Any, NamedTuple

import attrs
from flint import acb, arb

from checker.band.basis import Image
from checker.band.cache import MatrixCache
from checker.band.hops import CELL, Hop, table_of
from checker.band.tails import Hops, TailedBasis
from checker.core import limits
from checker.core.errors import InvalidError, RejectedError
from checker.core.expressions.algebra import is_conjugate_at
from checker.core.expressions.enclose import DIRECTIONS, WINDOWS, value
from checker.core.expressions.formulas import ZERO
from checker.core.expressions.tree import Parameter, for_any, is_real, without_ones
from checker.core.problem import Names, Problem
from checker.core.schema import Node
from checker.families.bounded.far import far_balls

REFLECTIONS = sorted(range(-8, 9), key=abs)  # the e of each reflection n ↦ e − n that is tried
KEPT_TAILS = 8  # the cells of a cover mostly share theirs
PRINTED_CELL = 4  # the bands of a larger cell are printed entry by entry, and not as matrices
CLOSING = (
    "Each eigenvalue that is counted is isolated, and its disc or region holds no continuous spectrum.\n"
    "No eigenvalue is numbered, and nothing is claimed about other points."
)


class Scan(NamedTuple):
    horizon: int  # the first window past which every entry has far balls
    classes: int  # the most far balls that one entry has


@attrs.frozen
class BoundedLattice(Problem, MatrixCache):
    space: str
    cell: Annotated[int, range(1, CELL + 1)]
    bands: Annotated[tuple[Hop, ...], range(1, 4097)]
    parameter: Parameter | None

    def __attrs_post_init__(self) -> None:
        if self.space not in DIRECTIONS:
            raise InvalidError('operator/space: expected "Z" or "N"')
        table_of(self.bands, self.cell)

    def __str__(self) -> str:
        cells = f" of cells of {self.cell} sites" if self.cell > 1 else ""
        bands = "; ".join(f"{place} = {text}" for place, text in self._written_bands().items())
        return f"the bounded lattice on {self.space}{cells}{for_any(self.parameter)} with {bands}"

    def _written_bands(self) -> dict[str, str]:
        texts = {hop[:3]: without_ones(hop.entry.written(self.parameter)) for hop in self.bands}
        if not 1 < self.cell <= PRINTED_CELL:
            return {hop.place(self.cell): texts[hop[:3]] for hop in self.bands}
        sites = range(self.cell)

        def matrix(d: int) -> str:
            rows = (", ".join(texts.get((d, j, k), "0") for k in sites) for j in sites)
            return f"[[{'], ['.join(rows)}]]"

        return {hop.place(1): matrix(hop.offset) for hop in self.bands}

    @property
    def setting(self) -> str:
        return f", on l^2({self.space})" if self.cell == 1 else f", on l^2({self.space}, C^{self.cell})"

    @property
    def names(self) -> Names:
        return Names(unordered=CLOSING)

    @cached_property
    def nodes(self) -> int:
        return sum(hop.entry.size for hop in self.bands)

    def offset(self, hop: Hop) -> int:
        """How many sites the entry is from the diagonal."""
        return hop.offset * self.cell + hop.column - hop.row

    def entries(self, n: int) -> list[acb]:
        """The value of each band in cell n."""
        known: dict[int, list[acb]] = self._store.setdefault("cells", {})
        if n not in known:
            known[n] = [value(hop.entry, self.parameter, n) for hop in self.bands]
        return known[n]

    def classes(self, start: int, way: int, period: int) -> list[list[acb]]:
        """For each cell of a tail's first period, balls that hold its entries and those whole periods further out."""
        known: dict[tuple[int, int, int], list[list[acb]]] = self._store.setdefault("tails", {})
        if (start, way, period) not in known:
            if len(known) > KEPT_TAILS:
                known.clear()
            horizon = max(self.scan.horizon, 2 * abs(start))
            far = [far_balls(hop.entry, self.parameter, way, horizon) for hop in self.bands]
            cells = range(start, start + way * period, way)
            known[start, way, period] = [
                self._joined(range(n, way * horizon, way * period), far) for n in cells
            ]
        return known[start, way, period]

    def _joined(self, near: range, far: list[list[acb]]) -> list[acb]:
        joined = []
        for band, balls in enumerate(far):
            step = gcd(near.step, len(balls))  # the far classes that meet this one are so far apart
            met = balls[near.start % step :: step]
            joined.append(reduce(acb.union, [*met, *(self.entries(n)[band] for n in near)]))
        return joined

    @property
    def _store(self) -> dict[str, Any]:
        return self.remembered(0, dict)

    @cached_property
    def scan(self) -> Scan:
        """Any other horizon at which every entry has a bound would be sound."""
        scan = Scan(0, 0)
        for hop, way in product(self.bands, DIRECTIONS[self.space]):
            scan = Scan(*map(max, scan, self._scan(hop, way)))
            nodes = max(scan) * self.nodes
            limits.within(nodes, limits.SCANNED_NODES, "the size of the entries up to the horizon")
        return scan

    @cached_property
    def scanned_cells(self) -> int:
        """For a price. If the entries have no horizon, `prove_admissible` says why before any tail is used."""
        with suppress(InvalidError, RejectedError):
            return max(self.scan)
        return 0

    def _scan(self, hop: Hop, way: int) -> Scan:
        for window in WINDOWS:
            with suppress(RejectedError):
                return Scan(window, len(far_balls(hop.entry, self.parameter, way, window)))
        statement = f"{hop.place(self.cell)} is bounded, and no switch changes, past n = {way * WINDOWS[-1]}"
        raise RejectedError("bounded.far", f"bounded.far: not proved: {statement}")

    def prove_admissible(self) -> None:
        self.norm_bound()

    def norm_bound(self) -> arb:
        """An upper bound on ‖H‖. The entries at one distance from the diagonal are a weighted shift."""
        greatest: dict[int, arb] = {}
        for way in DIRECTIONS[self.space]:
            for balls in self.classes(0, way, 2):
                for offset, ball in zip(map(self.offset, self.bands), balls, strict=True):
                    greatest[offset] = ball.abs_upper().max(greatest.get(offset, arb(0)))
        return sum(greatest.values(), arb(0))

    @cached_property
    def has_conjugate_symmetry(self) -> bool:
        maps = [(1, 0)]
        if self.space == "Z":
            maps += [(1, 1), *((-1, shift) for shift in REFLECTIONS)]
        inside = [(1, False)] if self.cell == 1 else list(product((1, -1), (False, True)))
        choices = product(maps, inside, (1, -1), (False, True))
        return is_real(self.parameter) and any(self._commutes(*a, *b, c, d) for a, b, c, d in choices)

    def _commutes(
        self, way: int, shift: int, within: int, is_reversed: bool, along: int, is_transposed: bool
    ) -> bool:
        """Whether u(n, j) ↦ along^n·within^j·conj(u(way·n + shift, j′)) takes H to itself, or to its transpose."""
        table = table_of(self.bands, self.cell)
        for (d, j, k), entry in table.items():
            row, column = (self.cell - 1 - j, self.cell - 1 - k) if is_reversed else (j, k)
            place = (-way * d, column, row) if is_transposed else (way * d, row, column)
            moved = shift + way * d if is_transposed else shift
            if not is_conjugate_at(
                entry, table.get(place, ZERO), way, moved, along ** abs(d) * within ** (j + k)
            ):
                return False
        return True

    def with_parameter(self, parameter: Parameter) -> "BoundedLattice":
        return attrs.evolve(self, parameter=parameter)

    def basis(self, node: Node) -> "CellBasis":
        node.read(NoneType)
        return self.tailed_basis()

    def tailed_basis(self) -> "CellBasis":
        return CellBasis(self)


@attrs.frozen
class CellBasis(TailedBasis):
    """In a vector the cells run 0, 1, 2, … on ℕ, and 0, −1, 1, −2, … on ℤ."""

    lattice: BoundedLattice

    @property
    def cell(self) -> int:
        return self.lattice.cell

    @property
    def ways(self) -> tuple[int, ...]:
        return DIRECTIONS[self.lattice.space]

    @cached_property
    def hop(self) -> int:
        return max(1, *(abs(self.lattice.offset(hop)) for hop in self.lattice.bands))

    @cached_property
    def reach(self) -> int:
        return (len(self.ways) * max(abs(hop.offset) for hop in self.lattice.bands) + 1) * self.cell

    @property
    def scanned_cells(self) -> int:
        return self.lattice.scanned_cells

    def cell_rows(self, n: int) -> Sequence[Hops]:
        return self._rows(self.lattice.entries(n), 1)

    def tail_rows(self, start: int, way: int, period: int) -> Sequence[Hops]:
        return [row for balls in self.lattice.classes(start, way, period) for row in self._rows(balls, way)]

    def _rows(self, entries: list[acb], way: int) -> Sequence[Hops]:
        rows: list[dict[int, acb]] = [{} for _ in range(self.cell)]
        for hop, entry in zip(self.lattice.bands, entries, strict=True):
            rows[hop.row][way * self.lattice.offset(hop)] = entry
        return rows[::way]

    def image(self, coefficients: list[acb]) -> Image:
        image = [acb(0)] * (len(coefficients) + self.reach)
        for row, column, entry in self._entries(len(image)):
            if column < len(coefficients):
                image[row] += entry * coefficients[column]
        return Image(coefficients, image, arb(0))

    def adjoint_image(self, coefficients: list[acb]) -> Image:
        image = [acb(0)] * (len(coefficients) + self.reach)
        for row, column, entry in self._entries(len(coefficients)):
            image[column] += entry.conjugate() * coefficients[row]
        return Image(coefficients, image, arb(0))

    def _entries(self, count: int) -> Iterator[tuple[int, int, acb]]:
        """Those of the first rows, each with its row and column in a vector."""
        is_whole = self.lattice.space == "Z"
        for place in range(count // self.cell + 1):
            n = (-(place + 1) // 2 if place % 2 else place // 2) if is_whole else place
            for hop, entry in zip(self.lattice.bands, self.lattice.entries(n), strict=True):
                row, other = place * self.cell + hop.row, n + hop.offset
                if is_whole:
                    other = 2 * other if other >= 0 else -2 * other - 1
                if row < count and other >= 0:
                    yield row, other * self.cell + hop.column, entry

    def image_work(self, length: int, precision: int) -> int:
        return self.cells_work((length + self.reach) // self.cell + 1, precision)

    def cells_work(self, count: int, precision: int) -> int:
        stored = count * (len(self.lattice.bands) + 4 * self.cell)
        return limits.work(stored, 4 * stored + 10 * count * self.lattice.nodes, precision)
