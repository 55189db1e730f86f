"""The eigenfunction of a simple eigenvalue, carried along the path in ball arithmetic.

With λ as a ball that holds the eigenvalue, the balls hold the singular matching matrix, its null vector, and so
the series of an eigenfunction. The function that is returned has their midpoints as its coefficients.
"""

from collections.abc import Sequence
from typing import NamedTuple

from flint import acb, acb_mat, acb_poly, arb, ctx
from gmpy2 import mpq

from certify.core.errors import NotCertifiedError
from certify.core.formula.balls import real_ball
from certify.core.numbers import Rational
from certify.core.regions import Disc
from certify.determinant import jets
from certify.determinant.balls import ball_value, modulus_bits
from certify.determinant.conditions import Conditions, PivotError
from certify.determinant.frobenius import FirstStep
from certify.determinant.fundamental import Fundamental, fundamental
from certify.determinant.path import Path
from certify.determinant.pieces import Branch, Piece, Piecewise
from certify.determinant.plan import Plan
from certify.determinant.shooting import Shooter, matching_matrix
from certify.determinant.steps import Leg
from certify.determinant.subspace import Subspace

LEAST_BITS = 128  # at the cut of a ray the function has fallen by about half as many
STEP_GROWTH = 8
LARGEST_AT_CUT = 1e-6


class Solution(NamedTuple):
    """A function of norm 1, where it has a norm."""

    function: Piecewise
    error: arb  # bounds its distance in L² from a unit eigenfunction, and is infinite if nothing does
    doubt: float  # the error, or else by how much the two halves differ where they meet


class _Link(NamedTuple):
    """One leg, with the subspace at its start."""

    leg: Leg
    solutions: Fundamental
    columns: acb_mat  # their values of Y
    change: acb_mat  # takes the amounts of the columns at the leg's end to those at its start


class _Half(NamedTuple):
    """The solution from one end to the meeting point."""

    pieces: list[Piece]
    square_error: arb
    arrival: list[acb]


def can_bound(path: Path) -> bool:
    return all(end.is_regular for end in path.ends) and path.problem.parameter is None


def solve(path: Path, disc: Disc, effort: int = 0) -> Solution | None:
    """The disc must hold a simple eigenvalue. None means that the balls grew too wide."""
    bits = LEAST_BITS << effort
    disc = disc if can_bound(path) else Disc(disc.centre, mpq(2) ** -bits)
    plan = Plan(path, disc, bits, step_growth=STEP_GROWTH << effort, uses_mirror=False)
    with ctx.workprec(plan.precision):
        try:
            (left, ours), (right, theirs) = _sweep(plan, 0), _sweep(plan, 1)
            matrix = _balls(matching_matrix(left, right, len(plan.meeting_slots)))
            amounts = _null_vector(matrix if can_bound(path) else matrix.mid())
        except (ZeroDivisionError, jets.DivisorError, PivotError):
            return None
        if not all(amount.is_finite() for amount in amounts):
            return None
        first = _half(plan, 0, left, ours, amounts[: left.dimension])
        return _normalised(plan, first, _half(plan, 1, right, theirs, amounts[left.dimension :]))


def _sweep(plan: Plan, side: int) -> tuple[Subspace, list[_Link]]:
    """The subspace at the meeting point, and the way there, with a chart after each leg."""
    shooter, links = Shooter(plan, plan.disc, 0, takes_charts=True), list[_Link]()
    (subspace, _), is_aligned = shooter.start(side), plan.routes[side].entry is not None
    for leg in plan.routes[side].legs:
        scale, k = list(map(real_ball, leg.scale)), subspace.dimension
        subspace = subspace if is_aligned else subspace.aligned(scale)
        solutions = fundamental(leg, jets.cut(plan.eigenvalue(), 0)[0])
        columns = _balls(subspace.entries()[: len(scale)])
        subspace = subspace.carried([solutions.transfer(len(subspace.basis))], scale)
        change = _balls(subspace.basis[:k]).inv()
        graph = jets.multiply(subspace.basis[k:], jets.from_matrices([change]), 0)
        subspace = subspace._replace(basis=[*jets.identity(k), *graph])
        is_aligned = not plan.path.interface_at(leg.end) or (side == 1 and leg.end == plan.meeting)
        if not is_aligned:
            subspace, crossing = _crossed(shooter.conditions, subspace, leg.end, side)
            change *= crossing
        links.append(_Link(leg, solutions, columns, change))
    return subspace, links


