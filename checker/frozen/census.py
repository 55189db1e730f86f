"""A count, in one disc, of the zeros of the determinant that columns give (SPEC 8.10)."""

from collections.abc import Sequence
from typing import Annotated

import attrs
from flint import arb, ctx, fmpq

from checker.census.census import Inventory, Known, Method
from checker.census.determinant import is_ordered_by_modulus, zeros_work
from checker.census.parts import Part, prove_complete
from checker.core import limits
from checker.core.compare import require
from checker.core.disc import Disc
from checker.core.limits import EXPRESSION_NODES
from checker.core.order import ORIGIN, Front
from checker.core.problem import Problem
from checker.determinant.contours import boundary_problem
from checker.determinant.models import TaylorModel
from checker.determinant.zeros import Squarings
from checker.frozen.numerical_range import prove_front_inside
from checker.frozen.shooting import Shooting


@attrs.frozen
class Level:
    """All eigenvalues up to this key lie in the disc. A potential is bounded on so many cells of each piece."""

    key: fmpq
    cells: Annotated[int, range(1, limits.CELLS + 1)]


@attrs.frozen
class Determinant(Method):
    disc: Disc
    squarings: Squarings
    parts: tuple[Part, ...]
    level: Level | None
    shooting: Shooting

    def prove(self, problem: Problem, known: Sequence[Known]) -> Inventory:
        boundary, disc, level = boundary_problem(problem, self.shooting.contour), self.disc, self.level
        if level is not None and is_ordered_by_modulus(problem):
            is_inside = level.key >= 0 and disc.holds(Disc(ORIGIN, level.key))
            require(is_inside, "determinant.front", "the disc holds every point up to this modulus")
        elif level is not None:
            prove_front_inside(boundary, problem.order, level.key, disc, level.cells)
        with ctx.workprec(self.shooting.precision):
            model = TaylorModel(self.shooting.determinant(boundary, disc), arb(0))
            enclosures = prove_complete(model, disc, self.squarings, known, self.parts)
        return Inventory(enclosures, disc if level is None else Front(problem.order, level.key))

    def work(self, problem: Problem) -> int:
        spans = boundary_problem(problem, self.shooting.contour).spans
        cells = 0 if self.level is None else self.level.cells * len(spans) * EXPRESSION_NODES
        return cells + zeros_work(
            boundary_problem(problem, self.shooting.contour), self.shooting, self.squarings, self.parts
        )

    def comparisons(self, known: int) -> int:
        return (known + len(self.parts)) ** 2
