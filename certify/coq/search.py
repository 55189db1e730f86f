"""Find numbers with which the check of formal/Shooting.v says true, by rehearsing it."""

import math
from functools import cache, reduce
from typing import NamedTuple

import attrs
from gmpy2 import mpq

from certify.coq.balls import NOTHING, Ball
from certify.coq.rays import Ray, find_ray
from certify.coq.scope import Covered, IntervalProblem, LineProblem
from certify.coq.series import WIDTH, SearchDisc, System, expand
from certify.core.errors import NotCertifiedError
from certify.core.formula.tree import MINUS_ONE
from certify.core.numbers import Gaussian, Rational, log2
from certify.core.regions import Disc

MOST_REHEARSALS = 24
FEWEST_BITS = 64
SPARE_BITS = 16
MARGIN = 40  # by which the slope must outweigh each other part of the last entry; Coq asks 8 of their sum

Condition = list[tuple[Ball, int, Rational]]  # a coefficient, a derivative and a point for each term
Row = list[Ball]  # for one solution: each condition, and then each component at the origin


@attrs.frozen
class Witness:
    """The fields of the record in formal/Shooting.v, and the left and right rays of a potential."""

    system: System
    precision: int
    terms: int
    degree: int
    starts: list[int]
    rotation: int
    nonzero: int
    rays: tuple[Ray, ...]


class Elimination(NamedTuple):
    rotation: int
    starts: list[int]
    safety: float  # the least number of bits by which a pivot stays away from 0
    last: Ball
    at_origin: list[Ball]


