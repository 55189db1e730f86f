"""The solutions that a weighted end allows lie in a narrow cone, and all others grow (SPEC 8.18)."""

from collections.abc import Sequence
from functools import reduce
from itertools import product
from operator import sub
from typing import Annotated

import attrs
from flint import acb, acb_mat, acb_poly, arb, ctx, fmpq

from checker.core import limits
from checker.core.compare import require, require_at_most, require_less
from checker.core.errors import InvalidError
from checker.core.exact import Complex
from checker.determinant.approach import AlongRay, Approach, TowardPoint
from checker.determinant.asymptotic import Asymptotic, form_of_call
from checker.determinant.boundary import BoundaryProblem, End, Few, WeightedEnd
from checker.determinant.ends import EndWitness, Start
from checker.determinant.models import unit_square, value_ball
from checker.determinant.subspace import Subspace, inverse
from checker.determinant.system import Count, Slot
from checker.determinant.walk import Walk

BOUND_PRECISION = 256  # a wider cone only needs a longer way in, so more digits need no more bits here

Row = dict[Slot, Asymptotic]


@attrs.frozen
class ConeEnd(EndWitness):
    """Entry e of Y is that of frame·Z, times h^scale and over the end's weight. The scale g is h^growth."""

    origin: fmpq
    dimension: Count  # so many columns of the frame nearly span the allowed solutions
    growth: fmpq
    scales: Annotated[tuple[fmpq, ...], Few]
    frame: Annotated[tuple[Annotated[tuple[Complex, ...], Few], ...], Few]

    def serves(self, end: End) -> bool:
        return isinstance(end, WeightedEnd)

    def start(self, walk: Walk) -> Start:
        error, k = self.slope(walk) * unit_square(), self.dimension
        basis = [
            [acb_poly([acb(int(row == column)) if row < k else error]) for column in range(k)]
            for row in range(len(self.frame))
        ]
        return Start(Subspace(self._frame(), basis, is_aligned=True), self.origin)

    def slope(self, walk: Walk) -> arb:
        """The allowed solutions are the graph of a matrix that has at most this norm."""
        n, k = len(walk.problem.slots), self.dimension
        if k > n or {len(self.scales), len(self.frame), *map(len, self.frame)} != {n}:
            raise InvalidError("expected a scale, a row and a column of the frame for each entry of Y")
        require_at_most(0, self.growth, "cone.growth")
        require(self.growth > 0 or not any(self.scales), "cone.scales", "with no growth, each scale is 0")
        with ctx.workprec(BOUND_PRECISION):
            frame = self._frame()
            rates = inverse(frame) * self._scaled_system(walk) * frame
            allowed, others = range(k), range(k, n)
            decay, rise = _least_rate(-rates, allowed), _least_rate(rates, others)
            require_less(0, decay + rise, "cone.gap")
            slope = (2 * _norm(rates, others, allowed) / (decay + rise)).upper()
            feedback = _norm(rates, allowed, others) * slope
            require_less(feedback, decay, "cone.decay")
            require_less(feedback, rise, "cone.rise")
        return slope

    def work(self, problem: BoundaryProblem, degree: int, precision: int) -> int:
        nodes = sum(term.coefficient.size for piece in problem.pieces for terms in piece for term in terms)
        cube = len(problem.slots) ** 3
        bounds = limits.work(0, 400 * (nodes + cube), BOUND_PRECISION) + nodes * problem.line_work(
            BOUND_PRECISION
        )
        return bounds + limits.work(0, 10 * cube, precision)

    def _frame(self) -> acb_mat:
        return acb_mat([[entry.ball() for entry in row] for row in self.frame])

    def _scaled_system(self, walk: Walk) -> acb_mat:
        """It holds frame·(B/g)·frame⁻¹, at each time and for each λ of the disc."""
        problem, end, n = walk.problem, walk.end, len(self.scales)
        if not isinstance(end, WeightedEnd):
            raise InvalidError("the statement has another kind of end")
        inward = walk.way * (self.origin - walk.corner)
        approach = (
            TowardPoint(problem, walk.side, inward)
            if end.direction is None
            else AlongRay(problem, walk.side, end.direction, -inward)
        )
        exponents = list(map(sub, self.scales, end.powers or [fmpq(0)] * n))
        weight = approach.speed.constant(acb(0) if end.weight is None else problem.ball(end.weight))
        matrix, unscaled = acb_mat(n, n), approach.power(-self.growth)
        for i, row in enumerate(_first_order_rows(walk, approach)):
            for slot, entry in row.items():
                j = problem.slots.index(slot)
                scaling = approach.power(exponents[j] - exponents[i] - self.growth)
                matrix[i, j] = _bounded(entry * approach.speed * scaling)
            matrix[i, i] += _bounded(weight * approach.speed * unscaled)
            matrix[i, i] -= arb(exponents[i]) * _bounded(approach.rise * unscaled)
        return matrix


def _first_order_rows(walk: Walk, approach: Approach) -> list[Row]:
    """The derivative in x of each entry of Y."""
    problem, one = walk.problem, approach.speed.constant(acb(1))
    eigenvalue, rows = value_ball(walk.eigenvalue), []
    for equation in problem.equations(problem.spans[-walk.side]):
        row: Row = {}
        for j, k, power, coefficient in equation:
            _add(row, (j, k), approach.form(coefficient) * one.constant(eigenvalue**power))
        rows.append(row)
    for j, highest in enumerate(enumerate(problem.orders)):
        # Row j comes to say that the highest derivative is the sum of its terms.
        require(highest in rows[j], "equation.solvable", f"equation {j + 1} can be solved for its unknown")
        factor = form_of_call("/", rows[j].pop(highest)) * one.constant(acb(-1))
        rows[j] = {slot: entry * factor for slot, entry in rows[j].items()}
        for row in (row for row in rows if highest in row):
            multiple = row.pop(highest)
            for slot, entry in rows[j].items():
                _add(row, slot, multiple * entry)
    return [rows[j] if k + 1 == problem.orders[j] else {(j, k + 1): one} for j, k in problem.slots]


def _add(row: Row, slot: Slot, entry: Asymptotic) -> None:
    row[slot] = row[slot] + entry if slot in row else entry


def _bounded(form: Asymptotic) -> acb:
    ball = form.bounded()
    is_bounded = ball is not None and ball.is_finite()
    require(is_bounded, "cone.bounded", "the scaled system is bounded up to the end")
    return acb(arb.nan()) if ball is None else ball


def _least_rate(matrix: acb_mat, block: Sequence[int]) -> arb:
    """Gershgorin's lower bound on the Hermitian part of a block. Any number bounds an empty one."""
    bounds = []
    for i in block:
        beside = (abs(matrix[i, j] + matrix[j, i].conjugate()) / 2 for j in block if j != i)
        bounds.append((matrix[i, i].real - sum(beside, arb(0))).lower())
    return reduce(arb.min, bounds) if bounds else arb(1)


def _norm(matrix: acb_mat, rows: Sequence[int], columns: Sequence[int]) -> arb:
    """A bound on the Frobenius norm of a block."""
    return sum((matrix[place].abs_upper() ** 2 for place in product(rows, columns)), arb(0)).sqrt().upper()
