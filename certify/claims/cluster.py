"""The witness for several eigenvalues in one disc (SPEC 6.1 and 6.2)."""

import math
from collections.abc import Sequence

import attrs
import gmpy2
import numpy as np
from flint import acb_mat, ctx
from gmpy2 import mpc, mpfr, mpq

import checker
from certify.errors import NotCertifiedError
from certify.files import dump_json
from certify.gap import find_gap
from certify.locate.seeds import Seed
from certify.numbers import (
    BITS_PER_DIGIT,
    Gaussian,
    Json,
    Number,
    Rational,
    Vector,
    from_acb,
    log2,
    precision,
    rational,
    round_down,
    round_to,
    round_up,
    text,
    to_acb,
)
from certify.operators.base import Basis, Operator
from certify.refine import Trial, round_trial
from certify.subspace import Subspace, invariant_subspace, working_bits
from certify.vectors import inner, norm, quantise, subtract

LARGEST_MULTIPLICITY = 64
PASSES = 4
NULL_BITS = 12  # a singular value this far below the separation gets a column of the border


@attrs.frozen
class Series:
    """One column of the bordered inverse, as Taylor coefficients: the vectors, and the corner's entries."""

    vectors: list[Vector]
    corners: list[Vector]


@attrs.frozen
class Bounds:
    """What the checker will find, but for rounding: see `Expansion` there."""

    floor: Number
    corners: list[list[Vector]]  # by power, column and row
    defects: Vector

    def resolvent(self, r: Number, m: int) -> Number | None:
        """The bound on the circle of radius r, if the count succeeds there with room to spare."""
        if r > self.floor / 2:
            return None
        beta, q = 1 / (self.floor - r), len(self.corners[0])
        error = beta * sum(defect * r**k for k, defect in enumerate(self.defects))
        size = sum(norm([x for row in corner for x in row]) * r**k for k, corner in enumerate(self.corners))
        others = (size + error) ** (q - 1)
        terms = [abs(term) * r**k for k, term in enumerate(self.determinant)]
        mu = 0.9 * terms[m] - sum(terms[:m] + terms[m + 1 :]) - q * error * others
        return 1.01 * (beta + beta * beta * others / mu) if mu > terms[m] / 4 else None

    determinant: Vector = attrs.field(init=False)

    @determinant.default
    def _interpolate(self) -> Vector:
        q = len(self.corners[0])
        count = max(q * (len(self.corners) - 1), len(self.corners)) + 1
        roots = [self.floor * gmpy2.root_of_unity(count, k) for k in range(count)]
        with ctx.workprec(gmpy2.get_context().precision):
            matrices = [_to_flint(corner) for corner in self.corners]
            values = [
                from_acb(sum((c * to_acb(root**k) for k, c in enumerate(matrices[1:], 1)), matrices[0]).det())
                for root in roots
            ]
        return [sum(v / root**k for v, root in zip(values, roots, strict=True)) / count for k in range(count)]


def cluster_claim(
    operator: Operator, seed: Seed, digits: int, effort: int = 0, wobble: Number = 0, real: bool = False
) -> Json:
    """Claim a disc of radius 10^−digits, or a smaller one where the other eigenvalues are nearer.

    `wobble` bounds how far a free parameter moves the operator, and `real` asks for a real centre.
    """
    m = seed.multiplicity
    if m > LARGEST_MULTIPLICITY:
        raise NotCertifiedError(f"{m} eigenvalues coincide, and a cluster is limited to {LARGEST_MULTIPLICITY}")
    places = max(digits, math.ceil((NULL_BITS + 8 - log2(seed.separation)) / BITS_PER_DIGIT))
    bits = (m * (places * BITS_PER_DIGIT + max(0, log2(seed.separation)) + 8) + 64) * 2**effort
    for _ in range(PASSES):
        with precision(64):
            basis = operator.discretise(seed.value, bits + 16)
        with precision(working_bits(basis, seed, bits)):
            claim = _claim(operator, basis, seed, places, bits, wobble, real)
        if claim is not None:
            return claim
        if basis.is_largest:
            break
        bits, places = 1.5 * bits + 16 * m, places if wobble else places + 2
    raise NotCertifiedError(f"a cluster of {m} eigenvalues could not be counted within the limits of the search")


