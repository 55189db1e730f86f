"""Exact facts about real polynomials."""

from itertools import pairwise

from flint import fmpq_poly

from checker import limits


def positivity_work(degree: int, bits: int) -> int:
    """For coefficients of these bits. They grow along the chain, by about as much at each link."""
    return limits.work(degree * degree, degree * degree, degree * bits)


def is_positive(polynomial: fmpq_poly) -> bool:
    """Decide whether a polynomial is positive on the whole real line, by Sturm's theorem."""
    chain = [polynomial]
    following = polynomial.derivative()
    while not following.is_zero():
        chain.append(following)
        remainder = -(chain[-2] % following)
        following = remainder if remainder.is_zero() else remainder / abs(remainder.leading_coefficient())
    at_right = [link.leading_coefficient() > 0 for link in chain]
    at_left = [positive == (link.degree() % 2 == 0) for link, positive in zip(chain, at_right, strict=True)]
    roots = sum(a != b for a, b in pairwise(at_left)) - sum(a != b for a, b in pairwise(at_right))
    return polynomial[0] > 0 and roots == 0
