"""The same problem on a path that leaves the real axis, so that it keeps away from a critical layer (SPEC 8.24)."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Annotated, cast

from flint import acb, arb, ctx, fmpq

from checker.core import limits
from checker.core.compare import is_less, require
from checker.core.disc import Disc
from checker.core.errors import RejectedError
from checker.core.exact import Complex, Interval
from checker.core.expressions.folding import constant
from checker.core.expressions.functions import Constant
from checker.core.regions import Rectangle
from checker.determinant.balls import in_balls
from checker.determinant.boundary import BoundaryProblem
from checker.determinant.expansions import Line, Local
from checker.determinant.rewritten import RewrittenProblem

Detour = Annotated[tuple[Complex, ...], range(2, limits.CORNERS - 1)]

CELLS = 2**12
POINT_BITS = 64
PRECISION = 128


def detoured(problem: BoundaryProblem, points: Sequence[Complex]) -> BoundaryProblem:
    """It keeps each finite end, and a ray now starts where the detour does."""
    is_plain = len(problem.pieces) == 1 and not isinstance(problem, RewrittenProblem)
    require(is_plain, "detour.problem", "the whole path has the same equations, as they were stated")
    first, last = (
        [problem.corners[-side]] if end.direction is None else [] for side, end in enumerate(problem.ends)
    )
    corners = (*first, *(cast(Constant, constant(point)) for point in points), *last)
    are_rising = all(is_less(a.real, b.real) for a, b in pairwise(map(problem.ball, corners)))
    returns = points[0].im == 0 == points[-1].im
    require(
        problem.runs_along_real_axis() and are_rising and returns,
        "detour.path",
        "the path is real and rising, and the detour leaves it and joins it again further on",
    )
    return problem.with_corners(corners)


def prove_same_eigenvalues(problem: BoundaryProblem, points: Sequence[Complex], disc: Disc) -> None:
    """For each λ of the disc, the solutions continue across all that lies between the path and the detour."""
    line = Line("lambda", disc.centre.ball(), acb(arb(disc.radius)), 1, fmpq(1), problem.constants())
    factors = [line.local(factor, 1) for factor in problem.step_system(problem.spans[0]).factors]
    waiting = [
        Rectangle(Interval(a.re, b.re), Interval(min(a.im, b.im, fmpq(0)), max(a.im, b.im, fmpq(0))))
        for a, b in pairwise(points)
    ]
    with ctx.workprec(PRECISION):
        for _ in range(CELLS):
            if waiting and not _is_regular(problem, factors, cell := waiting.pop(0)):
                waiting += cell.halves()
    require(not waiting, "detour.regular", "the equations are regular between the path and the detour")


def _is_regular(problem: BoundaryProblem, factors: Sequence[Local], cell: Rectangle) -> bool:
    system = problem.step_system(problem.spans[0])
    x = acb(*(arb(low).union(arb(high)) for low, high in (cell.re, cell.im)))
    value = in_balls({**problem.constants(), "x": x})
    with suppress(RejectedError):  # a coefficient is not proved holomorphic on this cell
        values = {formula: value(formula) for formula in system.formulas}
        for j, row in enumerate(system.rows):
            terms = list(zip(map(values.__getitem__, row[j, system.orders[j]]), factors, strict=False))
            centre = sum((g * factor.series[0] for g, factor in terms), acb(0))
            swing = sum((g.abs_upper() * factor.swing for g, factor in terms), arb(0))
            if not is_less(swing, centre.abs_lower()):
                return False
        return True
    return False


def detour_work(problem: BoundaryProblem, points: Sequence[Complex]) -> int:
    bits = max(part.height_bits() for point in points for part in point)
    limits.within(bits, POINT_BITS, "the length of a point of a detour in bits")
    return limits.work(0, 50 * CELLS * (10 + problem.step_system(problem.spans[0]).nodes), PRECISION)
