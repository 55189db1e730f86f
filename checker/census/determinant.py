"""The eigenvalues of a boundary-value problem are counted as the zeros of its determinant, disc by disc (SPEC 8.10)."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from typing import Protocol, runtime_checkable

import attrs
from flint import arb, ctx, fmpq

from checker.census.census import Inventory, Known, Method
from checker.census.halving import prove_covered
from checker.census.parts import Part, prove_complete
from checker.core import limits
from checker.core.compare import require
from checker.core.disc import Disc
from checker.core.errors import InvalidError, naming
from checker.core.order import ORIGIN, Front
from checker.core.problem import Problem
from checker.core.regions import Domain, Shape, half_plane, read_shape
from checker.core.schema import OPTIONAL, Node
from checker.core.watching import counted
from checker.determinant.boundary import BoundaryProblem
from checker.determinant.contours import boundary_problem
from checker.determinant.detour import Detour, detour_work, detoured, prove_same_eigenvalues
from checker.determinant.energy import Energy
from checker.determinant.matching import DeterminantPlan, Sides
from checker.determinant.models import TaylorModel
from checker.determinant.zeros import Squarings

NO_CONTOUR = Node(None)


@runtime_checkable
class HasPositiveSpectrum(Protocol):
    """Its eigenvalues are proved to be positive, so its order by real part is that by modulus."""

    has_positive_spectrum: bool


def is_ordered_by_modulus(problem: Problem) -> bool:
    is_positive = isinstance(problem, HasPositiveSpectrum) and problem.has_positive_spectrum
    return problem.order == "modulus" or is_positive


def zeros_work(problem: BoundaryProblem, plan: DeterminantPlan, squarings: int, parts: Sequence[Part]) -> int:
    squarings += sum(8 + part.squarings for part in parts)
    counting = limits.work(0, 200 * squarings * (plan.degree + 16), plan.precision)
    return plan.work(problem) + counting


@attrs.frozen
class Level:
    level: fmpq


@attrs.frozen
class CountedDisc:
    disc: Disc
    squarings: Squarings
    parts: tuple[Part, ...]
    sides: Sides
    detour: Detour | None = attrs.field(default=None, metadata=OPTIONAL)

    def _boundary(self, problem: Problem) -> BoundaryProblem:
        boundary = boundary_problem(problem, self.sides.contour)
        return boundary if self.detour is None else detoured(boundary, self.detour)

    def work(self, problem: Problem) -> int:
        stated = boundary_problem(problem, self.sides.contour)
        detour = 0 if self.detour is None else detour_work(stated, self.detour)
        return detour + zeros_work(self._boundary(problem), self.sides, self.squarings, self.parts)

    def prove(self, problem: Problem, known: Sequence[Known]) -> None:
        """Each eigenvalue in the disc lies in one of its parts, or in a known enclosure, if those are disjoint."""
        are_disjoint = all(a.misses(b) for a, b in combinations(self.parts, 2))
        require(are_disjoint, "discs.parts", "the parts of one disc are disjoint")
        apart = [entry for entry in known if all(map(entry.enclosure.misses, self.parts))]
        with ctx.workprec(self.sides.precision):
            boundary = self._boundary(problem)
            if self.detour is not None:
                prove_same_eigenvalues(boundary, self.detour, self.disc)
            determinant = self.sides.determinant(boundary, self.disc)
            prove_complete(TaylorModel(determinant, arb(0)), self.disc, self.squarings, apart, self.parts)


@attrs.frozen
class Subspaces(Method):
    domain: Node
    reach: fmpq  # an infinite side of the domain is cut so far from 0
    energy: Energy | None
    discs: tuple[CountedDisc, ...]

    @cached_property
    def _parts(self) -> list[Part]:
        return [part for disc in self.discs for part in disc.parts]

    def prove(self, problem: Problem, known: Sequence[Known]) -> Inventory:
        domain, shape = self._domain(problem)
        half_planes = () if self.energy is None else self.energy.half_planes
        prove_covered(shape, self.reach, [each.disc for each in self.discs], half_planes)
        if self.energy is not None:
            self.energy.prove(boundary_problem(problem, NO_CONTOUR))
        for number, disc in enumerate(counted(self.discs, "disc"), 1):
            with naming(f"disc {number}"):
                disc.prove(problem, known)
        met = [part for part in self._parts if not shape.misses(part)]
        return Inventory([*(entry.enclosure for entry in known), *met], domain)

    def _domain(self, problem: Problem) -> tuple[Domain, Shape]:
        """With a shape that holds all its eigenvalues."""
        if isinstance(self.domain.value, dict) and "shape" in self.domain.value:
            shape = read_shape(self.domain)
            return shape, shape
        front = Front(problem.order, self.domain.read(Level).level)
        holder = Disc(ORIGIN, front.level) if is_ordered_by_modulus(problem) else half_plane(front)
        if holder is None:
            raise InvalidError(f"discs cannot cover a front by {problem.order}")
        return front, holder

    def work(self, problem: Problem) -> int:
        self._domain(problem)  # so that the tally knows its numbers
        work = 0 if self.energy is None else self.energy.work(boundary_problem(problem, NO_CONTOUR))
        for disc in self.discs:  # pricing a disc takes time too
            work += disc.work(problem)
            limits.within(work, limits.WORK, "the work, in 128-bit products,")
        return work

    def comparisons(self, known: int) -> int:
        holders = len(self.discs) + (0 if self.energy is None else len(self.energy.half_planes))
        return (known + len(self._parts)) ** 2 + holders * (known + limits.HALVED_CELLS)
