"""The steps from both ends to a meeting point, for one disc and one accuracy (SPEC 8.15)."""

import math
from collections.abc import Callable
from functools import cache, cached_property
from itertools import accumulate
from typing import NamedTuple

import attrs
import numpy as np
from flint import acb_poly
from gmpy2 import mpq
from numpy.typing import ArrayLike

from certify.core.errors import NotCertifiedError, TooLargeError
from certify.core.formula.balls import ball, real_ball
from certify.core.formula.tree import power, times
from certify.core.formula.values import evaluate_array
from certify.core.numbers import Rational, dyadic, shown
from certify.core.regions import Disc
from certify.determinant.clearing import Slot
from certify.determinant.cone import Cone, Entry
from certify.determinant.continuum import require_isolated
from certify.determinant.decay import Ray, Stretch, barrier
from certify.determinant.far_field import require_agreement
from certify.determinant.frobenius import FirstStep, first_step
from certify.determinant.holomorphic import greatest_bits, require_room
from certify.determinant.mirror import Mirror
from certify.determinant.path import Path
from certify.determinant.rates import approach
from certify.determinant.steps import GUARD_BITS, WRAPPING, Leg, Planner

MEETING_SAMPLES = 257
LARGEST_DEGREE = 4096
# Of the growth on a larger disc, as the moduli of the rates show it. Waves gain more, and charts take out much.
RISE, CHARTED_RISE = 1.2, 0.5
LEAST_OUTER_BITS = 48  # of a step in a cone, where the next charts damp its error
STRETCHES = np.array(
    [1.125, 1.25, 1.5, 1.75, 2, 2.5, 3, 4, 8, 16, 64, 2**8, 2**12, 2**20]
)  # of the disc, for Cauchy's bound


class Route(NamedTuple):
    """The steps from one end to the meeting point."""

    legs: list[Leg]
    columns: int  # about the dimension of its subspace
    first: FirstStep | None = None  # at a singular end
    ray: Ray | None = None
    stretch: Stretch | None = None
    outer: int = 0  # so many of the legs lead to the onset of a ray or of a cone
    entry: Entry | None = None  # at a weighted end

    @property
    def plain_legs(self) -> list[Leg]:
        """Those that need no chart. In a cone each leg has one."""
        return self.legs[self.outer :] if self.entry else self.legs


