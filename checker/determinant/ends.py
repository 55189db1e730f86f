"""One class for each kind of end. Each gives the solutions that its end allows, and where (SPEC 8.14)."""

from abc import ABC, abstractmethod
from typing import Annotated, NamedTuple

import attrs
from flint import acb, acb_poly, fmpq

from checker.core import limits
from checker.core.compare import require
from checker.core.exact import Complex
from checker.core.schema import Node
from checker.determinant.barrier import Barrier, RayCover
from checker.determinant.boundary import BoundaryProblem, End, WeightedEnd
from checker.determinant.conditions import eliminated, pivot_among
from checker.determinant.frobenius import frobenius_vectors
from checker.determinant.models import unit_square
from checker.determinant.steps import Carrier, Leg
from checker.determinant.steps import Step as SeriesStep
from checker.determinant.steps import steps_work as series_work
from checker.determinant.subspace import Models, Subspace
from checker.determinant.transfer import Step
from checker.determinant.walk import Walk, conditions_work, steps_work

KINDS = {
    "regular": "checker.determinant.ends.RegularEnd",
    "frobenius": "checker.determinant.ends.FrobeniusEnd",
    "smallest": "checker.determinant.ends.SmallestEnd",
    "cone": "checker.determinant.cone.ConeEnd",
}


class Start(NamedTuple):
    subspace: Subspace
    position: fmpq


class EndWitness(ABC):
    @abstractmethod
    def serves(self, end: End) -> bool:
        """Whether the statement has an end of this kind."""

    @abstractmethod
    def start(self, walk: Walk) -> Start: ...

    @abstractmethod
    def work(self, problem: BoundaryProblem, degree: int, precision: int) -> int: ...


def read_end(node: Node) -> EndWitness:
    return node.select("kind", KINDS, EndWitness)


@attrs.frozen
class RegularEnd(EndWitness):
    def serves(self, end: End) -> bool:
        return end.is_regular

    def start(self, walk: Walk) -> Start:
        """All solutions, less one for each condition that can be met here. The others are carried along."""
        slots, conditions = walk.problem.slots_at(walk.span), walk.problem.conditions
        entries: Models = [[acb_poly([int(row == column)]) for column in slots] for row in slots]
        numbers = [n for n, terms in enumerate(conditions) if any(term.side == walk.side for term in terms)]
        entries += [walk.weights(conditions[number], walk.side, walk.span) for number in numbers]
        carried: list[int] = []
        for number in numbers:
            row = len(slots) + len(carried)
            is_local = all(term.side == walk.side for term in conditions[number])
            constants = [place for place, entry in enumerate(entries[row]) if entry.degree() == 0]
            if is_local and (pivot := pivot_among(entries[row], constants)) is not None:
                entries = eliminated(entries, row, pivot, walk.degree)
            else:
                carried.append(number)
        return Start(Subspace.spanned_by(entries, tuple(carried)), fmpq(walk.corner))

    def work(self, problem: BoundaryProblem, degree: int, precision: int) -> int:
        return conditions_work(problem, problem.conditions, degree, precision)


@attrs.frozen
class FrobeniusEnd(EndWitness):
    step: SeriesStep
    reach: fmpq  # in radii of the disc: so far are the exponents bounded

    def serves(self, end: End) -> bool:
        return bool(end.exponents)

    def start(self, walk: Walk) -> Start:
        problem, (to, terms, reach) = walk.problem, self.step
        leg = Leg(*problem.leg(fmpq(walk.corner), to, walk.way), terms, reach)
        carrier = Carrier(problem, walk.eigenvalue, walk.degree)
        vectors = frobenius_vectors(
            carrier, leg, problem.corners[walk.corner], walk.end.exponents, self.reach
        )
        return Start(Subspace.spanned_by([list(row) for row in zip(*vectors, strict=True)]), to)

    def work(self, problem: BoundaryProblem, degree: int, precision: int) -> int:
        n, systems = len(problem.slots), list(map(problem.system, problem.spans))
        divisions = limits.work(0, 100 * n * self.step.terms * (degree + 4), precision)
        nodes = sum(exponent.size for end in problem.ends for exponent in end.exponents)
        exponents = limits.work(0, 20 * nodes * (degree + 4), precision)
        return n * series_work(systems, [self.step], degree, precision) + divisions + exponents


@attrs.frozen
class SmallestEnd(EndWitness):
    """From the position `origin`, the steps lead inward to the onset. Past the onset no solution oscillates."""

    origin: fmpq
    slope: Complex | None  # u′/u at the origin; with none, u is 0 there
    steps: Annotated[tuple[Step, ...], range(1, limits.STEPS + 1)]
    cover: RayCover

    def serves(self, end: End) -> bool:
        return end.direction is not None and not isinstance(end, WeightedEnd)

    def start(self, walk: Walk) -> Start:
        onset = self.steps[-1].to
        require(
            not any(step.is_charted for step in self.steps), "decay.size", "no step to the onset is charted"
        )
        barrier = Barrier(walk.problem, walk.side, walk.eigenvalue, self.cover)
        leak, drift = barrier.leak(onset, self.origin, self.slope)
        data = [acb(0), acb(1)] if self.slope is None else [acb(1), self.slope.ball()]
        first = Subspace.spanned_by([[acb_poly([entry])] for entry in data])
        carried = walk.carry(first, self.origin, self.steps)
        error = leak * unit_square()
        return Start(
            carried.shifted([[acb_poly([error])], [acb_poly([-error * drift / 2])]], walk.degree), onset
        )

    def work(self, problem: BoundaryProblem, degree: int, precision: int) -> int:
        return steps_work(problem, self.steps, degree, precision) + self.cover.work(problem)