def _crossed(
    conditions: Conditions, near: Subspace, position: Rational, side: int
) -> tuple[Subspace, acb_mat]:
    """With the old columns' amounts in each new one. They cross as further rows."""
    k = near.dimension
    marked = Subspace.of(near.entries() + jets.identity(k), 0, near.conditions)
    entries = conditions.crossed(marked, position, side).entries()
    rows = len(entries) - k
    amounts = acb_mat(k, len(entries[0]), [jet[0] for row in entries[rows:] for jet in row])
    return Subspace.of(entries[:rows], 0, near.conditions), amounts


def _null_vector(matrix: acb_mat) -> list[acb]:
    """It is 1 in the column that an elimination with complete pivoting leaves, whose minor is large."""
    n = matrix.nrows()
    rest = {(j, k): matrix[j, k].mid() for j in range(n) for k in range(n)}
    while len(rest) > 1:
        p, q = max(rest, key=lambda place: modulus_bits(rest[place]))
        rest = {
            (j, k): (entry - rest[j, q] * rest[p, k] / rest[p, q]).mid()
            for (j, k), entry in rest.items()
            if j != p and k != q
        }
    [(p, q)], rows = rest, matrix.tolist()
    rows[p] = [acb(int(k == q)) for k in range(n)]
    return list(acb_mat(rows).solve(acb_mat([[int(j == p)] for j in range(n)])).entries())


def _half(plan: Plan, side: int, arrival: Subspace, links: Sequence[_Link], found: Sequence[acb]) -> _Half:
    """Back from the meeting point, where the columns have these amounts."""
    path, amounts, pieces, square_error = plan.path, acb_mat(len(found), 1, found), [], arb(0)
    value = _balls(arrival.entries()[: len(plan.meeting_slots)]) * amounts
    for leg, solutions, columns, change in reversed(links):
        amounts = change * amounts
        unknowns = solutions.combined(columns * amounts)
        piece = _piece(path, leg, [[Branch(acb(0), series)] for series, _ in unknowns])
        square_error += sum((error * error for _, error in unknowns), arb(0)) * abs(piece.change)
        pieces.append(piece)
    if first := plan.routes[side].first:
        branches = [
            Branch(
                series.exponent[0].mid(), jets.midpoints(acb_poly([c[0] for c in series.coefficients]) * a)
            )
            for series, a in zip(first.solve(plan.eigenvalue(), 0, plan.bits), amounts.entries(), strict=True)
        ]
        pieces.append(_piece(path, first, [branches]))
    return _Half(pieces[::-1], square_error, value.entries())


def _balls(matrix: jets.Jets) -> acb_mat:
    """From jets of degree 0."""
    return acb_mat(len(matrix), len(matrix[0]) if matrix else 0, [jet[0] for row in matrix for jet in row])


def _normalised(plan: Plan, left: _Half, right: _Half) -> Solution | None:
    path, pieces = plan.path, [*left.pieces, *reversed(right.pieces)]
    norm = sum((piece.square_norm() for piece in pieces if piece.is_square_integrable), arb(0)).sqrt()
    if not norm > 0:
        return None
    rays = path.ends[0].direction is not None, path.ends[1].direction is not None
    for route, half, is_ray in zip(plan.routes, (left, right), rays, strict=True):
        cut = (
            [unknown[0].series[int(bool(route.ray))] for unknown in half.pieces[0].unknowns] if is_ray else []
        )
        if not all(value.abs_upper() < LARGEST_AT_CUT * norm for value in cut):
            raise NotCertifiedError("the eigenfunction does not become small along a ray, so it has no norm")
    function = Piecewise(pieces, acb(1 / norm), rays, _is_real(path), plan.precision).with_real_peak()
    if can_bound(path):
        # Scaling two functions to norm 1 at most doubles their distance, relative to the norm of either.
        error = (2 * (left.square_error + right.square_error).upper().sqrt() / norm).upper()
        return Solution(function, error, float(error))
    jumps = (abs(a.mid() - b.mid()) for a, b in zip(left.arrival, right.arrival, strict=True))
    return Solution(function, arb.pos_inf(), float(sum(jumps, arb(0)) / norm))


def _piece(path: Path, leg: Leg | FirstStep, unknowns: Sequence[Sequence[Branch]]) -> Piece:
    start, end = (_position(path, leg.span, place) for place in (leg.start, leg.end))
    return Piece(start, end, *path.line(leg.span, leg.start, leg.end), unknowns)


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
