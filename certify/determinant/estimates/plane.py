"""What to sweep for each request, if λ stands inside a function, and what to say when the sweep falls short."""

import math
from contextlib import suppress
from functools import cached_property

import attrs

from certify.core.errors import NotCertifiedError
from certify.core.estimates import GROUP_ERRORS, Seed
from certify.core.numbers import shown
from certify.core.options import option
from certify.core.order import FALLING_REAL_PART, MODULUS, Order
from certify.core.regions import Shape, approx_circumcircle
from certify.core.search import SPARE, Candidate, Key
from certify.determinant.boundary import BoundaryProblem
from certify.determinant.estimates.delays import rightmost_bound
from certify.determinant.estimates.obstacles import RIM
from certify.determinant.estimates.sweep import SMALLEST, Sweep
from certify.determinant.estimates.window import BlockedError, TooWideError, Windows

NEAR_SHARE = 0.25  # of the modulus of a point: the size of the first square about it
REGION_MARGIN = 0.05  # of its radius: the search goes so far past a region


@attrs.define(slots=False)
class Plane:
    boundary: BoundaryProblem
    order: Order
    shortfall: str | None = None  # why `first` gave too few

    @cached_property
    def _windows(self) -> Windows:
        return Windows(self.boundary)

    def first(self, count: int) -> list[Seed]:
        def reach(roots: list[Candidate]) -> float:
            return self.order.key(roots[count + SPARE - 1].value) if len(roots) >= count + SPARE else math.inf

        sweep = self._ordered_sweep()
        sweep.run(1, reach)
        self.shortfall = sweep.cause or "the search found no more eigenvalues"
        if seeds := sweep.seeds(self.order):
            return seeds
        raise self._no_first(self.shortfall)

    def nearest(self, z: complex) -> Seed:
        self._windows.obstacles.require_off(z)
        half = NEAR_SHARE * abs(z) or 1

        def reach(roots: list[Candidate]) -> float:
            """Past the nearest one, by enough to know its separation roughly."""
            if not roots:
                return math.inf
            gaps = [abs(root.value - roots[0].value) for root in roots]
            apart = [gap for gap in gaps if gap > 2 * GROUP_ERRORS * roots[0].error]
            return abs(roots[0].value - z) + min([max(half, abs(roots[0].value) * NEAR_SHARE), *apart])

        sweep = Sweep(self._windows, lambda value: abs(value - z), z, float, skips_slivers=True)
        with suppress(TooWideError):  # so small a disc about a root shows only rounding
            try:
                self._windows.mesher(z, SMALLEST * half)
            except BlockedError as error:
                raise NotCertifiedError(f"at {shown(z)} {error}") from None
        sweep.run(half, reach)
        if seeds := sweep.seeds(self.order):
            return min(seeds, key=lambda seed: abs(seed.value - z))
        raise NotCertifiedError(f"no eigenvalue was found near {shown(z)}: {sweep.cause}")

    def within(self, region: Shape, outside: Key) -> list[Seed]:
        """The key says how far a point lies outside the region."""
        self._windows.obstacles.require_outside(region)
        centre, radius = approx_circumcircle(region)
        sweep = Sweep(
            self._windows, outside, centre, lambda far: _key_beyond(far, radius), skips_slivers=True
        )
        sweep.run(1.25 * radius, lambda _: REGION_MARGIN * radius)
        if sweep.front <= 0:
            raise NotCertifiedError(f"the eigenvalues in the region could not all be located: {sweep.cause}")
        return sweep.seeds(self.order)

    def _ordered_sweep(self) -> Sweep:
        if self.order == MODULUS:
            if obstacle := self._windows.obstacles.within(0 * RIM):
                raise self._no_first(f"0 lies on {obstacle}")
            return Sweep(self._windows, abs, 0, float, skips_slivers=False)
        rightmost = rightmost_bound(self.boundary)
        if rightmost is None or self.order != FALLING_REAL_PART:
            advice = "" if rightmost is None else ". The order largest-real gives the rightmost roots"
            raise self._no_first(
                f"the eigenvalue stands inside a function or a denominator, and no bound shows where to start{advice}"
            )
        return Sweep(self._windows, self.order.key, 0, lambda far: -rightmost(far), skips_slivers=False)

    def _no_first(self, cause: str) -> NotCertifiedError:
        return NotCertifiedError(
            f"no first eigenvalue by {self.order} was found: {cause}. Give a point with {option('near')}, "
            "ask for those in a region with `count`, or try another order"
        )


def _key_beyond(distance: float, radius: float) -> float:
    """The key of a rectangle measures along the axes."""
    return (distance - radius) / math.sqrt(2) if distance > radius else -math.inf
