"""The LTP constant and the condition number, from Green's function near a simple pole (SPEC 8.8)."""

from collections.abc import Iterator, Sequence
from typing import Annotated, NamedTuple, cast

import attrs
from flint import acb, acb_mat, acb_poly, arb, arb_mat, ctx, fmpq

from checker.core import limits
from checker.core.compare import require, require_at_most, require_less
from checker.core.disc import Disc
from checker.core.exact import Interval
from checker.core.expressions.formulas import MINUS_ONE, ONE, times
from checker.core.expressions.functions import Coefficient
from checker.core.limits import Precision
from checker.determinant.boundary import BoundaryProblem
from checker.determinant.models import folded, is_nonzero, size, value_ball
from checker.determinant.series import Recurrence
from checker.determinant.steps import Leg, Step, steps_work
from checker.determinant.system import System, Term, solved_form
from checker.frozen.columns import ColumnCarrier, Solution, Steps, advance
from checker.frozen.shooting import Matching

Place = Annotated[int, range(limits.MATCHING_ROWS)]

BOUND_PRECISION = 128  # the bound on the regular part is crude


class Pivot(NamedTuple):
    row: Place
    column: Place


class Routes(NamedTuple):
    left: Steps
    right: Steps


class Split(NamedTuple):
    """M⁻¹ is right·left·minor/D, up to a sign, plus a matrix whose entries have moduli that sum to `rest`."""

    right: list[acb]
    left: list[acb]
    minor: acb
    rest: arb


@attrs.frozen
class Green:
    constant: fmpq
    condition: Interval | None
    pivot: Pivot
    direct: Routes  # from each end to the meeting point
    adjoint: Routes  # from the meeting point to each end
    precision: Precision

    def prove(self, problem: BoundaryProblem, matching: Matching, disc: Disc, pole: Disc) -> None:
        """The disc `pole` is known to hold an eigenvalue."""
        require(problem.is_real_interval(), "green.interval", "the path is real, with regular ends")
        least, most = _slope(matching.determinant, disc, pole)
        split = split_inverse(matching.matrix, self.pivot)
        with ctx.workprec(self.precision):
            carrier = ColumnCarrier(problem, folded(acb_poly([disc.centre.ball(), arb(disc.radius)]), 0), 0)
            dual, growth, gain = self._dual(carrier, matching.meeting, split.left)
            residue = self._eigenfunction_norm(carrier, matching, split.right) * dual * abs(split.minor)
        length = (problem.ball(problem.corners[-1]) - problem.ball(problem.corners[0])).real
        regular = len(problem.orders) * length * gain * growth * (1 + growth * split.rest)
        require_at_most(residue / least + 2 * disc.radius * regular, self.constant, "green.constant")
        if self.condition is not None:
            require(problem.is_standard(), "green.standard", "the problem has the form Lu = lambda*u")
            require_at_most(self.condition.low, residue / most, "green.condition-lower")
            require_at_most(residue / least, self.condition.high, "green.condition-upper")

    def _eigenfunction_norm(self, carrier: ColumnCarrier, matching: Matching, weights: Sequence[acb]) -> arb:
        problem, square = carrier.problem, arb(0)
        data = dict(zip(matching.columns, weights, strict=True))
        for side, steps in enumerate(self.direct):
            vector = [acb_poly([data.get((side, *slot), acb(0))]) for slot in problem.slots]
            for leg in _legs(carrier, fmpq(side * problem.last), steps, matching.meeting):
                recurrence = carrier.recurrence(problem.system(leg.span), leg)
                vector, solution = advance(recurrence, leg, vector)
                square += _square_norm(solution, leg, 0)
        return square.nonnegative_part().sqrt()

    def _dual(self, carrier: ColumnCarrier, meeting: fmpq, start: Sequence[acb]) -> tuple[arb, arb, arb]:
        """The norm of y; a bound on the entries of each outward transition matrix; and one on |y|/max|Z|."""
        problem, n = carrier.problem, len(carrier.problem.slots)
        systems = {span: _adjoint_system(problem, span) for span in problem.spans}
        square, growth, gain = arb(0), arb(0), arb(0)
        for side, steps in enumerate(self.adjoint):
            vector, transition = [acb_poly([entry]) for entry in start[:n]], arb_mat(n, n) + 1
            for leg in _legs(carrier, meeting, steps, fmpq(side * problem.last)):
                recurrence = carrier.recurrence(systems[leg.span], leg)
                vector, solution = advance(recurrence, leg, vector)
                square += _square_norm(solution, leg, n)
                bounds = _coefficient_bounds(recurrence, n)
                with ctx.workprec(BOUND_PRECISION):
                    transition = arb_mat(bounds[:n]).exp() * transition
                gain = gain.max(sum((entry for row in bounds[n:] for entry in row), arb(0)))
            growth = growth.max(sum(transition.entries(), arb(0)))
        return square.nonnegative_part().sqrt(), growth, gain

    def work(self, problem: BoundaryProblem) -> int:
        systems = [_adjoint_system(problem, span) for span in problem.spans]
        steps = [step for steps in (*self.direct, *self.adjoint) for step in steps]
        longest = max((step.terms for step in steps), default=0)
        held = limits.work(8 * longest * len(systems[0].orders), 0, self.precision)
        return held + 4 * steps_work(systems, steps, 0, self.precision)


