"""The series of all solutions on one leg, for λ in a ball, with a proved bound on their tails (SPEC 8.12)."""

import math
from itertools import islice
from typing import NamedTuple

from flint import acb, acb_mat, acb_poly, arb

from certify.core.formula.balls import real_ball
from certify.determinant.balls import ball_value, size, unit_box
from certify.determinant.jets import DivisorError, midpoints
from certify.determinant.recurrence import Stencil
from certify.determinant.steps import Leg

ROUNDING = 1 + 2**-20  # a swing is a bound that was rounded to a double
UNDERFLOW = 2.0**-1000


class Fundamental(NamedTuple):
    """Solution c starts with entry c of Y at its unit, and the others at 0."""

    scale: list[arb]
    series: list[tuple[acb_mat, arb]]  # for each unknown, its terms in rows, and its unit
    arrival: list[list[acb]]  # in the units
    tail: arb  # in the units, for each combination whose amounts have moduli of at most 1

    def transfer(self, rows: int) -> acb_mat:
        """Further rows, for conditions, stay as they are."""
        matrix = acb_mat(rows, rows) + 1
        for j, row in enumerate(self.arrival):
            for k, entry in enumerate(row):
                matrix[j, k] = entry + self.tail * unit_box()
        return matrix

    def combined(self, start: acb_mat) -> list[tuple[acb_poly, arb]]:
        """For each unknown an exact polynomial, and how far from it the solution with this Y can be."""
        amounts = [entry / unit for entry, unit in zip(start.entries(), self.scale, strict=True)]
        unknowns, tail = [], self.tail * sum((amount.abs_upper() for amount in amounts), arb(0))
        for terms, unit in self.series:
            series = acb_poly((terms * acb_mat(len(amounts), 1, amounts)).entries())
            unknowns.append((midpoints(series), size(series - midpoints(series)) + tail * unit))
        return unknowns


def fundamental(leg: Leg, eigenvalue: acb) -> Fundamental:
    path, count, scale = leg.coefficients.path, leg.terms(0), list(map(real_ball, leg.scale))
    slots, line, n = path.slots_at(leg.span), path.line(leg.span, leg.start, leg.end), len(scale)
    units = [unit * line[1] ** k for unit, (_, k) in zip(scale, slots, strict=True)]
    starts: list[list[acb_poly]] = [[] for _ in path.orders_at(leg.span)]
    for column, (j, k) in enumerate(slots):
        starts[j].append(acb_poly([0] * column + [units[column] / math.factorial(k)]))
    system = path.step_system(leg.span)
    stencil = Stencil.expand(system, line, acb_poly([eigenvalue]), 0, count, path.constants())
    terms = list(islice(stencil.terms(starts, n), count))
    sums = [sum((term[j][k] for term in terms), acb_poly()) for j, k in slots]
    series = [
        (
            acb_mat([[y[c] for c in range(n)] for y in (*given, *(term[j][0] for term in terms[1:]))]),
            scale[slots.index((j, 0))],
        )
        for j, given in enumerate(starts)
    ]
    reach = real_ball(leg.reach)
    tail = (_rate(leg, eigenvalue) * abs(line[1]) * reach).exp() * reach ** (1 - count) / (reach - 1)
    arrival = [[total[c] / unit for c in range(n)] for total, unit in zip(sums, units, strict=True)]
    return Fundamental(scale, series, arrival, tail.upper())


def _rate(leg: Leg, eigenvalue: acb) -> arb:
    """A bound on |dY/dx|/|Y| in the leg's units, on its larger disc. The plan's own is only a double."""
    near, path = leg.coefficients, leg.coefficients.path
    known = dict(zip(near.trees, zip(near.series, near.swings(leg.radius), strict=True), strict=True))
    units, system = dict(zip(path.slots_at(leg.span), map(real_ball, leg.scale), strict=True)), near.system
    factors = [ball_value(factor, {**path.constants(), "lambda": eigenvalue}) for factor in system.factors]
    rate = arb(0)
    for (j, k), unit in units.items():
        if (j, k + 1) in units:
            rate = rate.max(units[j, k + 1] / unit)
            continue
        pull, floor = arb(0), arb(0)
        for slot, by_factor in system.rows[j].items():
            centre, swing = acb(0), arb(0)
            for (series, moved), factor in zip(map(known.__getitem__, by_factor), factors, strict=False):
                centre += factor * series[0]
                swing += factor.abs_upper() * (float(moved) * ROUNDING + UNDERFLOW)
            if slot in units:
                pull += (centre.abs_upper() + swing) * units[slot]
            else:
                floor = centre.abs_lower() - swing
        if not floor > 0:
            raise DivisorError
        rate = rate.max(pull / (floor * unit))
    return rate
