"""The solution that decays along a ray (SPEC 8.5)."""

from collections.abc import Sequence
from typing import Annotated

import attrs
from flint import acb_poly, fmpq

from checker.core import limits
from checker.core.expressions.formulas import over
from checker.core.expressions.tree import Expression
from checker.determinant.barrier import Barrier, RayCover, coefficient
from checker.determinant.models import unit_square
from checker.determinant.steps import Step, Vector
from checker.determinant.system import Term
from checker.frozen.columns import ColumnCarrier


class PlainBarrier(Barrier):
    @staticmethod
    def ratio(equation: Sequence[Term], order: int) -> Expression:
        return over(coefficient(equation, order), coefficient(equation, 2))


@attrs.frozen
class Decay(RayCover):
    """From the position `start`, the steps lead inward to the onset. Past the onset no solution oscillates."""

    start: fmpq
    steps: Annotated[tuple[Step, ...], range(1, limits.STEPS + 1)]

    def vector(self, carrier: ColumnCarrier, way: int) -> Vector:
        """Y at the onset. `way` leads inward: it is 1 on the left ray."""
        barrier = PlainBarrier(carrier.problem, int(way != 1), carrier.eigenvalue, self)
        leak, drift = barrier.leak(self.steps[-1].to, self.start, None)
        first = [acb_poly(), acb_poly([1])]
        ((u, derived),) = carrier.carry([first], carrier.legs(self.start, self.steps, way))
        error = leak * unit_square()
        return [u + error, derived - error * drift / 2]