def _legs(carrier: ColumnCarrier, start: fmpq, steps: Sequence[Step], end: fmpq) -> Iterator[Leg]:
    require(
        (steps[-1].to if steps else start) == end,
        "green.steps",
        "the steps join each end to the meeting point",
    )
    return carrier.legs(start, steps, 1 if start < end else -1)


def _slope(determinant: acb_poly, disc: Disc, pole: Disc) -> tuple[arb, arb]:
    """Bounds on |D(w)/(w − λ)| in the disc, which prove that λ is its only zero there."""
    others = size(determinant) - determinant[1].abs_upper()
    offset = disc.centre.distance(pole.centre) + pole.radius
    require_less(others, determinant[1].abs_lower(), "green.simple")
    require_less(offset, disc.radius, "green.inside")
    return (determinant[1].abs_lower() - others) / (disc.radius + offset), size(determinant) / (
        disc.radius - offset
    )


def split_inverse(matrix: Sequence[Sequence[acb_poly]], pivot: Pivot) -> Split:
    """By the Schur complement of one entry. It proves that the entry's minor is nowhere 0."""
    n, (p, q) = len(matrix), pivot
    require(max(pivot) < n, "green.pivot", "the pivot is an entry of the matrix")
    whole = acb_mat([list(map(value_ball, row)) for row in matrix])
    column, row = acb_mat(n, 1), acb_mat(1, n)
    for k in range(n):
        column[k, 0], row[0, k] = acb(1) if k == p else -whole[k, q], acb(1) if k == q else -whole[p, k]
    for k in range(n):
        whole[k, q], whole[p, k] = int(k == p), int(k == q)
    minor = whole.det()
    try:
        inverse = whole.inv()
    except ZeroDivisionError:
        inverse, minor = whole, acb(0)
    require(is_nonzero(minor), "green.minor", "the minor of the pivot is not 0")
    rest = sum((entry.abs_upper() for entry in inverse.entries()), arb(0))
    return Split((inverse * column).entries(), (row * inverse).entries(), minor, rest)


def _square_norm(solution: Solution, leg: Leg, first: int) -> arb:
    """The integral over one step of the squared moduli of the unknowns from `first` on."""
    total = arb(0)
    for series, error in zip(solution.series[first:], solution.errors[first:], strict=True):
        terms = [term[0] for term in series]
        square = (acb_poly(terms) * acb_poly([term.conjugate() for term in terms])).integral()(acb(1)).real
        norm = square.nonnegative_part().sqrt() + error * arb(0, 1)
        total += norm * norm
    return total * abs(leg.length)


def _coefficient_bounds(recurrence: Recurrence, n: int) -> list[list[arb]]:
    """Of the matrix that gives Z′ and y from Z, on one step."""
    rows = zip(recurrence.norms, recurrence.floors, strict=True)
    return [[row[k, 0][0] / floor if (k, 0) in row else arb(0) for k in range(n)] for row, floor in rows]


def _adjoint_system(problem: BoundaryProblem, span: int) -> System:
    """Its unknowns are Z, of order 1, and y, of order 0. Then (Z·Y)′ = y·f wherever T(λ)u = f."""
    slots, one = problem.slots, cast(Coefficient, ONE)

    def terms(j: int, k: int) -> Iterator[Term]:
        yield from (Term(slots.index((j, k - r)), 1 - r, 0, one) for r in (0, 1) if (j, k - r) in slots)
        for i, equation in enumerate(problem.equations(span)):
            for term in (term for term in equation if term[:2] == (j, k)):
                yield Term(
                    len(slots) + i, 0, term.power, cast(Coefficient, times(MINUS_ONE, term.coefficient))
                )

    equations = [list(terms(j, k)) for j, k in (*slots, *enumerate(problem.orders))]
    return solved_form(equations, [1] * len(slots) + [0] * len(problem.orders))
