"""Polynomials in ζ, where λ = centre + radius·ζ. Their radii grow as those of the checker's models do."""

from collections.abc import Sequence
from functools import cache
from operator import mul

from flint import acb, acb_mat, acb_poly, arb

from certify.determinant.balls import size, unit_box

Jets = list[list[acb_poly]]  # a matrix, by its rows


class DivisorError(ArithmeticError):
    """A jet may be 0 somewhere on the disc."""


def cut(jet: acb_poly, degree: int) -> acb_poly:
    """The higher terms widen the last one that is kept."""
    if len(jet) <= degree + 1:
        return jet
    terms, box = jet.coeffs(), unit_box()
    for extra in terms[degree + 1 :]:
        terms[degree] += extra * box
    return acb_poly(terms[: degree + 1])


def blurred(jet: acb_poly, error: arb) -> acb_poly:
    return jet + unit_box() * error


def midpoints(jet: acb_poly) -> acb_poly:
    return acb_poly([term.mid() for term in jet.coeffs()])


def inverse(jet: acb_poly, degree: int) -> acb_poly:
    constant, *others = jet.coeffs() or [acb(0)]
    if not size(jet.right_shift(1)) < constant.abs_lower():
        raise DivisorError
    terms = [1 / constant]
    for _ in range(degree if others else 0):
        terms.append(-sum(map(mul, others, reversed(terms)), acb(0)) / constant)
    return acb_poly(terms)


def spread(jet: acb_poly, stride: int) -> acb_poly:
    """With its terms so many places apart."""
    if len(jet) < 2:
        return jet
    terms = [acb(0)] * (stride * jet.degree() + 1)
    terms[::stride] = jet.coeffs()
    return acb_poly(terms)


def identity(n: int) -> Jets:
    return [[acb_poly([int(row == column)]) for column in range(n)] for row in range(n)]


def from_matrices(by_power: Sequence[acb_mat]) -> Jets:
    rows, columns = by_power[0].nrows(), by_power[0].ncols()
    entries = [acb_poly(list(terms)) for terms in zip(*(m.entries() for m in by_power), strict=True)]
    return [entries[row * columns : (row + 1) * columns] for row in range(rows)]


def multiply(a: Jets, b: Jets, degree: int) -> Jets:
    return [
        [cut(sum(map(mul, row, column), acb_poly()), degree) for column in zip(*b, strict=True)] for row in a
    ]


def determinant(matrix: Sequence[Sequence[acb_poly]], degree: int) -> acb_poly:
    @cache
    def minor(columns: tuple[int, ...]) -> acb_poly:
        """Of the last rows."""
        total = acb_poly([int(not columns)])
        for place, column in enumerate(columns):
            if len(entry := matrix[-len(columns)][column]):
                total += (-1) ** place * entry * minor(columns[:place] + columns[place + 1 :])
        return cut(total, degree)

    return minor(tuple(range(len(matrix))))
