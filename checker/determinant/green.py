"""The Hilbert-Schmidt norm of Green's function, for every λ of a disc (SPEC 8.17).

Each matrix here is one of balls, which holds the true one for each λ. The Gram matrix of a row of functions v
is ∫v*·v, and that of a column is ∫v·v*.
"""

from collections.abc import Sequence
from functools import cache
from itertools import combinations_with_replacement, pairwise
from operator import mul
from typing import NamedTuple, cast

import attrs
from flint import acb_mat, acb_poly, arb, ctx, fmpq

from checker.core import limits
from checker.core.compare import is_less, require
from checker.core.disc import Disc
from checker.core.expressions.formulas import MINUS_ONE
from checker.core.expressions.functions import Coefficient
from checker.determinant.boundary import BoundaryProblem
from checker.determinant.ends import Start
from checker.determinant.expansions import reciprocal_series
from checker.determinant.matching import Side, Sides, joined
from checker.determinant.models import full_minors, unit_square, value_ball
from checker.determinant.subspace import Models, Subspace, as_models, inverse, product
from checker.determinant.symmetry import has_mirrored_sources
from checker.determinant.system import Slot, System, Term, solved_form
from checker.determinant.transfer import Step, Transfer
from checker.determinant.walk import Walk

SPARE = 64  # the tail of a series is so many times less than the disc's share of its larger one


class Green(NamedTuple):
    """T(w)⁻¹ is an operator whose norm is in `coupled`, over D(w), plus one of norm at most `one_sided`."""

    determinant: acb_poly
    coupled: arb  # a Hilbert-Schmidt norm
    one_sided: arb


class StepGrams(NamedTuple):
    """With one Gram matrix of each kind for each of the step's equal parts."""

    values: list[acb_mat]  # of the unknowns' rows of Φ·W
    kernels: list[acb_mat]  # of the columns of W⁻¹·Φ⁻¹·B
    matrix: acb_mat  # Φ at the end, in the step's units


class _Half(NamedTuple):
    """One side, at the meeting point."""

    subspace: Subspace
    position: fmpq
    solutions: acb_mat  # the Gram matrix of its columns
    sources: acb_mat  # that of the kernel which takes a source on this side to the amounts of the frame
    one_sided: arb


def green_function(problem: BoundaryProblem, disc: Disc, sides: Sides) -> Green:
    require(problem.is_real_interval(), "pole.interval", "the path is real, with regular ends")
    given = [side for side in (sides.left, sides.right) if side is not None]
    is_charted = all(side.steps and all(step.is_charted for step in side.steps) for side in given)
    require(is_charted, "pole.charts", "each side has a step, and all are charted")
    rightward, leftward = (Walk(problem, side, disc, sides.degree) for side in (0, 1))
    left = _sweep(rightward, sides.left)
    right = _mirrored(leftward, sides, left) if sides.right is None else _sweep(leftward, sides.right)
    require(left.position == right.position, "determinant.meeting", "both sides end at the same position")
    n, k = len(problem.slots), left.subspace.dimension
    matrix, determinant = joined(left.subspace, right.subspace, n, sides.degree)
    numbers, count = sorted({*left.subspace.conditions, *right.subspace.conditions}), len(matrix)
    solutions, sources = acb_mat(count, count), acb_mat(count, count)
    for half, first, sign in ((left, 0, 1), (right, k, -1)):
        columns, rows = acb_mat(count, len(half.subspace.basis)), acb_mat(count, len(half.subspace.basis))
        for column in range(half.subspace.dimension):
            columns[first + column, column] = 1
        for row, place in enumerate([*range(n), *(n + numbers.index(c) for c in half.subspace.conditions)]):
            rows[place, row] = sign if row < n else 1
        solutions += _mapped(columns, half.solutions)
        sources += _mapped(rows * half.subspace.frame, half.sources)
    coupled = kernel_norm(solutions, _mapped(_adjugate(matrix, sides.degree), sources))
    return Green(determinant, coupled, left.one_sided + right.one_sided)


def green_work(problem: BoundaryProblem, sides: Sides) -> int:
    n = len(problem.slots)
    bare = attrs.evolve(sides.left, steps=())
    determinant = attrs.evolve(sides, left=bare, right=bare, mirror=None).work(problem)
    work = 2 * sides.work(problem) + 2 * n * determinant  # the adjugate takes one expansion for each row
    for step in (step for side in filter(None, (sides.left, sides.right)) for step in side.steps):
        work += grams_work(problem, step)
    return work


def grams_work(problem: BoundaryProblem, step: Step, parts: int = 1) -> int:
    n, m, terms = len(problem.slots), max(map(len, problem.pieces)), step.terms
    products = n * n * (4 * m * terms**2 + (parts - 1) * (4 * terms + 100))
    return limits.work(4 * (terms * (terms + n * n) + parts * n * n), products, step.precision)


