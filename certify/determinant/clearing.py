"""Multiply equations by their denominators, and solve them for their highest derivatives (SPEC 8.3)."""

from collections.abc import Mapping, Sequence
from functools import reduce
from operator import add, mul, truediv
from typing import NamedTuple

from flint import fmpz_mpoly

from certify.core.errors import NotCertifiedError
from certify.core.formula.algebra import UNITY, Fraction, Ring, TooLongError
from certify.core.formula.calculus import mapped
from certify.core.formula.tree import (
    ONE,
    ZERO,
    Power,
    Product,
    Quotient,
    Sum,
    Tree,
    calls,
    degree,
    is_polynomial,
    power,
    quotient,
    symbols,
    times,
)
from certify.core.numbers import Gaussian
from certify.determinant.boundary import Term

Slot = tuple[int, int]  # an unknown, and the order of a derivative


class System(NamedTuple):
    """Row j is solved for unknown j. Each of its coefficients has one tree in x for each of the first factors."""

    orders: tuple[int, ...]
    rows: Sequence[Mapping[Slot, Sequence[Tree]]]
    powers: int  # the first factors are so many powers of λ, from 0 up
    functions: Sequence[Tree]  # the others hold a call of λ

    @property
    def factors(self) -> list[Tree]:
        return [*(power("lambda", exponent) for exponent in range(self.powers)), *self.functions]

    @property
    def analytic(self) -> list[Tree]:
        """The coefficients that are no polynomials."""
        trees = (tree for row in self.rows for by_factor in row.values() for tree in by_factor)
        return [tree for tree in trees if not is_polynomial(tree, "x")]


def solved(
    equations: Sequence[Sequence[Term]], orders: tuple[int, ...], keeps_functions: bool = False
) -> System:
    """With `keeps_functions`, a coefficient that calls a function of x stays whole, with its denominators."""
    ring, zero = Ring(), 0 * UNITY
    try:
        rows = [_cleared(equation, ring, keeps_functions) for equation in equations]
    except TooLongError as error:
        raise NotCertifiedError(str(error)) from None
    for j, n in enumerate(orders):
        own = rows[j]
        if (j, n) not in own:
            raise NotCertifiedError("the equations cannot be solved for their highest derivatives")
        for i, row in enumerate(rows):
            if i != j and (j, n) in row:
                slots = sorted(row.keys() | own.keys())
                mixed = {s: own[j, n] * row.get(s, zero) - row[j, n] * own.get(s, zero) for s in slots}
                rows[i] = {slot: entry for slot, entry in mixed.items() if entry}
    return _listed(orders, [{slot: ring.by_factor(entry) for slot, entry in row.items()} for row in rows])


def _listed(orders: tuple[int, ...], rows: Sequence[Mapping[Slot, Mapping[Tree, Tree]]]) -> System:
    found = dict.fromkeys(factor for row in rows for entry in row.values() for factor in entry)
    highest = max((degree(each, "lambda") for each in found if is_polynomial(each, "lambda")), default=0)
    system = System(
        orders, [], int(highest) + 1, [each for each in found if not is_polynomial(each, "lambda")]
    )
    factors = system.factors

    def listed(entry: Mapping[Tree, Tree]) -> list[Tree]:
        return [entry.get(factor, ZERO) for factor in factors[: 1 + max(map(factors.index, entry))]]

    return system._replace(rows=[{slot: listed(entry) for slot, entry in row.items()} for row in rows])


def _cleared(equation: Sequence[Term], ring: Ring, keeps_functions: bool) -> dict[Slot, fmpz_mpoly]:
    sums: dict[Slot, Fraction] = {}
    for j, k, exponent, coefficient in equation:
        term = _with_whole_functions(coefficient, ring) if keeps_functions else ring.fraction(coefficient)
        term *= ring.fraction(power("lambda", exponent))
        sums[j, k] = sums[j, k] + term if (j, k) in sums else term
    common = reduce(lambda a, b: a * b / a.gcd(b), (entry.below for entry in sums.values()))
    return {slot: entry.above * (common / entry.below) for slot, entry in sums.items() if entry.above}


def _with_whole_functions(tree: Tree, ring: Ring) -> Fraction:
    """Each greatest part that calls a function of x, and does not hold λ, is one atom."""
    if isinstance(tree, Gaussian | str) or not any("x" in symbols(each) for each in calls(tree)):
        return ring.fraction(tree)
    if "lambda" not in symbols(tree):
        return ring.atom(_inverted_first(tree))
    operands = [_with_whole_functions(argument, ring) for argument in tree.arguments]
    if isinstance(tree, Power):
        return reduce(mul, operands * tree.exponent)
    return reduce(add if isinstance(tree, Sum) else mul if isinstance(tree, Product) else truediv, operands)


def _inverted_first(tree: Tree) -> Tree:
    """With each factor of a denominator inverted by itself, since a product of wide balls soon holds 0."""

    def reciprocal(below: Tree) -> Tree:
        return mapped(below, reciprocal) if isinstance(below, Product | Power) else quotient(ONE, below)

    if isinstance(tree, Quotient):
        return times(_inverted_first(tree.above), reciprocal(_inverted_first(tree.below)))
    return mapped(tree, _inverted_first)
