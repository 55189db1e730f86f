"""Tails that are nearly periodic give a finite form, and the Fredholm index (SPEC 4.15)."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Annotated, NamedTuple, Protocol, runtime_checkable

import attrs
from flint import acb, arb, fmpq

from checker.band.basis import Basis
from checker.band.inertia import count_nonpositive, elimination_work
from checker.band.skyline import Row
from checker.core import limits
from checker.core.compare import require, require_at_most
from checker.core.exact import Complex
from checker.core.schema import Node

Hops = Mapping[int, acb]  # the entries of one row, by their distance from the diagonal
Placed = tuple[range, list[list[acb]]]  # a Hermitian matrix, and the sites on which it acts


@attrs.frozen
class Tail:
    start: Annotated[int, range(-limits.DIMENSION, limits.DIMENSION + 1)]  # its innermost cell
    period: Annotated[int, range(1, limits.PERIOD + 1)]
    matrix: tuple[tuple[Complex, ...], ...]  # the lower triangle of P
    margin: fmpq

    def full(self) -> list[list[acb]]:
        def entry(i: int, j: int) -> Complex:
            if i == j:
                return Complex(self.matrix[i][i].re, fmpq(0))
            return self.matrix[i][j] if j < i else self.matrix[j][i].conjugate()

        places = range(len(self.matrix))
        return [[entry(i, j).ball() for j in places] for i in places]

    def prove(self, rows: Sequence[Hops], z: acb, s: arb) -> int:
        """Prove the inequality of one period, whose rows run outward. Return the tail's index."""
        q, r, margin = len(rows), len(self.matrix) // 2, arb(self.margin)
        matrix = self.full()
        ends = [(range(-r, r), [[-entry for entry in row] for row in matrix]), (range(q - r, q + r), matrix)]
        form = _form(range(-r, q + r), dict(enumerate(rows)), z, s, ends)
        for row in form:
            row.values[-1] -= 2 * margin  # so that the count below is exact, and not only a bound
        require_at_most(count_nonpositive(form, margin), 0, "tail.definite")
        return count_nonpositive([Row(0, row[: i + 1]) for i, row in enumerate(matrix)], margin) - r


@attrs.frozen
class Tails:
    right: Tail
    left: Tail | None

    @property
    def by_way(self) -> dict[int, Tail]:
        return {1: self.right} if self.left is None else {1: self.right, -1: self.left}


class Proved(NamedTuple):
    fredholm_index: int  # that of H − w, for each w within s of z
    bound: arb  # s, plus the distance from H to the operator whose tails are periodic


class TailedBasis(Basis):
    """Sites are numbered along the lattice here, whatever their order in a vector."""

    @property
    @abstractmethod
    def cell(self) -> int: ...

    @property
    @abstractmethod
    def ways(self) -> tuple[int, ...]:
        """The directions in which the lattice has no end."""

    @property
    @abstractmethod
    def hop(self) -> int:
        """No entry is more sites than this from the diagonal. It is at least 1."""

    @property
    @abstractmethod
    def scanned_cells(self) -> int:
        """About how many cells are evaluated to enclose a tail that starts near the origin."""

    @abstractmethod
    def cell_rows(self, n: int) -> Sequence[Hops]: ...

    @abstractmethod
    def tail_rows(self, start: int, way: int, period: int) -> Sequence[Hops]:
        """The rows of one period, mirrored if the way is −1, with balls that hold those of every period."""

    @abstractmethod
    def cells_work(self, count: int, precision: int) -> int: ...

    def prove_tails(self, z: Complex, s: fmpq, tails: Tails) -> Proved:
        least = 0 if tails.left is None else tails.left.start + 1
        triangle = list(range(1, 2 * self.hop + 1))
        fits = tuple(tails.by_way) == self.ways and least <= tails.right.start
        fits = fits and all(list(map(len, tail.matrix)) == triangle for tail in tails.by_way.values())
        require(fits, "tail.shape", "each endless side has its own tail, with a matrix of the right size")
        radii: dict[int, arb] = {}
        middles: dict[int, list[Hops]] = {}
        for way, tail in tails.by_way.items():
            rows = self.tail_rows(tail.start, way, tail.period)
            middles[way] = [{offset: ball.mid() for offset, ball in row.items()} for row in rows]
            for offset, ball in (item for row in rows for item in row.items()):
                radii[way * offset] = (ball - ball.mid()).abs_upper().max(radii.get(way * offset, arb(0)))
        bound = sum(radii.values(), arb(s)).upper()
        return Proved(sum(t.prove(middles[way], z.ball(), bound) for way, t in tails.by_way.items()), bound)

    def gap_forms(self, z: Complex, s: fmpq, form: Node) -> Iterable[list[Row]]:
        tails, r = form.read(Tails), self.hop
        index, bound = self.prove_tails(z, s, tails)
        require(index == 0, "tail.index", f"the Fredholm index is 0 (it is {index}, so this is spectrum)")
        cells = range(0 if tails.left is None else tails.left.start + 1, tails.right.start)
        rows = {n * self.cell + j: row for n in cells for j, row in enumerate(self.cell_rows(n))}
        low, high = cells.start * self.cell, cells.stop * self.cell
        ends = [(range(high - r, high + r), tails.right.full())]
        if tails.left is not None:
            ends.append((range(low + r - 1, low - r - 1, -1), tails.left.full()))
        return [_form(range(0 if tails.left is None else low - r, high + r), rows, z.ball(), bound, ends)]

    def gap_work(self, form: Node, precision: int) -> int:
        tails = form.read(Tails).by_way.values()
        core = sum(abs(tail.start) for tail in tails)
        periods = sum(tail.period for tail in tails)
        size = (core + periods) * self.cell + 16 * self.hop
        scanned = 4 * core + periods + 2 * self.scanned_cells
        return self.cells_work(scanned, precision) + elimination_work(size, self.hop, precision)


@runtime_checkable
class HasTails(Protocol):
    def tailed_basis(self) -> TailedBasis: ...


def _form(sites: range, rows: Mapping[int, Hops], z: acb, s: arb, ends: Sequence[Placed]) -> list[Row]:
    """The lower triangle of Σ |row·u − z·u_p|² − s²|u_p|² over the rows p, plus the ends. Off `sites`, u is 0."""
    width = len(ends[0][0])
    lower = [Row(max(0, i - width), [acb(0)] * (min(i, width) + 1)) for i in range(len(sites))]

    def add(i: int, j: int, amount: acb) -> None:
        if sites.start <= j <= i:
            lower[i - sites.start].values[j - i - 1] += amount  # counted back from the diagonal

    for p, row in rows.items():
        entries = {**row, 0: row.get(0, acb(0)) - z}
        for (d, a), (e, b) in product(entries.items(), repeat=2):
            if e <= d:
                add(p + d, p + e, a.conjugate() * b)
        add(p, p, acb(-s * s))
    for places, matrix in ends:
        for (i, p), (j, q) in product(enumerate(places), repeat=2):
            add(p, q, matrix[i][j])
    return lower
