"""Carry the subspaces of both ends to their meeting, and write the witness that repeats it (SPEC 8.14 and 8.15)."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import attrs
from flint import acb_mat, acb_poly, arb, ctx

from certify.core.formula.balls import real_ball
from certify.core.numbers import Json, text
from certify.core.regions import Disc
from certify.determinant import jets
from certify.determinant.balls import size, unit_box
from certify.determinant.conditions import Conditions
from certify.determinant.holomorphic import cauchy_reach
from certify.determinant.jets import Jets
from certify.determinant.path import Path
from certify.determinant.plan import Plan, Route
from certify.determinant.recurrence import Stencil
from certify.determinant.steps import Leg
from certify.determinant.subspace import Subspace

CONE_CHART_BITS = 1  # the start's error may be large at first, and no pole lies in a cone


class Track(NamedTuple):
    """What a witness must know of one side, beyond the plan."""

    charts: Sequence[bool]  # for each leg
    first_terms: int  # of the series at a singular end


@attrs.frozen(eq=False)
class Shot:
    plan: Plan
    matrix: Jets
    determinant: acb_poly  # as the checker has it, in the charts
    volume: acb_poly  # times this it has no poles, and does not depend on the charts
    tracks: Sequence[Track]


def sides_json(plan: Plan, tracks: Sequence[Track], contour: Json | None, disc: Disc, degree: int) -> Json:
    """For a disc that the plan serves."""
    sides = []
    for route, track in zip(plan.routes, tracks, strict=True):
        steps = [leg.to_json(disc, chart) for leg, chart in zip(route.legs, track.charts, strict=True)]
        end: Json = {"kind": "regular"}
        if route.first:
            end = route.first.to_json(track.first_terms, disc)
        elif route.ray and route.stretch:
            end = route.ray.to_json(route.stretch, disc, plan.precision) | {"steps": steps[: route.outer]}
            steps = steps[route.outer :]
        elif route.entry:
            end = route.entry.to_json(disc)
        sides.append({"end": end, "steps": steps})
    functions = plan.path.problem.functions_in_conditions
    reach = {"reach": text(cauchy_reach(plan.path, functions, disc, degree)[0])} if functions else {}
    return {
        "contour": contour,
        "left": sides[0],
        "right": None if plan.mirror() else sides[1],
        "mirror": plan.mirror(),
        "degree": degree,
        "precision": plan.precision,
        **reach,
    }


@attrs.frozen(slots=False)
class Shooter:
    """It carries jets of this degree, on the plan's disc or on one inside it."""

    plan: Plan
    disc: Disc
    degree: int
    takes_charts: bool

    @property
    def path(self) -> Path:
        return self.plan.path

    @cached_property
    def conditions(self) -> Conditions:
        return Conditions(self.path, self.disc, self.degree)

    def arrival(self, side: int) -> tuple[Subspace, Track]:
        route, charts = self.plan.route(side), []
        subspace, first_terms = self.start(side)
        for number, leg in enumerate(route.legs):
            subspace = self.conditions.crossed(subspace, leg.start, side)
            with ctx.workprec(leg.precision):
                scale = list(map(real_ball, leg.scale))
                if (number == 0 and not route.entry) or self.path.interface_at(leg.start):
                    subspace = subspace.aligned(scale)
                subspace = subspace.carried(self.transfer(leg, len(subspace.basis)), scale)
                if (route.entry and number < route.outer) or self.plan.keeps_charting(route):
                    subspace, is_charted = _in_cone(subspace)
                    charts.append(is_charted)
                    continue
                # One solution needs a chart only to shed the errors in its size that come from far out on a ray.
                is_wanted = subspace.dimension > 1 or (route.outer and number == route.outer)
                charted = subspace.charted() if self.takes_charts and is_wanted else None
                subspace = charted[0] if charted else subspace
                charts.append(charted is not None)
                if number < route.outer and self.takes_charts:
                    subspace = subspace.with_exact_size()
                if number + 1 == route.outer:
                    subspace = self._at_onset(subspace)
        if side == 0:
            subspace = self.conditions.crossed(subspace, self.plan.meeting, side)
        return subspace, Track(charts, first_terms)

    def start(self, side: int) -> tuple[Subspace, int]:
        """With the number of terms at a singular end."""
        route, eigenvalue = self.plan.route(side), self.plan.eigenvalue(self.disc)
        if route.first:
            solutions = route.first.solve(eigenvalue, self.degree, self.plan.bits)
            entries = [list(row) for row in zip(*(series.values for series in solutions), strict=True)]
            return Subspace.of(entries, self.degree), max(len(series.coefficients) for series in solutions)
        if route.entry:
            return route.entry.subspace(self.disc, self.degree), 0
        if route.ray and route.stretch:
            return Subspace.of(
                route.ray.first_solution(route.stretch, eigenvalue, self.degree), self.degree
            ), 0
        return self.conditions.at_end(side), 0

    def stencil(self, leg: Leg) -> Stencil:
        path, line = self.path, self.path.line(leg.span, leg.start, leg.end)
        eigenvalue, terms = self.plan.eigenvalue(self.disc), leg.terms(self.degree)
        return Stencil.expand(
            path.step_system(leg.span),
            line,
            eigenvalue,
            self.degree,
            terms,
            path.constants(),
            is_trimmed=True,
        )

    def transfer(self, leg: Leg, rows: int) -> list[acb_mat]:
        """The coefficients in ζ of the leg's matrix in its units. The rows of conditions stay as they are."""
        slots, length = self.path.slots_at(leg.span), self.path.line(leg.span, leg.start, leg.end)[1]
        n, units = (
            len(slots),
            [real_ball(unit) * length**k for unit, (_, k) in zip(leg.scale, slots, strict=True)],
        )
        starts: list[list[acb_poly]] = [[] for _ in self.path.orders_at(leg.span)]
        for column, (j, k) in enumerate(slots):
            starts[j].append(acb_poly([0] * column + [units[column] / math.factorial(k)]))
        sums = [acb_poly()] * n
        for term in islice(self.stencil(leg).terms(starts, n), leg.terms(self.degree)):
            sums = [total + term[j][k] for total, (j, k) in zip(sums, slots, strict=True)]
        matrices = [acb_mat(rows, rows) for _ in range(self.degree + 1)]
        error = unit_box() * arb(2) ** -math.floor(leg.bits)
        for row, (total, unit) in enumerate(zip(sums, units, strict=True)):
            for place in range(n * (self.degree + 1)):
                matrices[place // n][row, place % n] = total[place] / unit + (error if place < n else 0)
        for row in range(n, rows):
            matrices[0][row, row] = 1
        return matrices

    def _at_onset(self, subspace: Subspace) -> Subspace:
        """The start on a ray is not quite the decaying solution, and its length should not bend the determinant."""
        [[along], [across]] = subspace.basis
        leak = size(along) * arb(2) ** -math.ceil(self.plan.bits)
        subspace = subspace._replace(basis=[[along], [jets.blurred(across, leak)]])
        if not self.takes_charts:
            return subspace
        return subspace._replace(volume=jets.midpoints(jets.inverse(along * (1 / along[0]), self.degree)))


def _in_cone(subspace: Subspace) -> tuple[Subspace, bool]:
    """Only a chart sheds the error of the start. What it takes out has no zero, and would only bend the determinant."""
    charted = subspace.charted(CONE_CHART_BITS)
    return (charted[0]._replace(volume=subspace.volume), True) if charted else (subspace, False)


def shoot(plan: Plan, degree: int, disc: Disc | None = None, takes_charts: bool = True) -> Shot:
    shooter, slots = Shooter(plan, disc or plan.disc, degree, takes_charts), plan.meeting_slots
    with ctx.workprec(plan.precision):
        mirror = plan.mirror(disc)
        arrivals = [shooter.arrival(side) for side in ((0,) if mirror else (0, 1))]
        left = arrivals[0][0]
        right = left.reflected([k for _, k in slots], mirror == "conjugate") if mirror else arrivals[1][0]
        matrix = matching_matrix(left, right, len(slots))
        volume = (left.volume * right.volume).truncate(degree + 1)
        return Shot(plan, matrix, jets.determinant(matrix, degree), volume, [track for _, track in arrivals])


def matching_matrix(left: Subspace, right: Subspace, n: int) -> Jets:
    """Y has n entries."""
    first, second = left.entries(), right.entries()
    matrix = [[*a, *(-jet for jet in b)] for a, b in zip(first[:n], second[:n], strict=True)]
    for number in sorted({*left.conditions, *right.conditions}):
        matrix.append([*_row_of(left, first, number), *_row_of(right, second, number)])
    return matrix


def _row_of(subspace: Subspace, entries: Jets, condition: int) -> list[acb_poly]:
    if condition not in subspace.conditions:
        return [acb_poly()] * subspace.dimension
    return entries[subspace.conditions.index(condition) - len(subspace.conditions)]


def uncharted(plan: Plan, degree: int) -> list[Track]:
    """For a wide disc, where the columns stay as they are, but for the charts that the start of a cone needs."""

    def track(side: int, route: Route) -> Track:
        with ctx.workprec(plan.precision):
            terms = Shooter(plan, plan.disc, degree, False).start(side)[1] if route.first else 0
        plain = 0 if plan.keeps_charting(route) else len(route.plain_legs)
        return Track([True] * (len(route.legs) - plain) + [False] * plain, terms)

    return [track(side, route) for side, route in enumerate(plan.routes)]