def _claim(
    operator: Operator, basis: Basis, seed: Seed, places: int, bits: float, wobble: Number, real: bool
) -> Json | None:
    m, radius = seed.multiplicity, mpq(10) ** -places
    right, left = (invariant_subspace(basis, seed, bits, adjoint) for adjoint in (False, True))
    point = round_to(right.mean.real if real else right.mean, places + 3)
    z, threshold = point.approx(), seed.separation * gmpy2.exp2(-NULL_BITS)
    f, g = _null_vectors(right, z, threshold), _null_vectors(left, z.conjugate(), threshold)
    if len(f) != len(g) or not f:
        return None
    gap = find_gap(operator, point, len(f), mpfr(seed.separation) / 2)
    s = mpfr(rational(gap["bound"]))
    trials = [[_trial(basis, u, point, bits, wobble, side) for u in us] for side, us in enumerate((f, g))]
    eps = max(norm([mpfr(trial.high) for trial in side]) for side in trials)
    if eps > s / 16:
        return None
    units = [[_unit(basis, trial, side) for trial in trials[side]] for side in (0, 1)]
    columns = _series(basis, z, s, units[0], units[1], m + 1, radius)
    corners = [[column.corners[k] for column in columns] for k in range(m + 1)]
    floor = 0.99 * gmpy2.sqrt((s - 2 * eps) ** 2 - s * eps)
    bounds = Bounds(floor, corners, _defects(basis, z, s, units, columns, wobble, bits))
    if bounds.resolvent(mpfr(radius), m) is None:
        return None
    rho = round_down(floor / 4, 2)
    while rho > radius and bounds.resolvent(mpfr(rho), m) is None:
        rho = round_down(rho / 2, 2)
    if rho <= 2 * radius or (resolvent := bounds.resolvent(mpfr(rho), m)) is None:
        return None
    kept = math.ceil(bits + max(0, basis.magnitude) + 16)
    return {
        "rule": "cluster",
        "centre": point.to_json(),
        "radius": text(radius),
        "index": None,
        "ltp": {"radius": text(rho), "constant": text(round_up(2.001 * rho * gmpy2.root(resolvent, m), 4))},
        "angle": text(round_up(resolvent * _leak(right, z, rho, wobble + gmpy2.exp2(-bits)), 2)),
        "point": point.to_json(),
        "precision": gmpy2.get_context().precision,
        "gap": gap,
        "basis": basis.to_json(),
        "border": [
            {"right": a.to_json(), "left": b.to_json(), "series": _terms(column, kept)}
            for a, b, column in zip(*trials, columns, strict=True)
        ],
        "space": [quantise(u, gmpy2.exp2(kept) / max(map(abs, u)))[0] for u in right.vectors],
    }


def _null_vectors(space: Subspace, z: Number, threshold: Number) -> list[Vector]:
    """Orthonormal vectors of the space that H − z nearly annihilates: the complement of its large rows."""
    m = len(space.matrix)
    rows = [[(x - z * (j == k)).conjugate() for k, x in enumerate(row)] for j, row in enumerate(space.matrix)]
    taken: list[Vector] = []

    def take(candidates: list[Vector], least: Number) -> None:
        while len(taken) < m:
            for other in taken:
                candidates = [subtract(u, inner(u, other), other) for u in candidates]
            best = max(candidates, key=norm)
            if norm(best) <= least:
                return
            taken.append(_scaled(best, 1 / norm(best)))

    take(rows, threshold)
    rank = len(taken)
    take([[mpfr(int(j == k)) for k in range(m)] for j in range(m)], 0)
    return [_combine(weights, space.vectors) for weights in taken[rank:]]


def _trial(basis: Basis, u: Vector, point: Gaussian, bits: float, wobble: Number, adjoint: int) -> Trial:
    trial = round_trial(basis, u, point, bits, bool(adjoint))
    return attrs.evolve(trial, low=mpq(0), high=round_up(trial.high + wobble))


def _unit(basis: Basis, trial: Trial, adjoint: int) -> Vector:
    """The coordinates of the unit vector that the checker will form."""
    return _scaled(trial.coordinates, 1 / norm(trial.coordinates))


