"""Exact polynomials in ladder operators, with matrices for coefficients (SPEC 4.12)."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from math import prod

from flint import fmpq

from checker.band.hermite import normal_order
from checker.band.weights import Monomial
from checker.core.exact import IMAGINARY_UNIT, ZERO, Complex

Polynomial = Mapping[Monomial, Complex]


def collected(terms: Iterable[tuple[Monomial, Complex]]) -> Polynomial:
    total: dict[Monomial, Complex] = {}
    for monomial, amount in terms:
        total[monomial] = total.get(monomial, ZERO).plus(amount)
    return {monomial: amount for monomial, amount in total.items() if amount != ZERO}


def in_ladders(term: Monomial, amount: Complex, scales: Sequence[fmpq | None]) -> Polynomial:
    """In a mode with a scale, the powers (m, n) stand for x^m p^n, and x = −iy."""
    factors = []
    for (m, n), scale in zip(term.powers, scales, strict=True):
        if scale is None:
            factors.append({(m, n): fmpq(1)})
        else:
            factors.append(normal_order("y" * m + "p" * n, scale))
            for _ in range(m):
                amount = amount.times(IMAGINARY_UNIT.conjugate())
    terms = []
    for powers in product(*factors):
        size = prod((factor[pair] for factor, pair in zip(factors, powers, strict=True)), start=fmpq(1))
        terms.append((Monomial(term.row, term.column, powers), amount.scaled(size)))
    return collected(terms)


def hermitian_part(factor: Complex, polynomial: Polynomial) -> Polynomial:
    """That of factor·polynomial. It is exact, so that a skew term leaves nothing."""
    half = factor.scaled(fmpq(1, 2))
    terms = [(monomial, half.times(amount)) for monomial, amount in polynomial.items()]
    adjoints = [(monomial.adjoint, amount.conjugate()) for monomial, amount in terms]
    return collected(terms + adjoints)
