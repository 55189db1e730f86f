"""No eigenvalue lies in a half-plane where the energy of every function is positive (SPEC 8.22)."""

from typing import Annotated

import attrs
from flint import acb, ctx, fmpq

from checker.core import limits
from checker.core.compare import require
from checker.core.errors import InvalidError, naming
from checker.core.exact import Complex
from checker.core.expressions.folding import constant
from checker.core.expressions.formulas import ZERO, number
from checker.core.expressions.tree import is_real
from checker.determinant.boundary import BoundaryProblem, pieces_of
from checker.determinant.energy.joints import joints_of
from checker.determinant.energy.stretch import Matrix, Multiplier, Stretch
from checker.determinant.pieces import Budget

PRECISION = 128
HALF_PLANES = 64


@attrs.frozen
class HalfPlane:
    """No eigenvalue has Re(turn·λ) ≥ level."""

    turn: Complex
    level: fmpq
    gauges: tuple[tuple[Matrix, ...], ...]  # for each piece, at each of its nodes


@attrs.frozen
class Energy:
    multipliers: tuple[Multiplier, ...]  # one for each piece
    half_planes: Annotated[tuple[HalfPlane, ...], range(1, HALF_PLANES + 1)]

    def prove(self, problem: BoundaryProblem) -> None:
        with naming("energy"), ctx.workprec(PRECISION):
            budget = Budget()
            stretches = self._stretches(problem, budget)
            joints = list(joints_of(problem, stretches))
            for joint in joints:
                joint.prove_mass()
            for place, half_plane in enumerate(self.half_planes, 1):
                budget.spent = 0
                turn, level = constant(half_plane.turn), number(half_plane.level)
                gauges = [each.gauges(own) for each, own in zip(stretches, half_plane.gauges, strict=True)]
                with naming(f"half-plane {place}"):
                    for stretch, own in zip(stretches, gauges, strict=True):
                        stretch.prove_positive(turn, level, own)
                    for joint in joints:
                        joint.prove_positive(turn, level, gauges)

    def _stretches(self, problem: BoundaryProblem, budget: Budget) -> list[Stretch]:
        if {len(self.multipliers), *(len(each.gauges) for each in self.half_planes)} != {len(problem.spans)}:
            raise InvalidError("expected a multiplier and gauges for each piece of the path")
        _prove_setting(problem)
        is_joined = any(len({term.side for term in condition}) > 1 for condition in problem.conditions)
        is_level = all(multiplier.rate == ZERO for multiplier in self.multipliers)
        require(is_level or not is_joined, "energy.joined", "if a condition joins the ends, each rate is 0")
        left, right = problem.ends
        pieces = pieces_of(problem.corners, left.direction, right.direction, problem.constants(), budget)
        stretches = []
        for span, piece, multiplier in zip(problem.spans, pieces, self.multipliers, strict=True):
            end = None if not piece.is_ray else left if span < 0 else right
            stretches.append(Stretch(piece, problem.equations(span), problem.system(span), multiplier, end))
            stretches[-1].prove_admissible()
        return stretches

    def work(self, problem: BoundaryProblem) -> int:
        """A budget limits the nodes that are built or evaluated, at first and for each half-plane."""
        gauges = sum(len(own) for half_plane in self.half_planes for own in half_plane.gauges)
        nodes = (1 + len(self.half_planes)) * limits.EXPANSION_NODES
        return limits.work(0, 10 * nodes + 10**4 * gauges * len(problem.slots) ** 2, PRECISION)


def _prove_setting(problem: BoundaryProblem) -> None:
    is_rising = problem.runs_along_real_axis()
    require(is_rising and is_real(problem.parameter), "energy.path", "the path is real and rising")
    are_plain = all(end.is_regular or end.direction is not None for end in problem.ends)
    require(are_plain, "energy.ends", "each end is regular, or is a ray")
    require(
        not problem.has_functions_of_eigenvalue, "energy.linear", "no function, divisor or pivot holds lambda"
    )
    problem.prove_guards(acb(0))