def find_witness(problem: Covered, claim: Disc) -> Witness:
    """Each rehearsal that fails shows what to raise, or gives a step of Newton's method."""
    unit = min(problem.kinetic, mpq(1)) if isinstance(problem, LineProblem) else mpq(1)
    bits = max(FEWEST_BITS - int(log2(unit)), SPARE_BITS - int(log2(claim.radius)))
    guess, more_precision, more_barrier = claim.centre, 0, 0
    for _ in range(MOST_REHEARSALS):
        disc = SearchDisc.about(guess, bits)
        if isinstance(problem, LineProblem):
            rays = tuple(
                find_ray(problem, side, guess, bits + 2 * SPARE_BITS + more_barrier) for side in (-1, 1)
            )
            system = _line_system(problem, disc, *rays)
        else:
            rays, system = (), _interval_system(problem, disc)
        precision = system.growth + bits + 2 * SPARE_BITS + more_precision
        degree = precision // (bits - SPARE_BITS)
        conditions = _conditions(problem, disc, precision, rays)
        terms, rows, smooth_rows = _rehearse(system, conditions, precision, degree)
        tries = (_eliminate(rows, rotation, precision, degree) for rotation in range(system.order))
        best = max(tries, key=lambda each: each.safety)
        centre, slope = best.last.centre, best.last.centre.size(1)
        nonzero = max(range(system.order), key=lambda k: _safety(best.at_origin[k]))
        if lack := _lack(_eliminate(smooth_rows, best.rotation, precision, degree).last.radius, slope):
            more_precision += max(lack, more_precision)
        elif lack := _lack(best.last.radius, slope):
            more_barrier += max(lack, more_barrier // 2)
        elif _lack(centre.size(0), slope):
            step = centre.coefficient(0) * centre.coefficient(1).inverse() * Gaussian(mpq(WIDTH, 2**bits))
            guess = disc.centre + -step + Gaussian(1, 1) * Gaussian(mpq(1, 2 ** (bits + 1)))  # to the nearest
            if _clearance(guess, claim, 2 * claim.radius + mpq(WIDTH, 2**bits)) < 0:
                break
        elif (
            _lack(centre.norm(2), slope)
            or _safety(best.at_origin[nonzero]) < 2
            or _clearance(disc.centre, claim, claim.radius - mpq(WIDTH, 2**bits)) < 0
        ):
            bits += 2 * SPARE_BITS
        else:
            return Witness(system, precision, terms, degree, best.starts, best.rotation, nonzero, rays)
    raise NotCertifiedError("the search found no numbers with which Coq's check would pass")


def _lack(error: int, slope: int) -> int:
    """The bits by which an error must shrink, with some to spare."""
    if MARGIN * error < slope:
        return 0
    return (MARGIN * error).bit_length() - slope.bit_length() + SPARE_BITS


def _safety(ball: Ball) -> float:
    return math.log2(ball.centre.size(0) + 1) - math.log2(ball.centre.norm(1) + ball.radius + 1)


def _clearance(point: Gaussian, claim: Disc, radius: Rational) -> Rational:
    """It is negative if the point lies further than this from the claim's centre."""
    offset = point + -claim.centre
    return radius**2 - offset.re**2 - offset.im**2


def _line_system(problem: LineProblem, disc: SearchDisc, left: Ray, right: Ray) -> System:
    excess = problem.potential | {(0, 1): MINUS_ONE}
    q = {powers: value * Gaussian(1 / problem.kinetic) for powers, value in excess.items()}
    low, high = min(-left.far, right.onset), max(right.far, -left.onset)
    return System((q, {}), disc, (low + high) / 2, (high - low) / 2)


def _interval_system(problem: IntervalProblem, disc: SearchDisc) -> System:
    factor, (low, high) = -problem.inverse_of_leading, problem.ends
    solved = tuple({powers: factor * a for powers, a in each.items()} for each in problem.coefficients[:-1])
    return System(solved, disc, (low + high) / 2, (high - low) / 2)


def _conditions(problem: Covered, disc: SearchDisc, precision: int, rays: tuple[Ray, ...]) -> list[Condition]:
    if isinstance(problem, LineProblem):
        return [
            [(Ball.whole(1), 0, side * ray.far), (Ball.whole(0, ray.roughness), 1, side * ray.onset)]
            for side, ray in zip((-1, 1), rays, strict=True)
        ]
    conditions = []
    for terms in problem.conditions:
        condition = []
        for coefficient, derivative, point in terms:
            (ball,), denominator = expand(coefficient, disc, mpq(1))
            condition.append((ball.scaled(2**precision, denominator, max(coefficient)[1]), derivative, point))
        conditions.append(condition)
    return conditions


def _rehearse(
    system: System, conditions: list[Condition], precision: int, degree: int
) -> tuple[int, list[Row], list[Row]]:
    """The number of terms, the rows, and the rows as they would be if no coefficient were rough."""
    solutions = [system.taylor(start, precision, degree) for start in range(system.order)]

    @cache
    def value(start: int, k: int, point: Rational) -> Ball:
        columns, tail = solutions[start]
        return Ball.whole(system.weights[k]).times(system.summed(columns[k], tail, point, degree))

    def row(start: int, listed: list[Condition]) -> Row:
        at_origin = [[(Ball.whole(1), k, system.origin)] for k in range(system.order)]
        return [
            reduce(Ball.plus, (c.times(value(start, k, point)) for c, k, point in condition), NOTHING)
            for condition in listed + at_origin
        ]

    smooth = [[term for term in condition if any(term[0].centre)] for condition in conditions]
    starts = range(system.order)
    terms = max(len(columns[0]) for columns, _ in solutions) - 1
    return terms, [row(start, conditions) for start in starts], [row(start, smooth) for start in starts]


def _eliminate(rows: list[Row], rotation: int, precision: int, degree: int) -> Elimination:
    """As in formal/Elimination.v, with the largest pivot at each step."""
    n = len(rows)
    *cleared, last = [(rotation + i) % n for i in range(n)]
    remaining, starts, safety = dict(enumerate(rows)), [], math.inf
    for i in cleared:
        starts.append(max(remaining, key=lambda start: remaining[start][i].centre.size(0)))
        pivot = remaining.pop(starts[-1])
        safety = min(safety, _safety(pivot[i]))
        for start, row in remaining.items():
            minus = Ball.whole(-1).times(row[i])
            remaining[start] = [
                pivot[i].times(a).plus(minus.times(b)).shortened(degree).scaled(1, 2**precision, degree)
                for a, b in zip(row, pivot, strict=True)
            ]
    ((start, row),) = remaining.items()
    return Elimination(rotation, [*starts, start], safety, row[last], row[n:])