def _series(
    basis: Basis, z: Number, s: Number, f: list[Vector], g: list[Vector], length: int, radius: Rational
) -> list[Series]:
    """Solve B·X_0 = (0, e_j) and B·X_k = J·X_(k−1), by block elimination.

    H − z may be singular, so the elimination uses a shift beside z, and a few corrections remove it.
    """
    bits = gmpy2.get_context().precision
    with precision(3 * bits):
        nudge = mpfr(radius) ** length * gmpy2.exp2(-64)
        with precision(3 * bits + math.ceil(-log2(nudge)) * length):
            solve = basis.coordinate_solver(z + nudge * gmpy2.exp2(-bits // length))
            pulled = [solve(u) for u in g]
            with ctx.workprec(gmpy2.get_context().precision):
                small = _to_flint([[s * s * inner(basis.coordinates(w), u) for w in pulled] for u in f])
                inverse = [list(map(from_acb, row)) for row in small.solve(small * 0 + 1, algorithm="approx").tolist()]

            def bordered(upper: Vector, lower: Vector) -> tuple[Vector, Vector]:
                free = solve(upper)
                excess = [s * inner(basis.coordinates(free), u) - b for u, b in zip(f, lower, strict=True)]
                corner = [sum(a * b for a, b in zip(row, excess, strict=True)) for row in inverse]
                return subtract(free, s, _combine(corner, pulled)), corner

            columns = []
            for j in range(len(f)):
                column, upper, lower = Series([], []), [mpfr(0)], [mpfr(int(i == j)) for i in range(len(f))]
                for _ in range(length):
                    u, corner = bordered(upper, lower)
                    column.vectors.append(u)
                    column.corners.append(corner)
                    upper, lower = basis.coordinates(u), [mpfr(0)] * len(f)
                columns.append(column)
    return columns


def _defects(
    basis: Basis, z: Number, s: Number, units: list[list[Vector]], columns: Sequence[Series], wobble: Number, bits: float
) -> Vector:
    length = len(columns[0].vectors)
    defects = [mpfr(0)] * (length + 1)
    for column in columns:
        previous: Vector = []
        for k, (vector, corner) in enumerate(zip(column.vectors, column.corners, strict=True)):
            u = basis.coordinates(vector)
            upper = subtract(subtract(basis.image(vector), z, u), 1, previous)
            upper = subtract(upper, -s, _combine(corner, units[1]))
            defects[k] += norm(upper) + (basis.error + wobble + gmpy2.exp2(-bits)) * (norm(u) + s * norm(corner))
            previous = u
        defects[length] += norm(previous)
    return defects


def _leak(space: Subspace, z: Number, rho: Rational, noise: Number) -> Number:
    m = len(space.matrix)
    scaled = [[(x - z * (j == k)) / rho for k, x in enumerate(row)] for j, row in enumerate(space.matrix)]
    power, series = scaled, mpfr(1)
    for _ in range(m - 1):
        series += norm([x for row in power for x in row])
        power = [_combine(row, scaled) for row in power]
    return 2 * m * (space.residual + 4 * noise) * series


def _terms(column: Series, kept: int) -> list[Json]:
    terms = []
    for vector, corner in zip(column.vectors, column.corners, strict=True):
        largest = max(map(abs, vector)) or mpfr(1)
        places = math.ceil((kept - log2(largest)) / BITS_PER_DIGIT)
        unit = mpq(10) ** -places
        entries = [round_to(entry, places).to_json() for entry in corner]
        terms.append({"vector": quantise(vector, 1 / mpfr(unit))[0], "unit": text(unit), "corner": entries})
    return terms


def _scaled(u: Vector, factor: Number) -> Vector:
    return [factor * entry for entry in u]


def _combine(weights: Vector, vectors: Sequence[Vector]) -> Vector:
    total: Vector = []
    for weight, vector in zip(weights, vectors, strict=True):
        total = subtract(total, -weight, vector)
    return total


def _to_flint(rows: Sequence[Vector]) -> acb_mat:
    return acb_mat([list(map(to_acb, row)) for row in rows])