@attrs.frozen(slots=False, eq=False)
class Plan:
    """The steps that serve every λ of a disc. Each step's matrix has an error of 2^−bits."""

    path: Path
    disc: Disc
    bits: float
    # If the disc is small, what is done far out on a ray is damped, and may have as few bits as this.
    least_bits: float | None = None
    uses_limits: bool = False  # whether a ray may start from the solution for the limits of its coefficients
    step_growth: float = math.inf  # short steps keep wide balls from widening much further
    uses_mirror: bool = True  # if the problem has one
    meets_at: Rational | None = None  # the meeting point, where one is known to be better than the usual one

    # A cone's start follows λ only roughly. With `uses_limits`, that error of a derivative is damped by so many bits.
    least_damping: float = 0
    is_wide: bool = False  # whether the disc is that of a count

    def mirror(self, disc: Disc | None = None) -> Mirror | None:
        """One that gives the right side from the left, on the plan's disc or on one inside it."""
        mirror = self.path.mirror if self.uses_mirror else None
        return (
            None
            if mirror == "conjugate" and (self.disc.centre.im or (disc or self.disc).centre.im)
            else mirror
        )

    def eigenvalue(self, disc: Disc | None = None) -> acb_poly:
        disc = disc or self.disc
        return acb_poly([ball(disc.centre), real_ball(disc.radius)])

    @cached_property
    def precision(self) -> int:
        """Of all that is done outside the legs."""
        growth = max(route.first.growth if route.first else 0 for route in self.routes)
        return 32 * math.ceil((self.bits + WRAPPING * growth + 2 * GUARD_BITS) / 32)

    @cached_property
    def rays(self) -> dict[int, Ray]:
        centre, radius = complex(self.disc.centre), float(self.disc.radius)
        require_agreement(self.path, centre, radius)
        return {side: Ray(self.path, side, centre, radius, self.is_wide) for side in self.path.plain_rays}

    @cached_property
    def cones(self) -> dict[int, Cone]:
        """The determinant is square only if the ends allow as many solutions as it has rows."""
        path = self.path
        require_isolated(path, complex(self.disc.centre), float(self.disc.radius))
        require_room(path, self.disc)
        sides = (side for side, end in enumerate(path.ends) if end.is_weighted)
        cones = {side: Cone.of(approach(path, side), self.disc, self.uses_limits) for side in sides}
        counts = [cones[side].dimension if side in cones else _solutions(path, side) for side in (0, 1)]
        gained = sum(path.gain(interface, 0) for interface in path.problem.interfaces)
        needed = len(path.slots_at(path.spans[-1])) + len(path.problem.conditions) - gained
        if cones and sum(counts) != needed:
            raise NotCertifiedError(
                f"near {shown(complex(self.disc.centre))} the ends allow {counts[0]} and {counts[1]} solutions, and "
                f"an isolated eigenvalue needs {needed} in all"
            )
        return cones

    @cached_property
    def meeting(self) -> Rational:
        """It leaves each interface to the side whose solutions can cross it most freely."""
        if self.meets_at is not None:
            return self.meets_at
        path, usual = self.path, self._usual_meeting()
        interfaces = path.problem.interfaces

        def restraints(point: Rational) -> int:
            return sum(path.restraints(each, int(each.corner > point)) for each in interfaces)

        beside = [each.corner + mpq(way, 2) for each in interfaces for way in (-1, 1)]
        return min([usual, *beside], key=lambda point: (restraints(point), abs(point - usual)))

    def _usual_meeting(self) -> Rational:
        """For one equation of second order it is in the deepest well of the barrier."""
        path = self.path
        if (
            path.last == 0
            and not self.rays
            and not all(end.is_regular or end.direction is not None for end in path.ends)
        ):
            return mpq(1 if path.ends[0].direction is None else -1)
        if not path.is_second_order or self.mirror():
            return mpq(path.last, 2)
        onsets = {side: ray.position(ray.stretch(1).onset) for side, ray in self.rays.items()}
        low, high = float(onsets.get(0, 0)), float(onsets.get(1, path.last))
        if low == high:  # each ray is weighted
            return mpq(0)
        margin = (high - low) / 8  # a singular end needs a step of its own
        positions = np.linspace(low + margin, high - margin, MEETING_SAMPLES)
        heights = np.full(len(positions), np.inf)
        constants = {name: complex(value) for name, value in path.constants().items()}
        for span in path.spans:
            origin, slope = map(complex, path.line(span, mpq(0), mpq(1)))
            values: dict[str, ArrayLike] = {
                **constants,
                "x": origin + slope * positions,
                "lambda": complex(self.disc.centre),
            }
            here = (evaluate_array(barrier(path, span), values) * (slope / abs(slope)) ** 2).real
            heights = np.where([path.span_at(position) == span for position in positions], here, heights)
        heights = np.nan_to_num(heights, nan=np.inf)
        # The solution is large in all of the deepest well, so take its point that is nearest to the middle.
        wells = np.cumsum(is_wall := heights > max(0, heights.min()))
        inside = positions[(wells == wells[np.argmin(heights)]) & ~is_wall]
        return dyadic(float(inside[np.argmin(np.abs(inside - (low + high) / 2))]), margin / 2).re

    @property
    def meeting_slots(self) -> list[Slot]:
        """At an interface they are those after it, since the left side crosses it."""
        return self.path.slots_at(self.path.span_at(self.meeting))

    @cached_property
    def routes(self) -> list[Route]:
        """Those that a witness has: with a mirror, only the left one."""
        return [self.route(side) for side in ((0,) if self.mirror() else (0, 1))]

    @property
    def damping(self) -> float:
        """In bits, the least by which the error in the derivative of a cone's start shrinks."""
        return min((route.entry.followed for route in self.routes if route.entry), default=math.inf)

    @cached_property
    def route(self) -> Callable[[int], Route]:
        return cache(self._route)

    def _route(self, side: int) -> Route:
        path, end, meeting = self.path, self.path.ends[side], self.meeting
        local = [terms for terms in path.problem.conditions if all(term.side == side for term in terms)]
        columns = self._most_columns(side, _solutions(path, side) - len(local))
        if side in self.cones:
            return self._route_from(self.cones[side])
        planner = Planner(path, self.disc, columns, self.step_growth)
        if (ray := self.rays.get(side)) is None:
            first = first_step(path, side, meeting, self.disc, self.bits) if end.exponents else None
            start = first.end if first else mpq(side * path.last)
            return Route(planner.legs(start, meeting, lambda _: self.bits), columns, first)
        beyond = float(meeting - path.last if side else -meeting)
        stretch = ray.stretch(self.bits, beyond)
        stretch = (
            ray.shortened(stretch, self.bits, self.disc) if self.uses_limits or self.is_wide else stretch
        )
        onset, least = ray.position(stretch.onset), min(self.bits, self.least_bits or self.bits)
        outer = planner.legs(
            ray.position(stretch.start),
            onset,
            lambda position: max(least, self.bits - ray.damping(stretch, position)),
        )
        inner = planner.legs(onset, meeting, lambda _: self.bits)
        return Route([*outer, *inner], columns, None, ray, stretch, len(outer))

    def _route_from(self, cone: Cone) -> Route:
        is_sharp = self.uses_limits or cone.is_wide
        is_damped = not (self.is_wide and cone.is_wide and cone.dimension > 1)
        entry = cone.entry(self.bits, self.meeting, self.least_damping if is_sharp else self.bits, is_damped)
        columns = self._most_columns(cone.near.side, cone.dimension)
        planner = Planner(self.path, self.disc, columns, self.step_growth)
        onset, least = entry.positions[0], min(self.bits, LEAST_OUTER_BITS)
        outer = attrs.evolve(planner, near=cone.near).legs(
            entry.positions[-1], onset, lambda position: max(least, self.bits - entry.damping(position))
        )
        inner = planner.legs(onset, self.meeting, lambda _: self.bits)
        return Route(
            [*outer, *inner], columns, outer=len(outer), entry=entry.along(leg.start for leg in outer)
        )

    def keeps_charting(self, route: Route) -> bool:
        """On a wide disc a cone starts with few digits, and several columns would lose them with no charts."""
        return self.is_wide and route.entry is not None and route.columns > 1

    def _most_columns(self, side: int, first: int) -> int:
        """On the way from this end, where an interface may change their number."""
        way, path = 1 - 2 * side, self.path
        crossed = [each for each in path.problem.interfaces[::way] if way * each.corner < way * self.meeting]
        return max(accumulate((path.gain(interface, side) for interface in crossed), initial=first))

    def growth(self, stretches: ArrayLike = 1, is_frozen: bool = False) -> np.typing.NDArray[np.float64]:
        """In bits, a bound on the determinant's terms if no chart is taken, on each multiple of the disc."""
        radii, total = float(self.disc.radius) * np.atleast_1d(stretches), np.zeros(np.size(stretches))
        is_frozen |= self.path.problem.has_weighted_end or bool(self.path.problem.functions_of_eigenvalue)
        for route in self.routes:
            first = route.first.growth * np.sqrt(stretches) if route.first else 0
            total += route.columns * (first + sum(leg.growths(radii, is_frozen) for leg in route.plain_legs))
        in_conditions = [self._condition_bits(mpq(stretch)) for stretch in np.atleast_1d(stretches).tolist()]
        return np.asarray(total * (2 / len(self.routes)) / math.log(2) + in_conditions)

    @cached_property
    def variation(self) -> float:
        """In bits, about how much more the solutions grow at the rim of the disc than at its centre."""
        return float(np.diff(self.growth([0, 1], is_frozen=True))[0])

    def _condition_bits(self, stretch: Rational) -> float:
        """What the conditions that hold λ add to that."""
        rows = (terms for terms in self.path.problem.all_conditions if any(t.holds_eigenvalue for t in terms))
        weights = ([times(t.coefficient, power("lambda", t.power)) for t in terms] for terms in rows)
        return sum(max(0, greatest_bits(self.path, trees, self.disc, stretch)) for trees in weights)

    def model_degree(self, cancelled: float = 0) -> int:
        """By Cauchy's bound on a larger disc, the terms past this degree are below the errors of the steps.

        Each column needs all the bits. The determinant grows faster, but does not need those that cancel in it.
        """
        reach = min((cone.clearance(STRETCHES) for cone in self.cones.values()), default=math.inf)
        stretches = STRETCHES[reach >= STRETCHES]
        # The checker's own bounds may be so loose on the disc that they hide this rise.
        own, *larger = self.growth([1, *stretches], is_frozen=True)
        rise = (np.array(larger) - own) * (
            CHARTED_RISE if any(map(self.keeps_charting, self.routes)) else RISE
        )
        needs = self.bits + np.array(
            [rise / max(1, *(route.columns for route in self.routes)) / 2, rise - cancelled]
        )
        degree = (needs / np.log2(stretches)).min(axis=1).max()
        if not degree <= LARGEST_DEGREE:
            raise TooLargeError(
                "the region is too large, or too near a singularity of the equation in the eigenvalue"
            )
        return math.ceil(float(degree)) + 2


def _solutions(path: Path, side: int) -> int:
    """How many an end allows before its conditions, unless it is weighted."""
    end = path.ends[side]
    return len(path.slots_at(path.spans[-side])) if end.is_regular else len(end.exponents) or 1
