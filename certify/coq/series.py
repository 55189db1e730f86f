"""A rehearsal of formal/Summation.v: the Taylor series of u^(n) = Σ a_k·u^(k), in balls."""

import math
from functools import cached_property, reduce
from typing import NamedTuple

import attrs
from gmpy2 import mpq

from certify.coq.balls import NOTHING, Ball, Centre
from certify.coq.scope import Polynomial
from certify.core.errors import TooLargeError
from certify.core.formula.tree import ONE, ZERO
from certify.core.numbers import Gaussian, Rational, log2

WIDTH = 64  # λ is (guess + WIDTH·z/2) / 2^bits, as in formal/Expression.v
MOST_STORED_BITS = 10**9  # in one solution's coefficients; seven times what eigenvalue 100 of ix³ needs
MOST_TERMS = 50_000


class SearchDisc(NamedTuple):
    guess: Gaussian  # with whole parts
    bits: int

    @classmethod
    def about(cls, point: Gaussian, bits: int) -> "SearchDisc":
        return cls(Gaussian(math.floor(point.re * 2**bits), math.floor(point.im * 2**bits)), bits)

    @property
    def centre(self) -> Gaussian:
        return self.guess * Gaussian(mpq(1, 2**self.bits))


class Expansion(NamedTuple):
    """A polynomial in x, whose coefficients are polynomials in z, over a common denominator."""

    numerator: list[Ball]
    denominator: int

    @property
    def norm(self) -> Rational:
        return mpq(sum(each.magnitude for each in self.numerator), self.denominator)


def rescaled(polynomial: Polynomial, origin: Rational, reach: Rational) -> Polynomial:
    """At origin + reach·x."""
    result: Polynomial = {}
    for (j, p), value in polynomial.items():
        for k in range(j + 1):
            factor = Gaussian(math.comb(j, k) * origin ** (j - k) * reach**k)
            result[k, p] = result.get((k, p), ZERO) + value * factor
    return result


def expand(polynomial: Polynomial, disc: SearchDisc, factor: Rational) -> Expansion:
    terms = {(j, p): a * Gaussian(factor / 2 ** (disc.bits * p)) for (j, p), a in polynomial.items()}
    denominator = math.lcm(*(int(part.denominator) for a in terms.values() for part in (a.re, a.im)))
    numerator = [NOTHING] * max((j + 1 for j, _ in terms), default=0)
    scaled_lambda = Centre.of(disc.guess, Gaussian(WIDTH))
    for (j, p), a in terms.items():
        term = reduce(Centre.times, [scaled_lambda] * p, Centre.of(a * Gaussian(denominator)))
        numerator[j] = numerator[j].plus(Ball(term))
    return Expansion(numerator, denominator)


@attrs.frozen(slots=False)
class System:
    """The equation as a system for u, …, u^(n−1), in the variable (x − origin)/reach."""

    coefficients: tuple[Polynomial, ...]  # the a_k
    disc: SearchDisc
    origin: Rational
    reach: Rational

    @property
    def order(self) -> int:
        return len(self.coefficients)

    @cached_property
    def weights(self) -> list[int]:
        """Powers of the largest wavenumber, which make all rows of the matrix about as large."""
        n = self.order
        exponents = [log2(self._entry(a, mpq(1)).norm) / (n - k) for k, a in enumerate(self.coefficients)]
        exponent = max(*exponents, -log2(self.reach))
        if abs(exponent) > 1000:
            raise TooLargeError("the numbers of its equation are too far from 1")
        up, down = (math.ceil(2**exponent), 1) if exponent > 0 else (1, math.floor(2**-exponent))
        return [up**k * down ** (n - 1 - k) for k in range(n)]

    def _entry(self, polynomial: Polynomial, factor: Rational) -> Expansion:
        return expand(rescaled(polynomial, self.origin, self.reach), self.disc, factor)

    @cached_property
    def matrix(self) -> list[dict[int, Expansion]]:
        """Each row has its entries by column."""
        rows = [{k + 1: {(0, 0): ONE}} for k in range(self.order - 1)] + [dict(enumerate(self.coefficients))]
        return [
            {j: self._entry(a, self.reach * mpq(self.weights[j], weight)) for j, a in row.items() if a}
            for row, weight in zip(rows, self.weights, strict=True)
        ]

    @cached_property
    def fewest_terms(self) -> int:
        """Past these the tail has a bound."""
        gain = max(sum(entry.norm for entry in row.values()) for row in self.matrix)
        return 2 * (int(gain) + self.order + 1)

    @cached_property
    def growth(self) -> int:
        """About how many bits a rounding error gains on the way to the ends."""
        self._check_size(self.fewest_terms, 0)
        sizes = [[mpq(2**32)] for _ in self.matrix]
        norms = [
            [
                (j, i, mpq(c.magnitude, a.denominator))
                for j, a in row.items()
                for i, c in enumerate(a.numerator)
            ]
            for row in self.matrix
        ]
        for m in range(self.fewest_terms):
            for row, column in zip(norms, sizes, strict=True):
                column.append(mpq(sum(int(c * sizes[j][m - i]) for j, i, c in row if i <= m) // (m + 1)))
        return int(max(map(max, sizes))).bit_length() - 32

    def taylor(self, start: int, precision: int, degree: int) -> tuple[list[list[Ball]], int]:
        """Each component's coefficients, until they are lost in the rounding, and a bound on the tail."""
        self._check_size(self.fewest_terms, precision * (degree + 1))
        known = [[Ball.whole(2**precision * (k == start))] for k in range(self.order)]
        depth = 1 + max(len(entry.numerator) for row in self.matrix for entry in row.values())
        rounding = m = 0
        while True:
            m += 1
            for row, column in zip(self.matrix, known, strict=True):
                column.append(self._next(row, known, m, degree))
                rounding = max(rounding, column[-1].radius)
            if m >= self.fewest_terms and m % depth == 0:
                self._check_size(m, precision * (degree + 1))
                newest = max(ball.magnitude for column in known for ball in column[-depth:])
                if newest <= 4 * rounding:
                    return known, 2 * depth * newest

    def _next(self, row: dict[int, Expansion], known: list[list[Ball]], m: int, degree: int) -> Ball:
        total = NOTHING
        for j, (numerator, denominator) in row.items():
            products = (c.times(known[j][m - 1 - i]) for i, c in enumerate(numerator[:m]) if any(c.centre))
            total = total.plus(reduce(Ball.plus, products, NOTHING).scaled(1, denominator * m, degree + 1))
        return Ball(total.centre, total.radius + self.order).shortened(degree)

    def _check_size(self, terms: int, bits_per_term: int) -> None:
        if terms > MOST_TERMS or terms * self.order * bits_per_term > MOST_STORED_BITS:
            raise TooLargeError(f"its series need {terms} terms or more, which is too much for Coq's memory")

    def summed(self, column: list[Ball], tail: int, point: Rational, degree: int) -> Ball:
        """A component at a point, before its weight."""
        place = (point - self.origin) / self.reach
        total = NOTHING
        for ball in reversed(column if place else column[:1]):
            total = total.scaled(int(place.numerator), int(place.denominator), degree).plus(ball)
        return Ball(total.centre, total.radius + tail)
