"""Exact polynomials in ladder operators, with matrices for coefficients (SPEC 4.12)."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from math import prod

from flint import fmpq

from checker.band.hermite import normal_order
from checker.band.weights import Monomial
from checker.core.exact import Complex

Polynomial = Mapping[Monomial, Complex]

ZERO = Complex(fmpq(0), fmpq(0))
MINUS_I = Complex(fmpq(0), fmpq(-1))


def times(a: Complex, b: Complex) -> Complex:
    return Complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re)


def collected(terms: Iterable[tuple[Monomial, Complex]]) -> Polynomial:
    total: dict[Monomial, Complex] = {}
    for monomial, amount in terms:
        old = total.get(monomial, ZERO)
        total[monomial] = Complex(old.re + amount.re, old.im + amount.im)
    return {monomial: amount for monomial, amount in total.items() if any(amount)}


def in_ladders(term: Monomial, amount: Complex, scales: Sequence[fmpq | None]) -> Polynomial:
    """In a mode with a scale, the powers (m, n) stand for x^m p^n, and x = −iy."""
    factors = []
    for (m, n), scale in zip(term.powers, scales, strict=True):
        factors.append({(m, n): fmpq(1)} if scale is None else normal_order("y" * m + "p" * n, scale))
        for _ in range(0 if scale is None else m):
            amount = times(amount, MINUS_I)
    terms = []
    for powers in product(*factors):
        size = prod((factor[pair] for factor, pair in zip(factors, powers, strict=True)), start=fmpq(1))
        terms.append((Monomial(term.row, term.column, powers), Complex(size * amount.re, size * amount.im)))
    return collected(terms)


def hermitian_part(factor: Complex, polynomial: Polynomial) -> Polynomial:
    """That of factor·polynomial. It is exact, so that a skew term leaves nothing."""
    half = Complex(factor.re / 2, factor.im / 2)
    terms = [(monomial, times(half, amount)) for monomial, amount in polynomial.items()]
    adjoints = [(monomial.adjoint, Complex(amount.re, -amount.im)) for monomial, amount in terms]
    return collected(terms + adjoints)
