"""Gershgorin's theorem for a Hermitian polynomial in ladder operators, at all occupations (SPEC 4.12)."""

from collections.abc import Mapping
from functools import reduce
from itertools import accumulate
from math import prod
from typing import NamedTuple

from flint import acb, arb, arb_poly

from checker.band.fock import Fock, Occupation, shell
from checker.core.compare import is_at_most, require


class Monomial(NamedTuple):
    """E[row, column] times a*^m a^n in each mode, for its powers (m, n)."""

    row: int
    column: int
    powers: tuple[tuple[int, int], ...]

    @property
    def adjoint(self) -> "Monomial":
        return Monomial(self.column, self.row, tuple((n, m) for m, n in self.powers))

    @property
    def degree(self) -> int:
        return sum(map(sum, self.powers))

    @property
    def step(self) -> int:
        """By how much it changes the total number of quanta."""
        return abs(sum(m - n for m, n in self.powers))


class Weights:
    """By level and mode, polynomials in t = √(n + shift) whose sums over the modes bound a row of S."""

    def __init__(self, space: Fock, hermitian: Mapping[Monomial, acb]) -> None:
        self.space = space
        self.shift = max((max(pair) for term in hermitian for pair in term.powers), default=0)
        diagonal = [[arb_poly()] * space.modes for _ in range(space.levels)]
        self.hopping = [[arb_poly()] * space.modes for _ in range(space.levels)]
        for term, amount in hermitian.items():
            degrees = {i: m + n for i, (m, n) in enumerate(term.powers) if m + n}
            if term == term.adjoint and len(degrees) <= 1:
                i = next(iter(degrees), 0)
                factors = (arb_poly([-self.shift - k, 0, 1]) for k in range(term.powers[i][0]))
                diagonal[term.row][i] += prod(factors, start=arb_poly([amount.real]))
                continue
            # A diagonal term of several modes can only help, unless it is negative.
            size = (-amount.real).upper().max(arb(0)) if term == term.adjoint else amount.abs_upper()
            for i, degree in (degrees or {0: 1}).items():
                share = size * degree / max(term.degree, 1)
                self.hopping[term.row][i] += arb_poly([share]).left_shift(term.degree)
        self.lower = [
            [d - h for d, h in zip(*pair, strict=True)] for pair in zip(diagonal, self.hopping, strict=True)
        ]

    def weight(self, occupation: Occupation, level: int) -> arb:
        return self._sum(self.lower[level], occupation)

    def edge(self, occupation: Occupation, level: int) -> arb:
        """A bound on the sum of the moduli off the diagonal, in this row."""
        return self._sum(self.hopping[level], occupation)

    def floor(self, total: int) -> arb:
        """A lower bound on the weights of all states with at least this many quanta."""
        bounds = []
        for polynomials in self.lower:
            least = [self._least_onwards(polynomial, total) for polynomial in polynomials]
            for occupation in shell(self.space.modes, total):
                bounds.append(sum((row[n] for row, n in zip(least, occupation, strict=True)), arb(0)))
        return reduce(arb.min, bounds)

    def _least_onwards(self, polynomial: arb_poly, total: int) -> list[arb]:
        """For each n up to the total, a lower bound on the values from n on."""
        beyond = polynomial(arb_poly([self._root(total), 1]))
        rises = all(is_at_most(0, coefficient) for coefficient in beyond.coeffs()[1:])
        require(rises, "ladder.tail", "the weights rise past the truncation")
        backwards = [polynomial(self._root(n)) for n in range(total, -1, -1)]
        return list(accumulate(backwards, arb.min))[::-1]

    def _sum(self, polynomials: list[arb_poly], occupation: Occupation) -> arb:
        return sum((f(self._root(n)) for f, n in zip(polynomials, occupation, strict=True)), arb(0))

    def _root(self, n: int) -> arb:
        return arb(n + self.shift).sqrt()
