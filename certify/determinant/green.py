"""The witness for the LTP constant and the condition number of a boundary-value problem (SPEC 8.8)."""

import itertools
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from flint import acb, acb_mat, acb_poly, arb, ctx
from gmpy2 import mpq

from certify.core.formula.calculus import negative
from certify.core.formula.tree import MINUS_ONE, ONE
from certify.core.numbers import Json, midpoint, round_down, round_up, text
from certify.determinant.balls import ball, ball_value, modulus_bits, real_ball
from certify.determinant.boundary import Term
from certify.determinant.clearing import System, solved
from certify.determinant.path import Leg, Path, Planner
from certify.determinant.shooting import Shooter, Shot, step_json

CONDITION_DIGITS = 12
CONSTANT_SLACK = mpq(1001, 1000)  # for the part of the resolvent that has no pole


class NullVectors(NamedTuple):
    """Of the matching matrix, each with the entry 1 at the pivot."""

    pivot: tuple[int, int]
    right: list[acb]
    left: list[acb]
    minor: acb


def is_real_interval(path: Path) -> bool:
    """Whether the path is a real interval with regular ends."""
    corners = [ball_value(corner, path.constants()) for corner in path.problem.corners]
    is_real = all(c.imag.is_zero() for c in corners) and all(
        a.real < b.real for a, b in itertools.pairwise(corners)
    )
    return is_real and all(end.is_regular for end in path.ends)


def null_vectors(matrix: Sequence[Sequence[acb]]) -> NullVectors:
    """The pivot is the entry that is left by an elimination with complete pivoting, so its minor is large."""
    n = len(matrix)
    rest = {(j, k): matrix[j][k].mid() for j in range(n) for k in range(n)}
    while len(rest) > 1:
        p, q = max(rest, key=lambda place: modulus_bits(rest[place]))
        rest = {
            (j, k): (x - rest[j, q] * rest[p, k] / rest[p, q]).mid()
            for (j, k), x in rest.items()
            if j != p and k != q
        }
    ((p, q),) = rest
    rows, columns = [j for j in range(n) if j != p], [k for k in range(n) if k != q]
    block = acb_mat(n - 1, n - 1, [matrix[j][k] for j in rows for k in columns])
    right = block.solve(acb_mat(n - 1, 1, [-matrix[j][q] for j in rows])).entries()
    left = block.transpose().solve(acb_mat(n - 1, 1, [-matrix[p][k] for k in columns])).entries()
    return NullVectors((p, q), [*right[:q], acb(1), *right[q:]], [*left[:p], acb(1), *left[p:]], block.det())


def green_witness(shot: Shot, centre: acb, bits: int) -> Json:
    """The shot must be so close to the eigenvalue `centre` that its linear terms reach it."""
    plan, path = shot.plan, shot.plan.path
    with ctx.workprec(plan.bits):
        zeta = (centre - ball(plan.disc.centre)) / real_ball(plan.disc.radius)
        null = null_vectors(
            [[entry[0].mid() + entry[1].mid() * zeta for entry in row] for row in shot.matrix]
        )
        slope = shot.determinant[1].mid() / real_ball(plan.disc.radius)
    data = dict(zip(shot.columns, null.right, strict=True))
    adjoint = cache(lambda span: _adjoint(path, span))
    square, dual_square, direct, dual = arb(0), arb(0), [], []
    with ctx.workprec(bits):
        shooter = Shooter(path, acb_poly([centre]), 0, bits)
        for side in (0, 1):
            end, start = mpq(side * path.last), [data.get((side, *slot), acb(0)) for slot in path.slots]
            legs = Planner(path, shooter.eigenvalue, bits, path.system).legs(end, plan.meeting)
            part, steps = _square_norm(shooter, path.system, legs, start, 0)
            square, direct = square + part, [*direct, steps]
            legs, n = (
                Planner(path, shooter.eigenvalue, bits, adjoint).legs(plan.meeting, end),
                len(path.slots),
            )
            part, steps = _square_norm(shooter, adjoint, legs, null.left[:n], n)
            dual_square, dual = dual_square + part, [*dual, steps]
        residue = midpoint((square * dual_square).mid().sqrt() * abs(null.minor / slope))
    margin = mpq(10) ** -CONDITION_DIGITS
    ends = (
        round_down(residue * (1 - margin), CONDITION_DIGITS + 1),
        round_up(residue * (1 + margin), CONDITION_DIGITS + 1),
    )
    return {
        "constant": text(round_up(residue * CONSTANT_SLACK, 4)),
        "condition": list(map(text, ends)) if is_standard(path) else None,
        "pivot": list(null.pivot),
        "direct": direct,
        "adjoint": dual,
        "precision": bits,
    }


def _square_norm(
    shooter: Shooter, systems: Callable[[int], System], legs: Sequence[Leg], start: Sequence[acb], first: int
) -> tuple[arb, list[object]]:
    """Of the unknowns from `first` on, and the steps that give it."""
    total, steps, vector = arb(0), [], [acb_poly([entry.mid()]) for entry in start]
    for leg in legs:
        vector, series = shooter.advance(shooter.stencil(systems(leg.span), leg), leg, vector, keep=True)
        for terms in series.coefficients[first:]:
            u, conjugate = acb_poly([t[0] for t in terms]), acb_poly([t[0].conjugate() for t in terms])
            total += (u * conjugate).integral()(acb(1)).real * abs(shooter.path.line(*leg[:3])[1])
        steps.append(step_json(leg, series.terms))
    return total, list(steps)


def _adjoint(path: Path, span: int) -> System:
    """Z′ + (the Z before it) = Σ a·y for each entry of Y, and without Z′ for each highest derivative."""
    slots, orders, equations = path.slots, path.problem.orders, []
    for j, k in (*slots, *enumerate(orders)):
        terms = [Term(slots.index((j, k)), 1, 0, ONE)] if k < orders[j] else []
        terms += [Term(slots.index((j, k - 1)), 0, 0, ONE)] if k else []
        for i, equation in enumerate(path.equations(span), len(slots)):
            terms += [Term(i, 0, t.power, negative(t.coefficient)) for t in equation if t[:2] == (j, k)]
        equations.append(terms)
    return solved(equations, (1,) * len(slots) + (0,) * len(orders))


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
