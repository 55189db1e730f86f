"""Multiply equations by their denominators, and solve them for their highest derivatives (SPEC 8.3)."""

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import NamedTuple

from flint import fmpz_mpoly

from certify.core.errors import NotCertifiedError
from certify.core.formula.algebra import UNITY, Fraction, Ring, TooLongError
from certify.core.formula.calculus import mapped
from certify.core.formula.tree import (
    ONE,
    Power,
    Product,
    Quotient,
    Tree,
    calls,
    is_polynomial,
    power,
    quotient,
    symbols,
    times,
)
from certify.determinant.boundary import Term

Slot = tuple[int, int]  # an unknown, and the order of a derivative


class System(NamedTuple):
    """Row j is solved for unknown j. Each of its coefficients has one tree for each power of λ."""

    orders: tuple[int, ...]
    rows: Sequence[Mapping[Slot, Sequence[Tree]]]

    @property
    def analytic(self) -> list[Tree]:
        """The coefficients that are no polynomials."""
        trees = (tree for row in self.rows for by_power in row.values() for tree in by_power)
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
    return System(orders, [{slot: ring.by_power(entry) for slot, entry in row.items()} for row in rows])


def _cleared(equation: Sequence[Term], ring: Ring, keeps_functions: bool) -> dict[Slot, fmpz_mpoly]:
    sums: dict[Slot, Fraction] = {}
    for j, k, exponent, coefficient in equation:
        is_whole = keeps_functions and any("x" in symbols(each) for each in calls(coefficient))
        term = ring.atom(_inverted_first(coefficient)) if is_whole else ring.fraction(coefficient)
        term *= ring.fraction(power("lambda", exponent))
        sums[j, k] = sums[j, k] + term if (j, k) in sums else term
    common = reduce(lambda a, b: a * b / a.gcd(b), (entry.below for entry in sums.values()))
    return {slot: entry.above * (common / entry.below) for slot, entry in sums.items() if entry.above}


def _inverted_first(tree: Tree) -> Tree:
    """With each factor of a denominator inverted by itself, since a product of wide balls soon holds 0."""

    def reciprocal(below: Tree) -> Tree:
        return mapped(below, reciprocal) if isinstance(below, Product | Power) else quotient(ONE, below)

    if isinstance(tree, Quotient):
        return times(_inverted_first(tree.above), reciprocal(_inverted_first(tree.below)))
    return mapped(tree, _inverted_first)
