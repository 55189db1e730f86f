"""The Taylor series of the inverse of a bordered operator, and the bounds that it gives (SPEC 6.1)."""

import math
from collections.abc import Sequence
from functools import cached_property

import attrs
import gmpy2
from flint import acb_mat, ctx
from gmpy2 import mpfr, mpq

from certify.core.basis import Basis
from certify.core.numbers import (
    ABOVE,
    BELOW,
    BITS_PER_DIGIT,
    JUST_BELOW,
    Json,
    Number,
    Real,
    Vector,
    from_acb,
    log2,
    precision,
    round_to,
    text,
    to_acb,
)
from certify.core.vectors import combine, inner, norm, quantise, subtract


@attrs.frozen
class Series:
    """One column of the bordered inverse, as Taylor coefficients: the vectors, and the corner's entries."""

    vectors: list[Vector]
    corners: list[Vector]

    def to_json(self, kept_bits: int) -> list[Json]:
        terms = []
        for vector, corner in zip(self.vectors, self.corners, strict=True):
            largest = max(map(abs, vector + corner)) or mpfr(1)
            places = math.ceil((kept_bits - log2(largest)) / BITS_PER_DIGIT)
            unit = mpq(10) ** -places
            entries = [round_to(entry, places).to_json() for entry in corner]
            terms.append(
                {"vector": quantise(vector, 1 / mpfr(unit))[0], "unit": text(unit), "corner": entries}
            )
        return terms


@attrs.frozen
class Border:
    """B = [[H − z, s·left], [s·right*, 0]], for unit vectors in coordinates."""

    basis: Basis
    z: Number
    s: Real
    right: list[Vector]
    left: list[Vector]

    def series(self, length: int, bits: float, links: int) -> list[Series]:
        """Solve B·X_0 = (0, e_j) and B·X_k = J·X_(k−1) to these bits, by block elimination."""
        basis, s, q = self.basis, self.s, len(self.right)
        # H − z may be singular, so z is nudged, and a Jordan chain then costs that many bits for each link.
        with precision(gmpy2.get_context().precision + links * (bits + 16)):
            solve = basis.coordinate_solver(self.z + s * gmpy2.exp2(-math.ceil(bits) - 8))
            pulled = [solve(g) for g in self.left]
            with ctx.workprec(gmpy2.get_context().precision):
                small = _to_flint(
                    [[s * s * inner(basis.coordinates(w), f) for w in pulled] for f in self.right]
                )
                inverse = small.solve(acb_mat(q, q) + 1, algorithm="approx").transpose()
                inverse_columns = [list(map(from_acb, column)) for column in inverse.tolist()]
            columns = [Series([], []) for _ in range(q)]
            for j, column in enumerate(columns):
                upper: Vector = []
                for k in range(length):
                    free = solve(upper)
                    moved = basis.coordinates(free)
                    excess = [s * inner(moved, f) - (k == 0 and i == j) for i, f in enumerate(self.right)]
                    column.corners.append(combine(excess, inverse_columns))
                    column.vectors.append(subtract(free, s, combine(column.corners[-1], pulled)))
                    upper = basis.mass(basis.coordinates(column.vectors[-1]))
        return columns

    def bounds(self, columns: Sequence[Series], eps: Real, noise: Real) -> "Bounds":
        """`eps` bounds the residuals of the border, and `noise` whatever else moves the operator."""
        basis, s, length = self.basis, self.s, len(columns[0].vectors)
        defects: list[Real] = [mpfr(0)] * (length + 1)
        for column in columns:
            previous: Vector = []
            for k, (vector, corner) in enumerate(zip(column.vectors, column.corners, strict=True)):
                u = basis.coordinates(vector)
                upper = subtract(subtract(basis.image(vector), self.z, basis.mass(u)), 1, previous)
                upper = subtract(upper, -s, combine(corner, self.left))
                defects[k] += norm(upper) + (basis.error + noise) * (norm(u) + norm(corner))
                previous = basis.mass(u)
            defects[length] += norm(previous)
        corners = [[column.corners[k] for column in columns] for k in range(length)]
        return Bounds(JUST_BELOW * gmpy2.sqrt((s - 2 * eps) ** 2 - s * eps), corners, defects)


@attrs.frozen(slots=False)
class Bounds:
    """What the checker will find, but for rounding."""

    floor: Real
    corners: list[list[Vector]]  # by power, column and row
    defects: Vector

    def resolvent(self, r: Real, m: int) -> Real | None:
        """The bound on the circle of radius r, if it holds m eigenvalues with room to spare."""
        if r > self.floor / 2:
            return None
        beta, q = 1 / (self.floor - r), len(self.corners[0])
        error = beta * sum(defect * r**k for k, defect in enumerate(self.defects))
        size = sum(norm([x for row in corner for x in row]) * r**k for k, corner in enumerate(self.corners))
        others = (size + error) ** (q - 1)
        terms = [abs(term) * r**k for k, term in enumerate(self._determinant)]
        mu = BELOW * terms[m] - sum(terms[:m] + terms[m + 1 :]) - q * error * others
        return ABOVE * (beta + beta * beta * others / mu) if mu > terms[m] / 4 else None

    @cached_property
    def _determinant(self) -> Vector:
        count = len(self.corners[0]) * (len(self.corners) - 1) + 1
        roots = [self.floor * gmpy2.root_of_unity(count, k) for k in range(count)]
        with ctx.workprec(gmpy2.get_context().precision):
            first, *later = map(_to_flint, self.corners)
            sums = (sum((c * to_acb(root**k) for k, c in enumerate(later, 1)), first) for root in roots)
            values = [from_acb(total.det()) for total in sums]
        return [sum(v / root**k for v, root in zip(values, roots, strict=True)) / count for k in range(count)]


def _to_flint(rows: Sequence[Vector]) -> acb_mat:
    return acb_mat([list(map(to_acb, row)) for row in rows])
