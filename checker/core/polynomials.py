"""Exact facts about polynomials."""

from itertools import pairwise
from typing import Annotated

import attrs
from flint import fmpq, fmpq_poly

from checker.core import limits
from checker.core.exact import Complex

Coefficients = Annotated[tuple[Complex, ...], range(1, limits.DEGREE + 2)]


@attrs.frozen
class PolynomialPotential:
    """μp² + V(x) on L²(ℝ), by μ and the coefficients of V."""

    kinetic: fmpq
    coefficients: Coefficients

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    @property
    def is_pt_symmetric(self) -> bool:
        """Whether V(−x) is the conjugate of V(x), for real x."""
        return all((v.re if j % 2 else v.im) == 0 for j, v in enumerate(self.coefficients))

    def bits_along(self, *line: fmpq) -> int:
        """About how long the coefficients get, once x is replaced by a linear form in these numbers."""
        own = [self.kinetic, *(part for v in self.coefficients for part in v)]
        return sum(x.height_bits() for x in own) + self.degree * sum(x.height_bits() for x in line)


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
