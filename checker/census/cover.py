"""Halve a rectangle until each cell is free of spectrum, or lies by a known eigenvalue (SPEC 7.2)."""

from collections.abc import Sequence
from functools import cached_property
from math import prod

import attrs
from flint import arb

from checker.band.gap import Gap
from checker.census.census import Inventory, Known, Method
from checker.core import limits
from checker.core.compare import require, require_less
from checker.core.disc import Disc
from checker.core.errors import naming
from checker.core.exact import Complex
from checker.core.limits import COVER_DEPTH
from checker.core.problem import Problem
from checker.core.regions import Rectangle, lies_in
from checker.core.schema import OPTIONAL, Node
from checker.core.watching import counted


@attrs.frozen
class Deflation:
    """Known eigenvalues account for the least singular values at the centre, and leave no room for another."""

    known: tuple[int, ...]
    gaps: tuple[Gap, ...]

    def prove(self, problem: Problem, centre: Complex, reach: arb, known: Sequence[Known]) -> None:
        named = [known[k - 1].enclosure for k in set(self.known) if 1 <= k <= len(known)]
        total = sum(enclosure.multiplicity for enclosure in named)
        require(
            len(named) == len(self.known) and len(self.gaps) == total + 1,
            "cover.deflated",
            "it names distinct enclosures, and has one gap more than they have eigenvalues",
        )
        distances = ((centre.distance(disc.centre) + disc.radius) ** disc.multiplicity for disc in named)
        require_less(prod(distances, start=reach), prod(arb(gap.bound) for gap in self.gaps), "cover.product")
        for below, gap in enumerate(self.gaps):
            gap.prove(problem, centre, below)


def _read_cell(node: Node) -> Gap | Deflation | int | None:
    if not isinstance(node.value, dict):
        return None if node.value is None else node.read(int)
    return node.read(Deflation) if "gaps" in node.value else node.read(Gap)


@attrs.frozen
class Cover(Method):
    box: Rectangle
    cells: tuple[Node, ...]  # depth first: null to halve, the number of an enclosure, or gaps at the centre
    disc: Disc | None = attrs.field(default=None, metadata=OPTIONAL)  # then 0 marks a cell that misses it

    @cached_property
    def _cells(self) -> list[Gap | Deflation | int | None]:
        return list(map(_read_cell, self.cells))

    @cached_property
    def _gaps(self) -> list[Gap]:
        deflating = [gap for cell in self._cells if isinstance(cell, Deflation) for gap in cell.gaps]
        return deflating + [cell for cell in self._cells if isinstance(cell, Gap)]

    def prove(self, problem: Problem, known: Sequence[Known]) -> Inventory:
        waiting = [self.box]
        for number, cell in enumerate(counted(self._cells, "cell"), 1):
            require(bool(waiting), "cover.surplus", "each entry has a cell")
            box = waiting.pop()
            corner = Complex(box.re.low, box.im.low)
            with naming(f"cell {number}"):
                if cell is None:
                    waiting += reversed(box.halves())
                elif isinstance(cell, Gap):
                    require_less(box.centre.square_distance(corner), cell.bound * cell.bound, "cover.free")
                    cell.prove(problem, box.centre, below=0)
                elif isinstance(cell, Deflation):
                    cell.prove(problem, box.centre, box.centre.distance(corner), known)
                elif cell == 0 and self.disc is not None:
                    require(box.box.misses(self.disc), "cover.outside", "the cell misses the disc")
                else:
                    inside = 1 <= cell <= len(known) and lies_in(box.box, known[cell - 1].surround)
                    require(
                        inside, "cover.known", "the cell lies in the disc K of the enclosure that it names"
                    )
        require(not waiting, "cover.hole", "each cell has an entry")
        require(self.disc is None or self.box.box.holds(self.disc), "cover.disc", "the box holds the disc")
        return Inventory([entry.enclosure for entry in known], self.disc or self.box.box)

    def work(self, problem: Problem) -> int:
        depths = [0]
        for cell in self._cells:
            depth = depths.pop() if depths else 0
            limits.within(depth, COVER_DEPTH, "the depth of a cover")
            if cell is None:
                depths += [depth + 1, depth + 1]
        return sum(gap.work(problem) for gap in self._gaps)

    def comparisons(self, known: int) -> int:
        return known * known + len(self.cells) + len(self._gaps)
