"""The eigenvalues of a boundary-value problem are counted as the zeros of its determinant (SPEC 8.10)."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Annotated, Protocol, runtime_checkable

import attrs
from flint import arb, ctx, fmpq

from checker.census.census import Inventory, Known, Method
from checker.census.parts import Part, prove_complete
from checker.core import limits
from checker.core.compare import require
from checker.core.disc import Disc
from checker.core.limits import EXPRESSION_NODES
from checker.core.order import ORIGIN, Front
from checker.core.problem import Problem
from checker.determinant.contours import boundary_problem
from checker.determinant.matching import DeterminantPlan, Sides
from checker.determinant.models import TaylorModel
from checker.determinant.numerical_range import prove_front_inside
from checker.determinant.zeros import Squarings


@runtime_checkable
class HasPositiveSpectrum(Protocol):
    """Its eigenvalues are proved to be positive, so its order by real part is that by modulus."""

    has_positive_spectrum: bool


@attrs.frozen
class Level:
    """All eigenvalues up to this key lie in the disc. A potential is bounded on so many cells of each piece."""

    key: fmpq
    cells: Annotated[int, range(1, limits.CELLS + 1)]


@attrs.frozen
class ZeroCount(Method):
    disc: Disc
    squarings: Squarings
    parts: tuple[Part, ...]
    level: Level | None

    @property
    @abstractmethod
    def plan(self) -> DeterminantPlan: ...

    def prove(self, problem: Problem, known: Sequence[Known]) -> Inventory:
        boundary, disc, level = boundary_problem(problem, self.plan.contour), self.disc, self.level
        is_positive = isinstance(problem, HasPositiveSpectrum) and problem.has_positive_spectrum
        if level is not None and (problem.order == "modulus" or is_positive):
            is_inside = level.key >= 0 and disc.holds(Disc(ORIGIN, level.key))
            require(is_inside, "determinant.front", "the disc holds every point up to this modulus")
        elif level is not None:
            prove_front_inside(boundary, problem.order, level.key, disc, level.cells)
        with ctx.workprec(self.plan.precision):
            model = TaylorModel(self.plan.determinant(boundary, disc), arb(0))
            enclosures = prove_complete(model, disc, self.squarings, known, self.parts)
        return Inventory(enclosures, disc if level is None else Front(problem.order, level.key))

    def work(self, problem: Problem) -> int:
        boundary, plan = boundary_problem(problem, self.plan.contour), self.plan
        squarings = self.squarings + sum(8 + part.squarings for part in self.parts)
        cells = 0 if self.level is None else self.level.cells * len(boundary.spans) * EXPRESSION_NODES
        return (
            plan.work(boundary) + cells + limits.work(0, 200 * squarings * (plan.degree + 16), plan.precision)
        )

    def comparisons(self, known: int) -> int:
        return (known + len(self.parts)) ** 2


@attrs.frozen
class Subspaces(ZeroCount):
    sides: Sides

    @property
    def plan(self) -> Sides:
        return self.sides
