"""The Hilbert-Schmidt norm of Green's function, for every λ of a disc (SPEC 8.17).

Each matrix here is one of balls, which holds the true one for each λ. The Gram matrix of a row of functions v
is ∫v*·v, and that of a column is ∫v·v*.
"""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from operator import mul
from typing import NamedTuple, cast

import attrs
from flint import acb_mat, acb_poly, arb, ctx

from checker.core import limits
from checker.core.compare import require
from checker.core.disc import Disc
from checker.core.expressions.formulas import MINUS_ONE
from checker.core.expressions.functions import Coefficient
from checker.determinant.boundary import BoundaryProblem
from checker.determinant.expansions import reciprocal_series
from checker.determinant.matching import Side, Sides, joined
from checker.determinant.models import full_minors, unit_square, value_ball
from checker.determinant.subspace import Models, Subspace, as_models, inverse, product
from checker.determinant.system import Slot, System, Term, solved_form
from checker.determinant.transfer import Step, Transfer
from checker.determinant.walk import Walk


class Green(NamedTuple):
    """T(w)⁻¹ is an operator whose norm is in `coupled`, over D(w), plus one of norm at most `one_sided`."""

    determinant: acb_poly
    coupled: arb  # a Hilbert-Schmidt norm
    one_sided: arb


class StepGrams(NamedTuple):
    """In the step's units, with one Gram matrix of each kind for each of its equal parts."""

    values: list[acb_mat]  # of the unknowns' rows of Φ
    kernels: list[acb_mat]  # of the columns of Φ⁻¹·B
    matrix: acb_mat  # Φ at the end


class _Half(NamedTuple):
    """One side, at the meeting point."""

    subspace: Subspace
    solutions: acb_mat  # the Gram matrix of its columns
    sources: acb_mat  # that of the kernel which takes a source on this side to the rows of the subspace
    one_sided: arb


def green_function(problem: BoundaryProblem, disc: Disc, sides: Sides) -> Green:
    require(problem.is_real_interval(), "pole.interval", "the path is real, with regular ends")
    both = [side for side in (sides.left, sides.right) if side is not None and side.steps]
    is_charted = len(both) == 2 and all(step.is_charted for side in both for step in side.steps)
    require(is_charted, "pole.charts", "each side has steps of its own, and all are charted")
    meets = both[0].steps[-1].to == both[1].steps[-1].to
    require(meets, "determinant.meeting", "both sides end at the same position")
    left, right = (_sweep(Walk(problem, k, disc, sides.degree), side) for k, side in enumerate(both))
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
        sources += _mapped(rows, half.sources)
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
            [values], [kernels], _ = step_grams(transfer, forcing, count)
            in_units = subspace.in_units(step.scale)
            values = _mapped(_star(in_units * shear), values)
            sources += _mapped((2 - shear) * inverse(in_units), kernels)
            one_sided += kernel_norm(values, sources)
            frame, matrix = subspace.moved(transfer.matrices(), step.scale)
            basis = product(matrix, subspace.basis, degree)
            subspace, change = attrs.evolve(subspace, frame=frame, basis=basis).charted(degree)
            old_shear, shear = shear, _balls(subspace.basis, count) + across
            solutions = _mapped(_star(_balls(change, count)), solutions + values)
            sources = _mapped((2 - shear) * _balls(matrix, count) * old_shear, sources)
            one_sided += kernel_norm(solutions, sources)
            sources, position = _mapped(across, sources), step.to
    return _Half(subspace, solutions, _mapped(subspace.frame, sources), one_sided)


def step_grams(transfer: Transfer, sources: System, count: int, parts: int = 1) -> StepGrams:
    """Zeros fill each Gram matrix up to a square of this size."""
    step, slots, orders = transfer.step, transfer.slots, transfer.system.orders
    terms, reach, length = step.terms, arb(step.reach), transfer.segment.length
    units = dict(zip(slots, map(arb, step.scale), strict=True))
    tail = (reach * transfer.rate(reach, arb(1))).exp() * reach ** (1 - terms) / (reach - 1)
    rates, forcing = _rate_series(transfer, units), attrs.evolve(transfer, system=sources)
    direct = as_models(_solved(rates, terms))
    adjoint = as_models(_solved([-rate.transpose() for rate in rates], terms))  # the transpose of Φ⁻¹
    rows = [[entry * units[j, 0] for entry in direct[slots.index((j, 0))]] for j in range(len(orders))]
    values = _grams(rows, tail * sum((units[j, 0] for j in range(len(orders))), arb(0)), count, parts)
    columns, bounds = [[acb_poly()] * len(slots) for _ in orders], [arb(0)] * len(orders)
    for j, order in enumerate(orders):
        pulls, unit = forcing.pulls(j, reach, arb(1)), units[j, order - 1]
        for (i, _), series in _quotients(forcing, j).items():
            source = i - len(orders)
            pairs = zip(columns[source], adjoint[slots.index((j, order - 1))], strict=True)
            columns[source] = [old + (entry * series).truncate(terms) * (1 / unit) for old, entry in pairs]
            bounds[source] = bounds[source].max(pulls[i, 0] / unit)
    kernels = _grams(columns, tail * sum(bounds, arb(0)), count, parts)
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


def _quotients(transfer: Transfer, j: int) -> dict[Slot, acb_poly]:
    """The series in t that give the highest derivative of unknown j from each other slot."""
    powers, terms = [value_ball(series) for series, _ in transfer.factors], transfer.step.terms
    row = {
        slot: sum((g.series * power for g, power in zip(by_power, powers, strict=False)), acb_poly())
        for slot, by_power in transfer.rows[j].items()
    }
    divisor = reciprocal_series(-row.pop((j, transfer.system.orders[j])), terms)
    return {slot: (series * divisor).truncate(terms) for slot, series in row.items()}


def _rate_series(transfer: Transfer, units: dict[Slot, arb]) -> list[acb_mat]:
    """The coefficients in t of the matrix that gives dY/dt from Y, in the units."""
    rows = []
    for j, k in units:
        row = {(j, k + 1): acb_poly([1])} if (j, k + 1) in units else _quotients(transfer, j)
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


def _grams(rows: Models, tail: arb, count: int, parts: int) -> list[acb_mat]:
    """On each part of 0 ≤ t ≤ 1, for a matrix whose columns are within `tail` of these polynomials."""
    columns = list(zip(*rows, strict=True))
    stars = [[acb_poly([c.conjugate() for c in entry.coeffs()]) for entry in column] for column in columns]
    integrals = [[sum(map(mul, a, b), acb_poly()).integral() for b in columns] for a in stars]
    ends = (arb(k) / parts for k in range(parts + 1))
    grams, error = [], tail * unit_square()
    for before, after in pairwise(acb_mat([[each(t) for each in row] for row in integrals]) for t in ends):
        polynomial, gram = after - before, acb_mat(count, count)
        norms = [polynomial[j, j].abs_upper().sqrt() for j in range(len(columns))]
        for j, first in enumerate(norms):
            for k, second in enumerate(norms):
                gram[j, k] = polynomial[j, k] + error * (first + second + tail)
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
