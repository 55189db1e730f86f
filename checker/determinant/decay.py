"""The solution that decays along a ray (SPEC 8.5)."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated

import attrs
from flint import acb, acb_poly, arb, ctx, fmpq

from checker.core.compare import require, require_less
from checker.core.expressions.formulas import LAMBDA, minus, number, over, power, times, total
from checker.core.expressions.functions import derivative
from checker.core.expressions.tree import Expression
from checker.determinant import sizes
from checker.determinant.asymptotic import far_along
from checker.determinant.balls import in_balls
from checker.determinant.models import unit_square, value_ball
from checker.determinant.steps import Carrier, Step, Vector
from checker.determinant.system import Term
from checker.determinant.vanishing import FarEquation

BOUND_PRECISION = 128  # the bounds on the ray are crude, whatever the precision of the series
REMOTE = (
    2**32
)  # in units of `far`: whether a solution tends to 0 is decided so far out, where forms are sharp


@attrs.frozen
class Decay:
    """From the position `start`, the steps lead inward to the onset. Past the onset no solution oscillates."""

    start: fmpq
    steps: Annotated[tuple[Step, ...], range(1, sizes.STEPS + 1)]
    tilt: fmpq  # tan θ
    far: fmpq  # the distance from the corner at which balls hand over to the asymptotic form
    cells: Annotated[int, range(1, sizes.CELLS + 1)]

    def vector(self, carrier: Carrier, way: int) -> Vector:
        """Y at the onset. `way` leads inward: it is 1 on the left ray."""
        problem = carrier.problem
        corner, span = (0, -1) if way == 1 else (problem.last, problem.last)
        near, out = (way * (corner - position) for position in (self.steps[-1].to, self.start))
        in_order = 0 < near < out <= self.far and self.far > 1
        require(
            in_order, "decay.order", "the onset, the start and the far point follow each other on the ray"
        )
        origin, slope = problem.line(span)
        with ctx.workprec(BOUND_PRECISION):
            ray = _Ray(carrier, origin + corner * slope, -way * slope, problem.equations(span)[0], self.tilt)
            gamma, drift = ray.leak(near, out, self.far, self.cells)
            if (problem.left if way == 1 else problem.right).decays:
                ray.beyond(arb(REMOTE * self.far)).prove_vanishing()
        ((u, derived),) = carrier.carry(
            [[acb_poly(), acb_poly([1])]], carrier.legs(self.start, self.steps, way)
        )
        error = gamma * abs(slope) * unit_square()
        return [u + error, derived - error * drift / 2]


class _Ray:
    """u″ + drift·u′ + … = 0 in x becomes w″ = qw in t, for x = corner + t·direction."""

    def __init__(self, carrier: Carrier, corner: acb, direction: acb, equation: Sequence[Term], tilt: fmpq):
        self.corner, self.direction = corner, direction
        self.symbols = {**carrier.problem.constants(), "lambda": value_ball(carrier.eigenvalue)}
        self.weight = acb(1, arb(tilt)) * direction * direction / arb(1 + tilt * tilt)
        a0, a1, a2 = (_coefficient(equation, k) for k in range(3))
        self.drift, self.potential = over(a1, a2), over(a0, a2)
        quarter, half = number(fmpq(1, 4)), number(fmpq(1, 2))
        self.barrier = minus(
            total(times(quarter, self.drift, self.drift), times(half, derivative(self.drift))), self.potential
        )

    def leak(self, near: fmpq, out: fmpq, far: fmpq, cells: int) -> tuple[arb, acb]:
        """A bound on the error in u at the onset, for a unit slope in t at the start; and the drift there."""
        exponent, lowest = arb(0), self._far_rate(far)
        for low, high in _geometric(out, far, cells):
            lowest = lowest.min(self._rate(low.union(high)))
        for low, high in _geometric(near, out, cells):
            rate, drift = self._rate(low.union(high)), self._at(self.drift, low.union(high))
            exponent += (high - low) * ((self.direction * drift).real / 2 - rate)
            lowest = lowest.min(rate)
        return exponent.upper().exp() / lowest, self._at(self.drift, arb(near))

    def beyond(self, start: arb) -> FarEquation:
        form = far_along(self.corner, self.direction, start, self.symbols)
        q = form(self.barrier)
        return FarEquation(form, self.direction, self.drift, self.potential, q * q.constant(self.weight))

    def _at(self, formula: Expression, t: arb) -> acb:
        return in_balls({**self.symbols, "x": self.corner + self.direction * t})(formula)

    def _rate(self, t: arb) -> arb:
        square = (self.weight * self._at(self.barrier, t)).real
        require_less(0, square, "decay.barrier")
        return square.lower().sqrt()

    def _far_rate(self, far: fmpq) -> arb:
        q = far_along(self.corner, self.direction, arb(far), self.symbols)(self.barrier)
        square = (self.weight * q.ball).real.lower() * (q.least_scale() or arb(0))
        require_less(0, square, "decay.far")
        return square.sqrt()


def _coefficient(equation: Sequence[Term], order: int) -> Expression:
    return total(*(times(t.coefficient, power(LAMBDA, t.power)) for t in equation if t.derivative == order))


def _geometric(low: fmpq, high: fmpq, cells: int) -> list[tuple[arb, arb]]:
    growth = arb(high / low).log() / cells
    return list(pairwise(low * (k * growth).exp() for k in range(cells + 1)))