def _sweep(walk: Walk, side: Side) -> _Half:
    """It works in the coordinates (ξ, η), in which the subspace is η = 0."""
    (subspace, position), degree = side.start(walk), walk.degree
    first = next(walk.transfers(position, side.steps))  # which proves that its units fit
    subspace, _ = subspace.aligned(first.step.scale, degree).charted(degree)
    count, k = len(subspace.basis), subspace.dimension
    across = acb_mat([[int(row == column >= k) for column in range(count)] for row in range(count)])
    solutions, sources, one_sided = acb_mat(count, count), acb_mat(count, count), arb(0)
    shear = _balls(subspace.basis, count) + across  # from (ξ, η) to the frame. Its inverse is 2 − shear
    sources_on = cache(lambda span: source_system(walk.problem, span))
    for transfer in walk.transfers(position, side.steps):
        step = transfer.step
        with ctx.workprec(step.precision):
            forcing = sources_on(walk.problem.span_at((position + step.to) / 2))
            in_units = subspace.in_units(step.scale)
            coordinates = in_units * shear, (2 - shear) * inverse(in_units)
            [values], [kernels], _ = step_grams(transfer, forcing, coordinates=coordinates)
            sources += kernels
            one_sided += kernel_norm(values, sources)
            frame, matrix = subspace.moved(transfer.matrices(), step.scale)
            basis = product(matrix, subspace.basis, degree)
            subspace, change = attrs.evolve(subspace, frame=frame, basis=basis).charted(degree)
            old_shear, shear = shear, _balls(subspace.basis, count) + across
            solutions = _mapped(_star(_balls(change, count)), solutions + values)
            sources = _mapped((2 - shear) * _balls(matrix, count) * old_shear, sources)
            one_sided += kernel_norm(solutions, sources)
            sources, position = _mapped(across, sources), step.to
    return _Half(subspace, position, solutions, sources, one_sided)


def _mirrored(walk: Walk, sides: Sides, left: _Half) -> _Half:
    """The right side, as the image of the left one."""
    subspace, position = sides.mirror_image(walk, Start(left.subspace, left.position))
    conjugates = sides.mirror == "conjugate"
    is_kept = has_mirrored_sources(walk.problem, conjugates)
    require(is_kept, "pole.mirror", "the mirror keeps each stated equation, but for its sign")
    if conjugates:
        return _Half(subspace, position, left.solutions.conjugate(), left.sources.conjugate(), left.one_sided)
    return left._replace(subspace=subspace, position=position)


def step_grams(
    transfer: Transfer, sources: System, parts: int = 1, coordinates: tuple[acb_mat, acb_mat] | None = None
) -> StepGrams:
    """The coordinates are W and its inverse. Without them W is the identity."""
    step, slots, orders = transfer.step, transfer.slots, transfer.system.orders
    start, back = coordinates or (acb_mat(len(slots), len(slots)) + 1,) * 2
    (terms, tail), reach, length = _shortened(transfer), arb(step.reach), transfer.segment.length
    units = dict(zip(slots, map(arb, step.scale), strict=True))
    rates, forcing = _rate_series(transfer, units, terms), attrs.evolve(transfer, system=sources)
    direct = as_models(_solved(rates, terms))
    adjoint = as_models(_solved([-rate.transpose() for rate in rates], terms))  # the transpose of Φ⁻¹
    rows = [[entry * units[j, 0] for entry in direct[slots.index((j, 0))]] for j in range(len(orders))]
    values = _grams(rows, tail * sum((units[j, 0] for j in range(len(orders))), arb(0)), start, parts)
    columns, bounds = [[acb_poly()] * len(slots) for _ in orders], [arb(0)] * len(orders)
    for j, order in enumerate(orders):
        pulls, unit = forcing.pulls(j, reach, arb(1)), units[j, order - 1]
        for (i, _), series in _quotients(forcing, j, terms).items():
            source = i - len(orders)
            pairs = zip(columns[source], adjoint[slots.index((j, order - 1))], strict=True)
            columns[source] = [old + (entry * series).truncate(terms) * (1 / unit) for old, entry in pairs]
            bounds[source] = bounds[source].max(pulls[i, 0] / unit)
    kernels = _grams(columns, tail * sum(bounds, arb(0)), back.transpose(), parts)
    return StepGrams(
        [gram * abs(length) for gram in values],
        [gram.transpose() * abs(length) for gram in kernels],
        acb_mat([[entry(1) + tail * unit_square() for entry in row] for row in direct]),
    )


def source_system(problem: BoundaryProblem, span: int) -> System:
    """It gives the highest derivatives from the sources, which count as further unknowns."""
    equations, orders = problem.equations(span), problem.orders_at(span)
    source = (Term(len(orders) + i, 0, 0, cast(Coefficient, MINUS_ONE)) for i in range(len(orders)))
    rows = [[*terms, term] for terms, term in zip(equations, source, strict=True)]
    whole, lower = solved_form(rows, orders, keeps_functions=True), problem.slots_at(span)
    return attrs.evolve(whole, rows=[{s: c for s, c in row.items() if s not in lower} for row in whole.rows])


