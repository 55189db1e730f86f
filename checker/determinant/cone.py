"""The solutions that a weighted end allows lie in a narrow cone, and all others grow (SPEC 8.18)."""

from collections.abc import Sequence
from functools import reduce
from operator import sub
from typing import Annotated

import attrs
from flint import acb, acb_mat, acb_poly, arb, ctx, fmpq

from checker.core import limits
from checker.core.compare import require, require_at_most, require_less
from checker.core.errors import InvalidError
from checker.core.exact import Complex
from checker.core.schema import OPTIONAL
from checker.determinant.approach import AlongRay, Approach, TowardPoint
from checker.determinant.asymptotic import Asymptotic, form_of_call
from checker.determinant.boundary import BoundaryProblem, End, Few, WeightedEnd
from checker.determinant.ends import EndWitness, Start
from checker.determinant.models import folded, unit_square, value_ball
from checker.determinant.subspace import Models, Subspace, as_models, inverse, product
from checker.determinant.system import Count, Slot
from checker.determinant.walk import Walk

BOUND_PRECISION = 256  # a wider cone only needs a longer way in, so more digits need no more bits here

# The terms that fall like 1/t, and so on to this power, are put in the frame before they are bounded.
SHARED = 4

Key = tuple[Slot, int, int]  # an entry of Y, a power of λ, and the number of a summand
Row = dict[Key, Asymptotic]
Polynomial = Annotated[tuple[Complex, ...], range(limits.MODEL_DEGREE + 2)]


@attrs.frozen
class ConeEnd(EndWitness):
    """Entry e of Y is that of frame·Z, times h^scale and over the end's weight. The scale g is h^growth."""

    origin: fmpq
    dimension: Count  # so many columns of the frame nearly span the allowed solutions
    growth: fmpq
    scales: Annotated[tuple[fmpq, ...], Few]
    frame: Annotated[tuple[Annotated[tuple[Complex, ...], Few], ...], Few]
    # A polynomial matrix K in ζ, so that the cone can follow λ: the frame is multiplied by [[I, 0], [K, I]].
    graph: Annotated[tuple[Annotated[tuple[Polynomial, ...], Few], ...], Few] | None = attrs.field(
        default=None, metadata=OPTIONAL
    )
    # The rates of entry e grow faster than g, by this power of the time.
    excess: Annotated[tuple[fmpq, ...], Few] | None = attrs.field(default=None, metadata=OPTIONAL)
    # The cone may be wide in any other frame, so the first steps stay near this one while they narrow it.
    kept: Annotated[int, range(limits.STEPS + 1)] = attrs.field(default=0, metadata=OPTIONAL)

    def serves(self, end: End) -> bool:
        return isinstance(end, WeightedEnd)

    def start(self, walk: Walk) -> Start:
        error, k = self.slope(walk) * unit_square(), self.dimension
        basis = [
            [model if place < k else model + error for model in row[:k]]
            for place, row in enumerate(self._shear(1, walk.degree))
        ]
        return Start(Subspace(self._frame(), basis, is_aligned=True, kept=self.kept), self.origin)

    def slope(self, walk: Walk) -> arb:
        """The allowed solutions are the graph of a matrix that has at most this norm."""
        n, k = len(walk.problem.slots_at(walk.span)), self.dimension
        if k > n or {len(self.scales), len(self._excess), len(self.frame), *map(len, self.frame)} != {n}:
            raise InvalidError("expected a scale, a row and a column of the frame for each entry of Y")
        if self.graph is not None and list(map(len, self.graph)) != [k] * (n - k):
            raise InvalidError(
                "expected a graph with a column for each allowed solution, and a row for each other"
            )
        for growth in (self.growth, *self._excess):
            require_at_most(0, growth, "cone.growth")
        may_scale = self.growth > 0 or walk.end.direction is not None
        require(may_scale or not any(self.scales), "cone.scales", "with no growth, each scale is 0")
        with ctx.workprec(BOUND_PRECISION):
            rates = self._rates(walk)
            allowed, others = range(k), range(k, n)
            decay, rise = _least_rate(-rates, allowed), _least_rate(rates, others)
            require_less(0, decay, "cone.decay")
            require_less(0, rise, "cone.rise")
            leak = _norm(rates, others, allowed)
            gap = decay * rise - leak * _norm(rates, allowed, others)
            require_less(0, gap, "cone.gap")
            return (leak / ((decay * rise).sqrt() + gap.sqrt())).upper()

    def work(self, problem: BoundaryProblem, degree: int, precision: int) -> int:
        nodes = sum(term.coefficient.size for piece in problem.pieces for terms in piece for term in terms)
        cube = len(problem.slots) ** 3
        bounds = limits.work(0, 400 * (nodes + cube), BOUND_PRECISION) + nodes * problem.line_work(
            BOUND_PRECISION
        )
        models = limits.work(cube * degree, 100 * (1 + SHARED) * cube * degree, BOUND_PRECISION)
        return bounds + models + limits.work(0, 10 * cube, precision)

    @property
    def _excess(self) -> Sequence[fmpq]:
        return [fmpq(0)] * len(self.frame) if self.excess is None else self.excess

    def _frame(self) -> acb_mat:
        return acb_mat([[entry.ball() for entry in row] for row in self.frame])

    def _shear(self, sign: int, degree: int) -> Models:
        """[[I, 0], [sign·K, I]]."""
        n = len(self.frame)
        shear = [[acb_poly([int(row == column)]) for column in range(n)] for row in range(n)]
        for row, polynomials in zip(shear[self.dimension :], self.graph or (), strict=False):
            for column, terms in enumerate(polynomials):
                row[column] = folded(acb_poly([sign * term.ball() for term in terms]), degree)
        return shear

    def _rates(self, walk: Walk) -> acb_mat:
        """It holds C, at each time and for each λ of the disc."""
        frame, degree = self._frame(), walk.degree
        rates, parts = acb_mat(len(self.frame), len(self.frame)), self._scaled_system(walk)
        before = [self._shear(-1, degree), as_models([inverse(frame)])]
        after = [as_models([frame]), self._shear(1, degree)]
        for column in zip(*product(after[0], after[1], degree), strict=True):
            channels = {excess for excess, model in zip(self._excess, column, strict=True) if len(model)}
            require(len(channels) <= 1, "cone.channels", "no column of the frame joins unequal growths")
        for scale, part in parts:
            models = reduce(lambda a, b: product(a, b, degree), [*before, part, *after])
            rates += acb_mat([list(map(value_ball, row)) for row in models]) * scale
        return rates

    def _scaled_system(self, walk: Walk) -> list[tuple[acb, Models]]:
        """C before the frame is taken: at each time it is a sum of numbers in these balls times these models."""
        problem, end, n = walk.problem, walk.end, len(self.scales)
        if not isinstance(end, WeightedEnd):
            raise InvalidError("the statement has another kind of end")
        inward = walk.way * (self.origin - walk.corner)
        symbols = {**problem.constants(), "lambda": value_ball(walk.eigenvalue)}
        approach = (
            TowardPoint(problem, walk.side, inward, symbols)
            if end.direction is None
            else AlongRay(problem, walk.side, end.direction, -inward, symbols)
        )
        exponents = list(map(sub, self.scales, end.powers or [fmpq(0)] * n))
        weight = approach.speed.constant(acb(0) if end.weight is None else problem.ball(end.weight))
        roots = [Asymptotic(weight.start, acb(1), nu=arb(-excess / 2)) for excess in self._excess]
        matrix = as_models([acb_mat(n, n)])
        falling: dict[int, Models] = {}  # the factor of each power of 1/t
        for i, row in enumerate(_first_order_rows(walk, approach)):
            for (slot, power, _), entry in row.items():
                j = problem.slots_at(walk.span).index(slot)
                scaling = approach.power(exponents[j] - exponents[i] - self.growth)
                form = entry * approach.speed * scaling * roots[i] * roots[j]
                if fall := _shared_fall(form):
                    falling.setdefault(fall, as_models([acb_mat(n, n)]))[i][j] += (
                        walk.eigenvalue**power * form.ball
                    )
                else:
                    matrix[i][j] += walk.eigenvalue**power * _bounded(form)
            unscaled = approach.power(-self.growth) * roots[i] * roots[i]
            matrix[i][i] += _bounded(weight * approach.speed * unscaled)
            matrix[i][i] -= arb(exponents[i]) * _bounded(approach.rise * unscaled)
        scales = {fall: Asymptotic(weight.start, acb(1), nu=arb(-fall)) for fall in falling}
        return [(acb(1), matrix), *((_bounded(scales[fall]), part) for fall, part in falling.items())]


