"""The witness for the LTP constant and the condition number of a boundary-value problem (SPEC 8.8)."""

import itertools
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from flint import acb, acb_mat, acb_poly, arb, arb_mat, ctx
from gmpy2 import mpq

from certify.core.formula.balls import ball, real_ball
from certify.core.formula.tree import MINUS_ONE, ONE, negative
from certify.core.numbers import Json, Rational, log2, midpoint, round_down, round_up, text
from certify.determinant.balls import ball_value, bits_of, modulus_bits
from certify.determinant.boundary import Term
from certify.determinant.clearing import System, solved
from certify.determinant.path import Path, Planner
from certify.determinant.recurrence import Stencil
from certify.determinant.shooting import Shooter, Shot, step_json

CONDITION_DIGITS = 12
CONSTANT_SLACK = mpq(1, 1000)  # for the part of the resolvent that has no pole
BOUND_BITS = 128


class NullVectors(NamedTuple):
    """Of the matching matrix, each with the entry 1 at the pivot."""

    pivot: tuple[int, int]
    right: list[acb]
    left: list[acb]
    minor: acb
    rest: arb  # the sum of the moduli of the entries of the minor's inverse, plus 1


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
    left_over = {(j, k): matrix[j][k].mid() for j in range(n) for k in range(n)}
    while len(left_over) > 1:
        p, q = max(left_over, key=lambda place: modulus_bits(left_over[place]))
        left_over = {
            (j, k): (x - left_over[j, q] * left_over[p, k] / left_over[p, q]).mid()
            for (j, k), x in left_over.items()
            if j != p and k != q
        }
    ((p, q),) = left_over
    rows, columns = [j for j in range(n) if j != p], [k for k in range(n) if k != q]
    block = acb_mat(n - 1, n - 1, [matrix[j][k] for j in rows for k in columns])
    rest = sum(map(abs, block.inv().entries()), arb(1))
    right = block.solve(acb_mat(n - 1, 1, [-matrix[j][q] for j in rows])).entries()
    left = block.transpose().solve(acb_mat(n - 1, 1, [-matrix[p][k] for k in columns])).entries()
    return NullVectors(
        (p, q), [*right[:q], acb(1), *right[q:]], [*left[:p], acb(1), *left[p:]], block.det(), rest
    )


class Green(NamedTuple):
    witness: Json
    loss: float  # the bits that the norms lose on the way
    largest_radius: float  # the logarithm of that of K, at which the regular part is negligible


class Sweep(NamedTuple):
    """One solution along one side."""

    square: arb  # of the norm
    steps: list[object]
    stencils: list[Stencil]


def green_function(shot: Shot, centre: acb, bits: int) -> Green:
    """The shot must be so close to the eigenvalue `centre` that its linear terms reach it."""
    plan, path, n = shot.plan, shot.plan.path, len(shot.plan.path.slots)
    with ctx.workprec(plan.bits):
        zeta = (centre - ball(plan.disc.centre)) / real_ball(plan.disc.radius)
        null = null_vectors(
            [[entry[0].mid() + entry[1].mid() * zeta for entry in row] for row in shot.matrix]
        )
        slope = shot.determinant[1].mid() / real_ball(plan.disc.radius)
    data, adjoint = dict(zip(shot.columns, null.right, strict=True)), cache(lambda span: _adjoint(path, span))
    with ctx.workprec(bits):
        shooter, ends = Shooter(path, acb_poly([centre]), 0, bits), (mpq(0), mpq(path.last))
        starts = [[data.get((side, *slot), acb(0)) for slot in path.slots] for side in (0, 1)]
        direct = [_sweep(shooter, path.system, ends[side], plan.meeting, starts[side], 0) for side in (0, 1)]
        dual = [_sweep(shooter, adjoint, plan.meeting, end, null.left[:n], n) for end in ends]
        square = (direct[0].square + direct[1].square) * (dual[0].square + dual[1].square)
        residue = midpoint(abs(square.mid()).sqrt() * abs(null.minor.mid() / slope))
    margin, digits = mpq(10) ** -CONDITION_DIGITS, CONDITION_DIGITS + 1
    condition = [
        text(round_down(residue * (1 - margin), digits)),
        text(round_up(residue * (1 + margin), digits)),
    ]
    witness = {
        "constant": text(round_up(residue * (1 + CONSTANT_SLACK), 4)),
        "condition": condition if is_standard(path) else None,
        "pivot": list(null.pivot),
        "direct": [side.steps for side in direct],
        "adjoint": [side.steps for side in dual],
        "precision": bits,
    }
    loss = bits + bits_of(square.rad()) - bits_of(square.mid())
    return Green(witness, loss, log2(residue * CONSTANT_SLACK / 16) - _regular_bits(path, dual, null.rest))


def _sweep(
    shooter: Shooter,
    systems: Callable[[int], System],
    start: Rational,
    end: Rational,
    entries: Sequence[acb],
    first: int,
) -> Sweep:
    """The norm is that of the unknowns from `first` on."""
    square, steps, stencils, vector = arb(0), [], [], [acb_poly([entry.mid()]) for entry in entries]
    for leg in Planner(shooter.path, shooter.eigenvalue, shooter.bits, systems).legs(start, end):
        stencils.append(shooter.stencil(systems(leg.span), leg))
        vector, series = shooter.advance(stencils[-1], leg, vector, keep=True)
        for terms in series.coefficients[first:]:
            u, conjugate = acb_poly([t[0] for t in terms]), acb_poly([t[0].conjugate() for t in terms])
            square += (u * conjugate).integral()(acb(1)).real * abs(shooter.path.line(*leg[:3])[1])
        steps.append(step_json(leg, series.terms))
    return Sweep(square, list(steps), stencils)


def _regular_bits(path: Path, dual: Sequence[Sweep], rest: arb) -> float:
    """The logarithm of the checker's bound on the part of the resolvent that has no pole."""
    n, growth, gain = len(path.slots), arb(0), arb(0)
    with ctx.workprec(BOUND_BITS):
        for side in dual:
            transition = arb_mat(n, n) + 1
            for stencil in side.stencils:
                rows = zip(stencil.norms, stencil.leading, strict=True)
                bounds = [
                    [row.get((k, 0), [0])[0] / (top - change) for k in range(n)]
                    for row, (top, change) in rows
                ]
                transition = arb_mat(bounds[:n]).exp() * transition
                gain = gain.max(sum(itertools.chain(*bounds[n:]), arb(0)))
            growth = growth.max(sum(transition.entries(), arb(0)))
        length = sum((abs(path.slope(span)) for span in path.spans), arb(0))
        return bits_of(len(path.problem.orders) * length * gain * growth * (1 + growth * rest))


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