def _shortened(transfer: Transfer) -> tuple[int, arb]:
    """A number of terms, and the bound on their tail. More would be lost in the width of the balls."""
    terms, reach = transfer.step.terms, arb(transfer.step.reach)
    tail = (reach * transfer.rate(reach, arb(1))).exp() * reach ** (1 - terms) / (reach - 1)
    enough = arb(transfer.disc.radius / transfer.step.wide / SPARE)
    while terms > 1 and is_less(tail * reach, enough):
        terms, tail = terms - 1, tail * reach
    return terms, tail


def _quotients(transfer: Transfer, j: int, terms: int) -> dict[Slot, acb_poly]:
    """The series in t that give the highest derivative of unknown j from each other slot."""
    powers = [value_ball(series) for series, _ in transfer.factors]
    row = {
        slot: sum((g.series * power for g, power in zip(by_power, powers, strict=False)), acb_poly())
        for slot, by_power in transfer.rows[j].items()
    }
    divisor = reciprocal_series(-row.pop((j, transfer.system.orders[j])), terms)
    return {slot: (series * divisor).truncate(terms) for slot, series in row.items()}


def _rate_series(transfer: Transfer, units: dict[Slot, arb], terms: int) -> list[acb_mat]:
    """The coefficients in t of the matrix that gives dY/dt from Y, in the units."""
    rows = []
    for j, k in units:
        row = {(j, k + 1): acb_poly([1])} if (j, k + 1) in units else _quotients(transfer, j, terms)
        factor = transfer.segment.length / units[j, k]
        rows.append([row.get(slot, acb_poly()) * (factor * unit) for slot, unit in units.items()])
    longest = max(1, *(entry.length() for row in rows for entry in row))
    return [acb_mat([[entry[p] for entry in row] for row in rows]) for p in range(longest)]


def _solved(rates: Sequence[acb_mat], terms: int) -> list[acb_mat]:
    """The series of the solution that starts from the identity."""
    zero = acb_mat(rates[0].nrows(), rates[0].nrows())
    series = [zero + 1]
    for p in range(1, terms):
        series.append(sum(map(mul, rates, reversed(series)), zero) / p)
    return series


def _grams(rows: Models, tail: arb, frame: acb_mat, parts: int) -> list[acb_mat]:
    """Of V·frame on each part of 0 ≤ t ≤ 1, where the columns of V are within `tail` of these polynomials.

    Any further columns of V are 0. Solutions that cancel in the product do so before they are squared.
    """
    amounts = [column[: len(rows[0])] for column in frame.transpose().tolist()]
    columns = [[sum(map(mul, row, amount), acb_poly()) for row in rows] for amount in amounts]
    tails = [tail * sum((entry.abs_upper() for entry in amount), arb(0)) for amount in amounts]
    stars = [[acb_poly([c.conjugate() for c in entry.coeffs()]) for entry in column] for column in columns]
    places, square = range(len(columns)), unit_square()
    integrals = {
        (j, k): sum(map(mul, stars[j], columns[k]), acb_poly()).integral()
        for j, k in combinations_with_replacement(places, 2)
    }
    ends = ({pair: each(arb(k) / parts) for pair, each in integrals.items()} for k in range(parts + 1))
    grams = []
    for before, after in pairwise(ends):
        gram = acb_mat(len(places), len(places))
        norms = [(after[j, j] - before[j, j]).abs_upper().sqrt() for j in places]
        for j, k in integrals:
            error = tails[j] * norms[k] + tails[k] * (norms[j] + tails[j])
            gram[j, k] = after[j, k] - before[j, k] + error * square
            gram[k, j] = gram[j, k].conjugate()
        grams.append(gram)
    return grams


def _adjugate(matrix: Models, degree: int) -> acb_mat:
    places = frozenset(range(len(matrix)))
    adjugate = acb_mat(len(matrix), len(matrix))
    for j in places:
        for columns, minor in full_minors([*matrix[:j], *matrix[j + 1 :]], degree).items():
            [k] = places - columns
            adjugate[k, j] = value_ball(minor) * (-1) ** (j + k)
    return adjugate


def kernel_norm(of_rows: acb_mat, of_columns: acb_mat) -> arb:
    """The Hilbert-Schmidt norm of the kernel row(x)·column(s), from their Gram matrices."""
    return (of_rows * of_columns).trace().real.nonnegative_part().sqrt()


def _balls(models: Models, count: int) -> acb_mat:
    """Zeros fill it up to a square of this size."""
    matrix = acb_mat(count, count)
    for j, row in enumerate(models):
        for k, model in enumerate(row):
            matrix[j, k] = value_ball(model)
    return matrix


def _mapped(matrix: acb_mat, gram: acb_mat) -> acb_mat:
    return matrix * gram * _star(matrix)


def _star(matrix: acb_mat) -> acb_mat:
    return matrix.conjugate().transpose()
