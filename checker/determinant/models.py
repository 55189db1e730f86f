"""Taylor models: a polynomial and an error, on the unit disc (SPEC 7.4 and 8.2)."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from flint import acb, acb_poly, arb

from checker.core.compare import is_less, require, require_less


class TaylorModel(NamedTuple):
    """A function that is holomorphic on the closed unit disc, and within `error` of the polynomial there."""

    polynomial: acb_poly
    error: arb

    def times(self, other: "TaylorModel") -> "TaylorModel":
        error = self.error * (size(other.polynomial) + other.error) + size(self.polynomial) * other.error
        return TaylorModel(self.polynomial * other.polynomial, error)


def size(polynomial: acb_poly) -> arb:
    """A bound on the unit disc."""
    return sum((coefficient.abs_upper() for coefficient in polynomial.coeffs()), arb(0))


# The determinant engine keeps a model's error in the radii of its coefficients (SPEC 8.2): at each ζ of the unit
# disc, the function has the value of some polynomial in those balls. Sums and products keep that true.


def unit_square() -> acb:
    """It holds the closed unit disc."""
    return acb(arb(0, 1), arb(0, 1))


def is_nonzero(z: acb) -> bool:
    return z.is_finite() and (is_less(0, abs(z.real)) or is_less(0, abs(z.imag)))


def value_ball(polynomial: acb_poly) -> acb:
    """It holds every value on the unit disc."""
    return polynomial[0] + size(polynomial.right_shift(1)) * unit_square()


def least(polynomial: acb_poly) -> arb:
    """A lower bound on the modulus on the unit disc. It may be negative."""
    return polynomial[0].abs_lower() - size(polynomial.right_shift(1))


def widened(polynomial: acb_poly, error: arb) -> acb_poly:
    return polynomial + error * unit_square()


def folded(polynomial: acb_poly, degree: int) -> acb_poly:
    """The same function, with the terms past this degree moved into the radius of the last."""
    if polynomial.degree() <= degree:
        return polynomial
    kept, square = polynomial.truncate(degree + 1), unit_square()
    kept[degree] = sum((c * square for c in polynomial.right_shift(degree + 1).coeffs()), kept[degree])
    return kept


def quotient(above: acb_poly, below: acb_poly, degree: int) -> acb_poly:
    """It proves that the divisor has no zero on the unit disc."""
    require(is_nonzero(constant := below[0]), "model.divisor", "a divisor is not 0 at the centre of the disc")
    if below.degree() == 0:
        return acb_poly([c / constant for c in folded(above, degree).coeffs()])
    inverse = acb_poly([1 / constant])  # any polynomial serves, and Newton's method finds a good one
    for _ in range(degree.bit_length()):
        inverse = acb_poly([c.mid() for c in (inverse * (2 - below * inverse)).coeffs()[: degree + 1]])
    defect = size(1 - below * inverse)
    require_less(defect, 1, "model.reciprocal")
    return folded(above * widened(inverse, size(inverse) * defect / (1 - defect)), degree)


def determinant(matrix: Sequence[Sequence[acb_poly]], degree: int) -> acb_poly:
    return sum(full_minors(matrix, degree).values(), acb_poly())


def full_minors(matrix: Sequence[Sequence[acb_poly]], degree: int) -> dict[frozenset[int], acb_poly]:
    """Those of all the rows, under their columns, by Laplace's expansion. Some that are 0 are left out."""
    minors = {frozenset[int](): acb_poly([1])}
    for row in matrix:
        larger: defaultdict[frozenset[int], acb_poly] = defaultdict(acb_poly)
        for (columns, minor), (k, entry) in product(minors.items(), enumerate(row)):
            if k not in columns and entry.length():
                larger[columns | {k}] += minor * entry * (-1) ** sum(j > k for j in columns)
        minors = {columns: folded(minor, degree) for columns, minor in larger.items()}
    return minors
