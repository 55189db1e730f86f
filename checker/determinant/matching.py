"""The determinant whose zeros are the eigenvalues, from two subspaces that meet inside the path (SPEC 8.15)."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Annotated, NamedTuple

import attrs
from flint import acb_poly, ctx, fmpq

from checker.core import limits
from checker.core.compare import require, require_less
from checker.core.disc import Disc
from checker.core.errors import InvalidError, naming
from checker.core.exact import Complex
from checker.core.limits import Precision
from checker.core.schema import OPTIONAL, Node
from checker.determinant.balls import in_balls
from checker.determinant.boundary import BoundaryProblem
from checker.determinant.ends import EndWitness, RegularEnd, Start, read_end
from checker.determinant.models import determinant, value_ball
from checker.determinant.subspace import Models, Subspace
from checker.determinant.symmetry import is_mirrored
from checker.determinant.walk import REACH, Steps, Walk, conditions_work, steps_work

MIRRORS = ("plain", "conjugate")
# No ball holds these numbers exactly, so λ cancels from no condition, and as many are carried as on any disc.
PRICED_DISC = Disc(Complex(fmpq(1, 3), fmpq(1, 7)), fmpq(1, 3))


@attrs.frozen(slots=False)
class Side:
    """The way from one end to the meeting point."""

    end: Node
    steps: Steps

    @cached_property
    def witness(self) -> EndWitness:
        return read_end(self.end)

    def start(self, walk: Walk) -> Start:
        if not self.witness.serves(walk.end):
            raise InvalidError("the statement has another kind of end")
        return self.witness.start(walk)

    def arrival(self, walk: Walk) -> Start:
        subspace, position = self.start(walk)
        return Start(
            walk.carry(subspace, position, self.steps), self.steps[-1].to if self.steps else position
        )


class Matching(NamedTuple):
    """The first rows say that both sides agree at the meeting point, and the others are conditions."""

    matrix: Models
    determinant: acb_poly


@attrs.frozen
class DeterminantPlan(ABC):
    contour: Node  # what the family needs to choose its path, or null
    degree: Annotated[int, range(1, limits.MODEL_DEGREE + 1)]
    precision: Precision

    @abstractmethod
    def determinant(self, problem: BoundaryProblem, disc: Disc) -> acb_poly:
        """Its Taylor model on the disc."""

    @abstractmethod
    def work(self, problem: BoundaryProblem) -> int: ...


@attrs.frozen
class Sides(DeterminantPlan):
    left: Side
    right: Side | None  # with a mirror, the left side gives it
    mirror: str | None = attrs.field(default=None, metadata=OPTIONAL)
    reach: fmpq = attrs.field(default=REACH, metadata=OPTIONAL)

    def __attrs_post_init__(self) -> None:
        if self.mirror not in (MIRRORS if self.right is None else (None,)):
            raise InvalidError("expected a right side, or else a mirror that is plain or conjugate")

    def determinant(self, problem: BoundaryProblem, disc: Disc) -> acb_poly:
        return self.match(problem, disc).determinant

    def match(self, problem: BoundaryProblem, disc: Disc) -> Matching:
        require_less(0, disc.radius, "determinant.radius")
        with ctx.workprec(self.precision):
            rightward, leftward = (Walk(problem, side, disc, self.degree, self.reach) for side in (0, 1))
            problem.prove_guards(value_ball(rightward.eigenvalue))
            with naming("left side"):
                left = self.left.arrival(rightward)
            with naming("right side"):
                right = self.right.arrival(leftward) if self.right else self.mirror_image(leftward, left)
            require(
                left.position == right.position, "determinant.meeting", "both sides end at the same position"
            )
            n = len(problem.slots_at(problem.span_at(left.position)))
            return joined(rightward.past_corner(*left), right.subspace, n, self.degree)

    def mirror_image(self, walk: Walk, left: Start) -> Start:
        problem, conjugates = walk.problem, self.mirror == "conjugate"
        require(is_mirrored(problem, conjugates), "mirror.problem", "the mirror takes the problem to itself")
        require(not conjugates or walk.disc.centre.im == 0, "mirror.disc", "the disc has a real centre")
        require(not left.subspace.conditions, "mirror.conditions", "each condition is met at its own end")
        symbols = {**problem.constants(), "lambda": value_ball(walk.eigenvalue)}
        for exponent in walk.end.exponents:  # an identity says nothing where it is not defined
            in_balls(symbols)(exponent)
        image = left.subspace.reflected([k for _, k in problem.slots], conjugates)
        return Start(image, problem.last - left.position)

    def work(self, problem: BoundaryProblem) -> int:
        work, rows = 0, len(problem.slots) + len(problem.conditions)
        for side in filter(None, (self.left, self.right)):
            work += side.witness.work(problem, self.degree, self.precision)
            work += steps_work(problem, side.steps, self.degree, self.precision)
        work += RegularEnd().work(problem, self.degree, self.precision)
        for _, conditions in problem.interfaces:  # each has up to 24 columns, and divides by models
            work += (
                8
                * self.degree.bit_length()
                * conditions_work(problem, conditions, self.degree, self.precision)
            )
        limits.within(
            work, limits.WORK, "the work, in 128-bit products,"
        )  # since the next lines do some of it
        minors = 2 ** (len(problem.slots) + self._carried(problem))
        return work + limits.work(minors * self.degree, 20 * rows * minors * self.degree, self.precision)

    def _carried(self, problem: BoundaryProblem) -> int:
        """How many conditions may be carried to the meeting point."""
        if problem.has_functions_of_eigenvalue:
            return len(problem.conditions)
        with ctx.workprec(self.precision):
            walks = (Walk(problem, side, PRICED_DISC, 1) for side in (0, 1) if problem.ends[side].is_regular)
            return len({number for walk in walks for number in RegularEnd().start(walk).subspace.conditions})


def joined(left: Subspace, right: Subspace, n: int, degree: int) -> Matching:
    """Y has n entries."""
    ours, theirs = left.entries(degree), right.entries(degree)
    matrix = [[*a, *(-entry for entry in b)] for a, b in zip(ours[:n], theirs[:n], strict=True)]
    on_left = dict(zip(left.conditions, ours[n:], strict=True))
    on_right = dict(zip(right.conditions, theirs[n:], strict=True))
    for number in sorted(on_left.keys() | on_right.keys()):
        first = on_left.get(number, [acb_poly()] * left.dimension)
        matrix.append([*first, *on_right.get(number, [acb_poly()] * right.dimension)])
    is_square = left.dimension + right.dimension == len(matrix)  # not every statement gives a count
    require(is_square, "determinant.square", "the ends allow as many solutions as there are rows")
    return Matching(matrix, determinant(matrix[::-1], degree))
