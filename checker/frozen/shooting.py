"""The determinant whose zeros are the eigenvalues, from solutions that meet inside the path (SPEC 8.6)."""

from collections.abc import Sequence
from typing import NamedTuple

import attrs
from flint import acb_poly, arb, fmpq

from checker.core import limits
from checker.core.compare import require, require_less
from checker.core.disc import Disc
from checker.core.errors import InvalidError, naming
from checker.determinant.boundary import BoundaryProblem, Condition, WeightedEnd
from checker.determinant.frobenius import frobenius_vectors
from checker.determinant.matching import DeterminantPlan
from checker.determinant.models import determinant, folded, is_nonzero
from checker.determinant.rewritten import RewrittenProblem
from checker.determinant.steps import Vector, steps_work
from checker.frozen.columns import ColumnCarrier, Steps
from checker.frozen.decay import Decay

Datum = tuple[int, int, int]  # a side, an unknown and a derivative


@attrs.frozen
class Side:
    """The way from one end to the meeting point."""

    decay: Decay | None  # for a ray
    reach: fmpq | None  # for a singular end: in radii of the disc, so far are its exponents bounded
    steps: Steps


class Matching(NamedTuple):
    """The first rows say that both sides agree at the meeting point, and the others are conditions."""

    matrix: list[list[acb_poly]]
    columns: list[Datum | None]  # the entry of Y that is 1 at a regular end, and None for any other end
    determinant: acb_poly
    meeting: fmpq


@attrs.frozen
class Shooting(DeterminantPlan):
    left: Side
    right: Side

    def determinant(self, problem: BoundaryProblem, disc: Disc) -> acb_poly:
        return self.match(problem, disc).determinant

    def match(self, problem: BoundaryProblem, disc: Disc) -> Matching:
        """It computes at the current precision."""
        if isinstance(problem, RewrittenProblem) or any(isinstance(end, WeightedEnd) for end in problem.ends):
            raise InvalidError("this rule serves only the problems of SPEC 8.1")
        require_less(0, disc.radius, "determinant.radius")
        carrier = ColumnCarrier(problem, acb_poly([disc.centre.ball(), arb(disc.radius)]), self.degree)
        zeros, conditions = _plain_zeros(problem)
        columns: list[Datum | None] = []
        vectors: list[Vector] = []
        meetings = set()
        for side, name in enumerate(("left", "right")):
            data = [(side, *slot) for slot in problem.slots if (side, *slot) not in zeros]
            with naming(f"{name} side"):
                arrived, meeting = self._shoot(carrier, side, data)
            vectors += [[-entry for entry in vector] if side else vector for vector in arrived]
            columns += data if problem.ends[side].is_regular else [None] * len(arrived)
            meetings.add(meeting)
        require(len(meetings) == 1, "determinant.meeting", "both sides end at the same position")
        matrix = [[vector[row] for vector in vectors] for row in range(len(problem.slots))]
        matrix += [[_weight(carrier, condition, datum) for datum in columns] for condition in conditions]
        return Matching(matrix, columns, determinant(matrix[::-1], self.degree), meetings.pop())

    def _shoot(self, carrier: ColumnCarrier, side: int, data: Sequence[Datum]) -> tuple[list[Vector], fmpq]:
        problem, plan = carrier.problem, (self.left, self.right)[side]
        end, corner, way = problem.ends[side], side * problem.last, 1 - 2 * side
        is_singular = plan.reach is not None and len(plan.steps) > 0
        if (end.direction is None) != (plan.decay is None) or bool(end.exponents) != is_singular:
            raise InvalidError(
                "a ray needs `decay`, and a singular end needs `reach` and a step; no other end may"
            )
        position = fmpq(corner) if plan.decay is None else plan.decay.steps[-1].to
        legs = carrier.legs(position, plan.steps, way)
        if plan.decay is not None:
            vectors = [plan.decay.vector(carrier, way)]
        elif plan.reach is not None and is_singular:
            vectors = frobenius_vectors(
                carrier, next(legs), problem.corners[corner], end.exponents, plan.reach
            )
        else:
            vectors = [[acb_poly([int(slot == datum[1:])]) for slot in problem.slots] for datum in data]
        return carrier.carry(vectors, legs), plan.steps[-1].to if plan.steps else position

    def work(self, problem: BoundaryProblem) -> int:
        systems, n = list(map(problem.system, problem.spans)), len(problem.slots)
        nodes = sum(term.coefficient.size for piece in problem.pieces for terms in piece for term in terms)
        work = 0
        for end, plan in zip(problem.ends, (self.left, self.right), strict=True):
            steps = [*plan.steps, *(plan.decay.steps if plan.decay else ())]
            columns = n if end.is_regular else len(end.exponents) or 1
            work += columns * steps_work(systems, steps, self.degree, self.precision)
            work += 200 * nodes * plan.decay.cells if plan.decay else 0
            if end.exponents and steps:
                work += limits.work(0, 100 * n * steps[0].terms * (self.degree + 4), self.precision)
        minors = 2 ** (n + len(_plain_zeros(problem)[1]))
        return work + limits.work(minors * self.degree, 20 * n * minors * self.degree, self.precision)


def _plain_zeros(problem: BoundaryProblem) -> tuple[set[Datum], list[Condition]]:
    """A condition that sets one entry of Y to 0 removes its column. Return those entries, and the other conditions."""
    zeros: set[Datum] = set()
    others = []
    for condition in problem.conditions:
        first, datum = condition[0], condition[0][:3]
        is_plain = len(condition) == 1 and first.power == 0 and is_nonzero(problem.ball(first.coefficient))
        if is_plain and datum not in zeros:
            zeros.add(datum)
        else:
            others.append(condition)
    return zeros, others


def _weight(carrier: ColumnCarrier, condition: Condition, datum: Datum | None) -> acb_poly:
    terms = [term for term in condition if term[:3] == datum]
    weights = (carrier.eigenvalue**term.power * carrier.problem.ball(term.coefficient) for term in terms)
    return folded(sum(weights, acb_poly()), carrier.degree)
