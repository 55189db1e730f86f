"""Polynomials in ζ, where λ = centre + radius·ζ. Their radii grow as those of the checker's models do."""

from collections.abc import Sequence
from functools import cache

from flint import acb, acb_poly, arb

from certify.determinant.balls import size, unit_box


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


def divided(above: acb_poly, below: acb_poly, degree: int) -> acb_poly:
    constant, *others = below.coeffs() or [acb(0)]
    if not others:
        return acb_poly([term / constant for term in cut(above, degree).coeffs()])
    inverse = [(1 / constant).mid()]
    for _ in range(degree):
        inverse.append(
            (-sum((a * b for a, b in zip(others, reversed(inverse), strict=False)), acb(0)) / constant).mid()
        )
    guess = acb_poly(inverse)
    miss = guess * below - 1
    if not size(miss) < 1 / 2:
        raise DivisorError
    return cut(above * blurred(guess, 2 * size(guess) * size(miss)), degree)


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
