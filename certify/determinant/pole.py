"""The discs and steps from which the checker finds the LTP constant and the condition number (SPEC 8.17)."""

import math
from collections.abc import Iterator
from itertools import islice, pairwise
from typing import NamedTuple

import attrs
from flint import ctx
from gmpy2 import mpq

from certify.core.formula.balls import real_ball
from certify.core.formula.tree import MINUS_ONE, ONE
from certify.core.numbers import Gaussian, Json, Rational, log2, round_down, text
from certify.core.regions import Disc
from certify.determinant import jets
from certify.determinant.balls import modulus_bits
from certify.determinant.newton import Refinement
from certify.determinant.path import Path
from certify.determinant.plan import Plan
from certify.determinant.shooting import Shooter, Track, sides_json
from certify.determinant.steps import Planner

# By so many bits K is smaller than the separation, and than the distance over which a chart changes.
SEPARATION_BITS, CHART_BITS = 9, 5
SURVEY_BITS, SURVEY_DEPTH = 48, 56
SLOPE_BITS = 20  # the survey's legs are planned for more, but it needs only rough slopes
CONSTANT_BITS = 10  # by which the noise stays below the determinant on K
CONDITION_BITS = (
    46  # by which the disc for the condition number is smaller than K, and its noise smaller again
)
STEP_GROWTH = 5  # the logarithm of the growth within one step
WIDE_DEGREE = 2  # of the models on K; with 1, the folded squares would blur the slope of the determinant
SURVEY_PARTS = 8  # no leg of the survey is longer than one such part of the path
LARGEST_LEGS = 150  # of the survey; beyond it the short steps would cost too much


class Front(NamedTuple):
    """How far one side has come."""

    change: float  # the logarithm of the greatest derivative in λ of a chart on the way
    position: Rational


@attrs.frozen
class Pole:
    refinement: Refinement
    meeting: Rational
    radius: Rational  # of K
    is_mirrored: bool

    @property
    def inner_radius(self) -> Rational:
        """The claimed disc must be no larger."""
        bits = CONDITION_BITS if is_standard(self.refinement.path) else CONSTANT_BITS
        return round_down(self.radius / 2**bits, 1)

    def to_json(self, centre: Gaussian, contour: Json | None) -> Json:
        def sweep(radius: Rational, accuracy: int, degree: int) -> Json:
            path, disc = self.refinement.path, Disc(centre, radius)
            # Every step is charted, even where Newton's shots took no chart, which can lose as much again.
            loss = 2 * self.refinement.loss + self.refinement.spare_bits
            bits = self.refinement.scale - log2(radius) + loss + accuracy
            plan = Plan(
                path, disc, bits, step_growth=STEP_GROWTH, uses_mirror=self.is_mirrored, meets_at=self.meeting
            )
            tracks = [Track([True] * len(route.legs), 0) for route in plan.routes]
            return {"radius": text(radius), "sides": sides_json(plan, tracks, contour, disc, degree)}

        has_condition = is_standard(self.refinement.path)
        return {
            "constant": sweep(self.radius, CONSTANT_BITS, WIDE_DEGREE),
            "condition": sweep(self.inner_radius, CONDITION_BITS, 1) if has_condition else None,
        }


def survey(refinement: Refinement) -> Pole | None:
    path = refinement.path
    if not path.is_real_interval():
        return None
    disc = Disc(refinement.centre, mpq(2) ** math.floor(refinement.scale - SURVEY_DEPTH))
    plan = Plan(path, disc, SURVEY_BITS, uses_mirror=not refinement.spare_bits)
    if (front := _middle(plan) if plan.mirror() else _meeting(plan)) is None:
        return None
    radius = min(refinement.scale - SEPARATION_BITS, -front.change - CHART_BITS) - refinement.spare_bits / 2
    rounded = round_down(mpq(2) ** math.floor(radius), 2)
    return Pole(refinement, front.position, rounded, plan.mirror() is not None)


def _middle(plan: Plan) -> Front | None:
    fronts = islice(_fronts(plan, 0), LARGEST_LEGS // 2)
    return next((front for front in fronts if 2 * front.position == plan.path.last), None)


def _meeting(plan: Plan) -> Front | None:
    """Past the eigenfunction's peak a chart changes ever faster with λ. So the side with the slower one moves on."""
    ways = [_fronts(plan, side) for side in (0, 1)]
    fronts, ahead = [next(way) for way in ways], [next(way) for way in ways]
    for _ in range(LARGEST_LEGS):
        side = int(ahead[1].change < ahead[0].change)
        if not fronts[0].position < ahead[side].position < fronts[1].position:
            return Front(max(fronts).change, (fronts[0].position + fronts[1].position) / 2)
        fronts[side], ahead[side] = ahead[side], next(ways[side])
    return None


def _fronts(plan: Plan, side: int) -> Iterator[Front]:
    shooter, change = Shooter(plan, plan.disc, 1, takes_charts=True), -math.inf
    stops = [mpq(plan.path.last * part, SURVEY_PARTS) for part in range(SURVEY_PARTS + 1)][:: 1 - 2 * side]
    with ctx.workprec(2 * SURVEY_BITS):
        subspace = shooter.conditions.at_end(side)
    planner = Planner(plan.path, plan.disc, subspace.dimension)
    legs = (leg for start, end in pairwise(stops) for leg in planner.legs(start, end, lambda _: plan.bits))
    yield Front(change, stops[0])
    for number, leg in enumerate(legs):
        rough = attrs.evolve(leg, bits=SLOPE_BITS)
        with ctx.workprec(leg.precision):
            scale = list(map(real_ball, leg.scale))
            if number == 0:
                subspace = subspace.aligned(scale)
            subspace = subspace.carried(shooter.transfer(rough, len(subspace.basis)), scale)
            subspace = subspace._replace(basis=[list(map(jets.midpoints, row)) for row in subspace.basis])
            subspace, _ = subspace.charted() or (subspace, None)
            slopes = [
                subspace.volume[1] / subspace.volume[0],
                *(jet[1] for row in subspace.basis for jet in row),
            ]
            change = max(change, max(map(modulus_bits, slopes)) - log2(plan.disc.radius))
        yield Front(change, leg.end)


def is_standard(path: Path) -> bool:
    """Whether the problem is Lu = λu."""
    first, *others = (
        [[t for t in equation if t.power] for equation in piece] for piece in path.problem.pieces
    )
    terms = [term for row in first for term in row]
    return (
        all(other == first for other in others)
        and all(len(row) == 1 for row in first)
        and len({term.unknown for term in terms}) == len(terms)
        and all(term[1:] in ((0, 1, ONE), (0, 1, MINUS_ONE)) for term in terms)
        and not any(term.power for condition in path.problem.conditions for term in condition)
    )
