"""The way from one end of the path inward, by steps (SPEC 8.13)."""

from collections.abc import Iterator, Sequence
from typing import Annotated

import attrs
from flint import acb, acb_poly, arb, ctx, fmpq

from checker.core import limits
from checker.core.disc import Disc
from checker.core.watching import counted
from checker.determinant.boundary import BoundaryProblem, Condition, End
from checker.determinant.conditions import crossed
from checker.determinant.expansions import Line
from checker.determinant.models import folded, widened
from checker.determinant.subspace import Subspace
from checker.determinant.transfer import Segment, Step, Transfer

Steps = Annotated[tuple[Step, ...], range(limits.STEPS + 1)]
REACH = fmpq(2)


@attrs.frozen
class Walk:
    """It serves every λ of the disc at once, by Taylor models of this degree."""

    problem: BoundaryProblem
    side: int  # 0 from the left, and 1 from the right
    disc: Disc
    degree: int
    reach: fmpq = REACH  # in radii of the disc: so far are the functions of λ in the conditions bounded

    @property
    def way(self) -> int:
        return 1 - 2 * self.side

    @property
    def end(self) -> End:
        return self.problem.ends[self.side]

    @property
    def corner(self) -> int:
        return self.side * self.problem.last

    @property
    def span(self) -> int:
        return self.problem.spans[-self.side]

    @property
    def eigenvalue(self) -> acb_poly:
        return acb_poly([self.disc.centre.ball(), arb(self.disc.radius)])

    def weights(self, condition: Condition, side: int, span: int) -> list[acb_poly]:
        """What the condition takes of each entry of Y at one of its sides, which is on this piece."""
        centre, radius = self.disc.centre.ball(), acb(arb(self.disc.radius))
        line = Line("lambda", centre, radius, self.degree + 1, self.reach, self.problem.constants())
        weights = dict.fromkeys(self.problem.slots_at(span), acb_poly())
        for own_side, unknown, derivative, power, coefficient in condition:
            if own_side == side:
                weights[unknown, derivative] += self.eigenvalue**power * widened(*line.expand(coefficient))
        return [folded(weight, self.degree) for weight in weights.values()]

    def past_corner(self, subspace: Subspace, position: fmpq) -> Subspace:
        """Across the interface at this position, if there is one."""
        for corner, conditions in self.problem.interfaces:
            if corner == position:
                sides = (self.side, 1 - self.side)
                near, far = ([self.weights(c, side, corner - 1 + side) for c in conditions] for side in sides)
                return crossed(subspace, near, far, self.degree)
        return subspace

    def transfers(self, position: fmpq, steps: Sequence[Step]) -> Iterator[Transfer]:
        for step in counted(steps, "step"):
            span, start, length = self.problem.leg(position, step.to, self.way)
            system, constants = self.problem.step_system(span), self.problem.constants()
            yield Transfer(system, constants, Segment(start, length), self.disc, step)
            position = step.to

    def carry(self, subspace: Subspace, position: fmpq, steps: Sequence[Step]) -> Subspace:
        for transfer in self.transfers(position, steps):
            step = transfer.step
            subspace, position = self.past_corner(subspace, position), step.to
            with ctx.workprec(step.precision):
                if not subspace.is_aligned:
                    subspace = subspace.aligned(step.scale, self.degree)
                subspace = subspace.carried(transfer.matrices(), step.scale, self.degree)
                if step.is_charted and subspace.dimension:
                    subspace, _ = subspace.charted(self.degree, by_residual=True)
        return subspace


def conditions_work(
    problem: BoundaryProblem, conditions: Sequence[Condition], degree: int, precision: int
) -> int:
    nodes = sum(term.coefficient.size for condition in conditions for term in condition)
    series = degree if problem.has_functions_of_eigenvalue else 0
    return limits.work(0, 100 * nodes * (1 + series) + 40 * len(problem.slots) ** 3 * degree, precision)


def steps_work(problem: BoundaryProblem, steps: Sequence[Step], degree: int, precision: int) -> int:
    """Each step is placed on the path at this precision, and taken at its own."""
    systems = list(map(problem.step_system, problem.spans))
    rows = len(problem.slots) + len(problem.conditions)
    work = len(steps) * problem.line_work(precision)
    for step in steps:
        products = rows**3 * (20 * (degree + step.degree) + 100) * (1 + step.is_charted * degree.bit_length())
        held = 4 * rows**2 * (degree + step.degree)
        work += max(map(step.work, systems)) + limits.work(held, products // 4, step.precision)
    return work
