"""Solutions from both ends, their determinant, and the witness that lets the checker repeat them (SPEC 8.6)."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import attrs
import numpy as np
from flint import acb_poly, arb, ctx
from gmpy2 import mpq
from numpy.typing import ArrayLike

from certify.core.formula.balls import ball, real_ball
from certify.core.formula.tree import Tree, is_polynomial
from certify.core.formula.values import evaluate_array
from certify.core.numbers import Json, Rational, dyadic, round_down, text
from certify.core.regions import Disc
from certify.determinant import jets
from certify.determinant.balls import ball_value, modulus_bits, radius_bits, size, taylor, unit_box
from certify.determinant.boundary import EndTerm
from certify.determinant.clearing import System
from certify.determinant.decay import Ray, Stretch, barrier
from certify.determinant.far_field import require_agreement
from certify.determinant.path import Leg, Path, Planner
from certify.determinant.recurrence import Series, Stencil

Vector = list[acb_poly]
Datum = tuple[int, int, int]  # a side, an unknown and a derivative

MEETING_SAMPLES = 257
SPARE_TERMS = 24  # of a coefficient that is no polynomial, beyond twice what Cauchy's bound needs


class Route(NamedTuple):
    """The steps from one end to the meeting point. On a ray, the first of them lead to the onset."""

    legs: list[Leg]
    ray: Ray | None = None
    stretch: Stretch | None = None
    outer: int = 0


@attrs.frozen(slots=False, eq=False)
class Plan:
    """The steps that serve every λ of a disc, at one precision."""

    path: Path
    disc: Disc
    bits: int
    decay_bits: float  # how little the cut of a ray may move the solution

    def eigenvalue(self, disc: Disc | None = None) -> acb_poly:
        disc = disc or self.disc
        return acb_poly([ball(disc.centre), real_ball(disc.radius)])

    @cached_property
    def rays(self) -> dict[int, Ray]:
        centre, radius = complex(self.disc.centre), float(self.disc.radius)
        require_agreement(self.path, centre, radius)
        sides = (side for side, end in enumerate(self.path.ends) if end.direction is not None)
        return {side: Ray(self.path, side, centre, radius) for side in sides}

    @cached_property
    def meeting(self) -> Rational:
        """The middle of a finite path. Between rays it is where the barrier is lowest, and the solution large."""
        path = self.path
        if not self.rays:
            return mpq(path.last, 2)
        onsets = {side: ray.position(ray.stretch(1).onset) for side, ray in self.rays.items()}
        low, high = float(onsets.get(0, 0)), float(onsets.get(1, path.last))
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
        return dyadic(float(positions[np.argmin(np.nan_to_num(heights, nan=np.inf))]), margin / 2).re

    @cached_property
    def routes(self) -> list[Route]:
        planner, routes = Planner(self.path, self.eigenvalue(), self.bits, self.path.system), []
        for side, end in enumerate(self.path.ends):
            if (ray := self.rays.get(side)) is None:
                routes.append(
                    Route(planner.legs(mpq(side * self.path.last), self.meeting, bool(end.exponents)))
                )
                continue
            stretch = ray.stretch(
                self.decay_bits, float(self.meeting - self.path.last if side else -self.meeting)
            )
            onset = ray.position(stretch.onset)
            outer = planner.legs(ray.position(stretch.start), onset)
            routes.append(Route([*outer, *planner.legs(onset, self.meeting)], ray, stretch, len(outer)))
        return routes

    def growth(self, radius: Rational | None = None) -> float:
        """In bits: how the radii of balls grow along both routes, for the disc of this radius."""
        if radius is None:
            return sum(leg.growth for route in self.routes for leg in route.legs) / math.log(2)
        planner = Planner(
            self.path, self.eigenvalue(Disc(self.disc.centre, radius)), self.bits, self.path.system
        )
        sides = zip(self.routes, self.path.ends, strict=True)
        return sum(planner.growth(route.legs, bool(end.exponents)) for route, end in sides) / math.log(2)


@attrs.frozen(eq=False)
class Shot:
    plan: Plan
    matrix: list[list[acb_poly]]
    columns: list[Datum]
    determinant: acb_poly
    terms: list[list[int]]  # for each leg of each route
    outer_loss: float  # the bits that are lost before an onset

    def to_json(self, contour: Json | None, disc: Disc, degree: int) -> Json:
        """For a disc that the plan serves."""
        plan, sides = self.plan, []
        for route, terms, end in zip(plan.routes, self.terms, plan.path.ends, strict=True):
            steps = list(map(step_json, route.legs, terms))
            decay = None
            if route.ray and route.stretch:
                far, cells = route.ray.cover(route.stretch, plan.decay_bits)
                decay = {"start": text(route.legs[0].start), "steps": steps[: route.outer]}
                decay |= {"tilt": text(route.stretch.tilt), "far": text(far), "cells": cells}  # type: ignore[dict-item]
            reach = text(exponent_reach(plan.path, end.exponents, disc)) if end.exponents else None
            sides.append({"decay": decay, "reach": reach, "steps": steps[route.outer :]})
        return {
            "contour": contour,
            "left": sides[0],
            "right": sides[1],
            "degree": degree,
            "precision": plan.bits,
        }


def step_json(leg: Leg, terms: int) -> list[object]:
    return [text(leg.end), terms, str(leg.reach)]


@attrs.frozen
class Shooter:
    """It carries jets of this degree, at the current precision."""

    path: Path
    eigenvalue: acb_poly
    degree: int
    bits: float

    def stencil(self, system: System, leg: Leg, is_singular: bool = False) -> Stencil:
        line, terms = self.path.line(*leg[:3]), 2 * leg.least_terms + SPARE_TERMS
        return Stencil.expand(
            system, line, self.eigenvalue, self.degree, terms, self.path.constants(), is_singular
        )

    def advance(
        self, stencil: Stencil, leg: Leg, vector: Vector, keep: bool = False
    ) -> tuple[Vector, Series]:
        length, entries = self.path.line(*leg[:3])[1], iter(vector)
        starts = [[next(entries) * (length**k / math.factorial(k)) for k in range(n)] for n in stencil.orders]
        series = stencil.solve(starts, self.bits, leg.least_terms, keep=keep)
        return self._in_x(stencil, leg, series), series

    def leave_singular_end(self, leg: Leg, exponent: Tree, keep: bool = False) -> tuple[Vector, Series]:
        stencil = self.stencil(self.path.system(leg.span), leg, is_singular=True)
        centre, radius = self.eigenvalue[0], self.eigenvalue[1]
        rho = taylor(exponent, "lambda", centre, radius, self.degree + 2, self.path.constants())
        series = stencil.solve(
            [[acb_poly([1])]], self.bits, leg.least_terms, jets.cut(rho, self.degree), keep
        )
        return self._in_x(stencil, leg, series), series

    def _in_x(self, stencil: Stencil, leg: Leg, series: Series) -> Vector:
        length, derivatives = self.path.line(*leg[:3])[1], (k for n in stencil.orders for k in range(n))
        return [value * length**-k for value, k in zip(series.values, derivatives, strict=True)]

    def weight(self, condition: Sequence[EndTerm], datum: Datum) -> acb_poly:
        terms = (term for term in condition if term[:3] == datum)
        parts = (
            self.eigenvalue**term.power * ball_value(term.coefficient, self.path.constants())
            for term in terms
        )
        return jets.cut(sum(parts, acb_poly()), self.degree)


def shoot(plan: Plan, degree: int, disc: Disc | None = None, kind: type[Shooter] = Shooter) -> Shot:
    """On the plan's disc, or on one inside it."""
    path, (zeros, conditions) = plan.path, _plain_zeros(plan.path)
    columns: list[Datum] = []
    arrivals: list[Vector] = []
    terms, outer_loss = [], 0.0
    with ctx.workprec(plan.bits):
        shooter = kind(path, plan.eigenvalue(disc), degree, plan.bits)
        for side, (route, end) in enumerate(zip(plan.routes, path.ends, strict=True)):
            data = [(side, *slot) for slot in path.slots if (side, *slot) not in zeros]
            vectors = [[acb_poly([int(slot == datum[1:])]) for slot in path.slots] for datum in data]
            vectors, counts = vectors[1:] if route.ray else vectors, []
            for number, leg in enumerate(route.legs, 1):
                if number == 1 and end.exponents:
                    results = [shooter.leave_singular_end(leg, exponent) for exponent in end.exponents]
                else:
                    stencil = shooter.stencil(path.system(leg.span), leg)
                    results = [shooter.advance(stencil, leg, vector) for vector in vectors]
                vectors = [vector for vector, _ in results]
                counts.append(max((series.terms for _, series in results), default=1))
                if number == route.outer:
                    u, derived = vectors[0]
                    outer_loss = max(outer_loss, plan.bits + radius_bits(u[0]) - modulus_bits(u[0]))
                    vectors = [[jets.blurred(u, size(u) * arb(2) ** -math.ceil(plan.decay_bits)), derived]]
            arrivals += [[-entry for entry in vector] if side else vector for vector in vectors]
            columns += data if end.is_regular else [(side, -1, -1)] * len(vectors)
            terms.append(counts)
        matrix = [list(row) for row in zip(*arrivals, strict=True)]
        matrix += [[shooter.weight(condition, datum) for datum in columns] for condition in conditions]
        return Shot(plan, matrix, columns, jets.determinant(matrix, degree), terms, outer_loss)


def _plain_zeros(path: Path) -> tuple[set[Datum], list[Sequence[EndTerm]]]:
    """The entries that a condition sets to 0, and the other conditions."""
    zeros: set[Datum] = set()
    others: list[Sequence[EndTerm]] = []
    for condition in path.problem.conditions:
        first = condition[0]
        is_plain = len(condition) == 1 and not first.power and first[:3] not in zeros
        if is_plain and ball_value(first.coefficient, path.constants()).abs_lower() > 0:
            zeros.add(first[:3])
        else:
            others.append(condition)
    return zeros, others


def exponent_reach(path: Path, exponents: Sequence[Tree], disc: Disc) -> Rational:
    """So many radii from the centre of the disc, the exponents are still analytic."""
    analytic = [exponent for exponent in exponents if not is_polynomial(exponent, "lambda")]
    distance = max(2 * disc.radius, abs(disc.centre.re) + abs(disc.centre.im))
    while analytic and distance > 1.25 * disc.radius:
        values = {**path.constants(), "lambda": ball(disc.centre) + unit_box() * real_ball(distance)}
        if all(ball_value(exponent, values).is_finite() for exponent in analytic):
            return round_down(distance / disc.radius, 2)
        distance *= mpq(3, 4)
    return mpq(9, 8)