def _first_order_rows(walk: Walk, approach: Approach) -> list[Row]:
    """The derivative in x of each entry of Y."""
    problem, one = walk.problem, approach.speed.constant(acb(1))
    eigenvalue, orders, rows = value_ball(walk.eigenvalue), problem.orders_at(walk.span), []
    for equation in problem.equations(walk.span):
        row: Row = {}
        for j, k, power, coefficient in equation:
            if k == orders[j]:  # these are divided by, so they take λ as a ball
                _add(row, ((j, k), 0, 0), approach.form(coefficient) * one.constant(eigenvalue**power))
            else:
                for number, summand in enumerate(approach.summands(coefficient)):
                    _add(row, ((j, k), power, number), summand)
        rows.append(row)
    for j, order in enumerate(orders):
        highest = (j, order), 0, 0
        # Row j comes to say that the highest derivative is the sum of its terms.
        require(highest in rows[j], "equation.solvable", f"equation {j + 1} can be solved for its unknown")
        factor = form_of_call("/", rows[j].pop(highest)) * one.constant(acb(-1))
        rows[j] = {key: entry * factor for key, entry in rows[j].items()}
        for row in (row for row in rows if highest in row):
            multiple = row.pop(highest)
            for key, entry in rows[j].items():
                _add(row, key, multiple * entry)
    return [
        rows[j] if k + 1 == orders[j] else {((j, k + 1), 0, 0): one} for j, k in problem.slots_at(walk.span)
    ]


def _add(row: Row, key: Key, entry: Asymptotic) -> None:
    row[key] = row[key] + entry if key in row else entry


def _shared_fall(form: Asymptotic) -> int:
    """The k for which its scale is exactly 1/t^k, or else 0."""
    falls = (k for k in range(1, SHARED + 1) if form.mu.is_zero() and (form.nu + k).is_zero())
    return next(falls, 0) if form.ball.is_finite() else 0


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
    return sum((matrix[i, j].abs_upper() ** 2 for i in rows for j in columns), arb(0)).sqrt().upper()
