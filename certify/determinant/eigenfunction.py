"""The eigenfunction of a simple eigenvalue, carried along the path in ball arithmetic.

With λ as a ball that holds the eigenvalue, the balls hold the singular matching matrix, its null vector, and so
the series of an eigenfunction. The function that is returned has their midpoints as its coefficients.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from flint import acb, acb_poly, arb, ctx
from gmpy2 import mpq

from certify.core.errors import NotCertifiedError
from certify.core.formula.balls import real_ball
from certify.core.numbers import Rational
from certify.core.regions import Disc
from certify.determinant.balls import ball_value
from certify.determinant.green import null_vectors
from certify.determinant.path import Leg, Path
from certify.determinant.pieces import Branch, Piece, Piecewise
from certify.determinant.recurrence import Series
from certify.determinant.shooting import Plan, Shooter, Vector, shoot
from certify.determinant.whole_series import EnclosingShooter

LEAST_BITS = 160
DECAY_BITS = 120  # at the cut of a ray the function has fallen by about half as many
LARGEST_AT_CUT = 1e-6


class Solution(NamedTuple):
    """A function of norm 1, where it has a norm."""

    function: Piecewise
    error: arb  # bounds its distance in L² from a unit eigenfunction, and is infinite if nothing does
    doubt: float  # the error, or else by how much the two halves differ where they meet


def can_bound(path: Path) -> bool:
    return all(end.is_regular for end in path.ends) and path.problem.parameter is None


def solve(path: Path, disc: Disc, effort: int = 0) -> Solution | None:
    """The disc must hold a simple eigenvalue. None means that the balls grew too wide."""
    plan = _plan(path, disc, effort)
    kind = EnclosingShooter if can_bound(path) else Shooter
    shot = shoot(plan, 0, kind=kind)
    with ctx.workprec(plan.bits):
        matrix = [[entry[0] if can_bound(path) else entry[0].mid() for entry in row] for row in shot.matrix]
        try:
            amounts = list(zip(shot.columns, null_vectors(matrix).right, strict=True))
        except ZeroDivisionError:
            return None
        if not all(amount.is_finite() for _, amount in amounts):
            return None
        shooter = kind(path, plan.eigenvalue(), 0, plan.bits)
        left, right = (
            _carry(
                shooter, plan, side, [(datum[1:], amount) for datum, amount in amounts if datum[0] == side]
            )
            for side in (0, 1)
        )
        return _normalised(plan, left, right)


class _Half(NamedTuple):
    """The solution from one end to the meeting point."""

    pieces: list[Piece]
    square_error: arb
    arrival: Vector


def _plan(path: Path, disc: Disc, effort: int) -> Plan:
    def at(bits: int) -> Plan:
        radius = disc.radius if can_bound(path) else mpq(2) ** -bits
        return Plan(path, Disc(disc.centre, radius), bits, DECAY_BITS)

    # The radii grow twice: on the way to the null vector, and again from it.
    return at((LEAST_BITS + 2 * math.ceil(at(LEAST_BITS).growth())) << effort)


def _carry(shooter: Shooter, plan: Plan, side: int, amounts: Sequence[tuple[tuple[int, int], acb]]) -> _Half:
    path, route, exponents = plan.path, plan.routes[side], plan.path.ends[side].exponents
    data = {(0, 1): amounts[0][1]} if route.ray else dict(amounts)
    vector = [acb_poly([data.get(slot, 0)]) for slot in path.slots]
    pieces, square_error = [], arb(0)
    for number, leg in enumerate(route.legs):
        if exponents and not number:
            vector, piece = _leave_singular_end(shooter, leg, side, [amount for _, amount in amounts])
        else:
            stencil = shooter.stencil(path.system(leg.span), leg)
            vector, series = shooter.advance(stencil, leg, vector, keep=True)
            piece = _piece(path, leg, [[Branch(acb(0), _midpoints(terms))] for terms in series.coefficients])
            square_error += _square_distance(series) * abs(piece.change)
        pieces.append(piece)
    return _Half(pieces, square_error, vector)


def _leave_singular_end(
    shooter: Shooter, leg: Leg, side: int, amounts: Sequence[acb]
) -> tuple[Vector, Piece]:
    path, branches = shooter.path, []
    vector = [acb_poly() for _ in path.slots]
    for exponent, amount in zip(path.ends[side].exponents, amounts, strict=True):
        arrival, series = shooter.leave_singular_end(leg, exponent, keep=True)
        vector = [old + new * amount for old, new in zip(vector, arrival, strict=True)]
        power = ball_value(exponent, {**path.constants(), "lambda": shooter.eigenvalue[0]})
        branches.append(Branch(power.mid(), _midpoints(series.coefficients[0]) * amount.mid()))
    return vector, _piece(path, leg, [branches])


def _midpoints(terms: Sequence[acb_poly]) -> acb_poly:
    return acb_poly([term[0].mid() for term in terms])


def _square_distance(series: Series) -> arb:
    """At every point of the step, it bounds the square of the distance from the series of midpoints."""
    total = arb(0)
    for terms, tail in zip(series.coefficients, series.errors, strict=True):
        total += sum((term[0].real.rad() + term[0].imag.rad() for term in terms), tail.abs_upper()) ** 2
    return total


def _normalised(plan: Plan, left: _Half, right: _Half) -> Solution | None:
    path, pieces = plan.path, [*left.pieces, *reversed(right.pieces)]
    norm = sum((piece.square_norm() for piece in pieces if piece.is_square_integrable), arb(0)).sqrt()
    if not norm > 0:
        return None
    for route, half in zip(plan.routes, (left, right), strict=True):
        if route.ray and not (half.pieces[0].unknowns[0][0].series[1].abs_upper() < LARGEST_AT_CUT * norm):
            raise NotCertifiedError("the eigenfunction does not become small along a ray, so it has no norm")
    rays = plan.routes[0].ray is not None, plan.routes[1].ray is not None
    function = Piecewise(pieces, acb(1 / norm), rays, _is_real(path), plan.bits).with_real_peak()
    if can_bound(path):
        # Scaling two functions to norm 1 at most doubles their distance, relative to the norm of either.
        error = (2 * (left.square_error + right.square_error).upper().sqrt() / norm).upper()
        return Solution(function, error, float(error))
    jumps = (abs(a[0].mid() - b[0].mid()) for a, b in zip(left.arrival, right.arrival, strict=True))
    return Solution(function, arb.pos_inf(), float(sum(jumps, arb(0)) / norm))


def _piece(path: Path, leg: Leg, unknowns: Sequence[Sequence[Branch]]) -> Piece:
    start, end = (_position(path, leg.span, place) for place in (leg.start, leg.end))
    return Piece(start, end, *path.line(*leg[:3]), unknowns)


def _is_real(path: Path) -> bool:
    """Whether the path runs along the real axis, from left to right."""
    slopes = [path.slope(span) for span in path.spans]
    return _first_corner(path).imag.is_zero() and all(
        slope.imag.is_zero() and slope.real > 0 for slope in slopes
    )


def _first_corner(path: Path) -> acb:
    return ball_value(path.problem.corners[0], path.constants())


def _position(path: Path, span: int, place: Rational) -> arb:
    """x on a real path, and otherwise the length along the path from its first corner."""
    corner = max(0, span)
    before = sum((abs(path.slope(earlier)) for earlier in range(corner)), arb(0))
    length = before + abs(path.slope(span)) * real_ball(place - corner)
    return length + _first_corner(path).real if _is_real(path) else length
