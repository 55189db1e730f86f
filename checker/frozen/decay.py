"""The solution that decays along a ray (SPEC 8.5)."""

from typing import Annotated

import attrs
from flint import acb_poly, fmpq

from checker.core import limits
from checker.determinant.barrier import Barrier, RayCover
from checker.determinant.models import unit_square
from checker.determinant.steps import Step, Vector
from checker.frozen.columns import ColumnCarrier


@attrs.frozen
class Decay(RayCover):
    """From the position `start`, the steps lead inward to the onset. Past the onset no solution oscillates."""

    start: fmpq
    steps: Annotated[tuple[Step, ...], range(1, limits.STEPS + 1)]

    def vector(self, carrier: ColumnCarrier, way: int) -> Vector:
        """Y at the onset. `way` leads inward: it is 1 on the left ray."""
        barrier = Barrier(carrier.problem, int(way != 1), carrier.eigenvalue, self)
        leak, drift = barrier.leak(self.steps[-1].to, self.start, None)
        first = [acb_poly(), acb_poly([1])]
        ((u, derived),) = carrier.carry([first], carrier.legs(self.start, self.steps, way))
        error = leak * unit_square()
        return [u + error, derived - error * drift / 2]
