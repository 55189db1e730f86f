"""Trees that are linear in the unknown functions."""

from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple, Self

from certify.core.formula.algebra import is_zero
from certify.core.formula.calculus import derivative
from certify.core.formula.syntax import DERIVATIVE
from certify.core.formula.tree import (
    ONE,
    ZERO,
    Power,
    Quotient,
    Sum,
    Tree,
    factors_of,
    is_polynomial,
    plus,
    quotient,
    symbols,
    times,
    total,
)
from certify.core.numbers import Gaussian

ANYWHERE = -1
PREFIX = "unknown "
LARGEST_ORDER = 12


class Unknown(NamedTuple):
    """A derivative of an unknown function, at every point or at one end. In a tree it is a symbol."""

    number: int
    derivative: int = 0
    side: int = ANYWHERE

    @classmethod
    def from_symbol(cls, symbol: str) -> Self:
        return cls(*map(int, symbol.removeprefix(PREFIX).split()))

    @property
    def symbol(self) -> str:
        return f"{PREFIX}{self.number} {self.derivative} {self.side}"

    @property
    def differentiated(self) -> "Unknown":
        return self._replace(derivative=self.derivative + 1)


# The coefficient of each unknown, or of none, times each power of the eigenvalue.
Expansion = dict[tuple[Unknown | None, int], Tree]
LinearForm = dict[tuple[Unknown, int], Tree]


def side_beside(corner: int, is_after: int) -> int:
    """The number of a side of an inner corner. The two ends have 0 and 1."""
    return 2 + 2 * corner + is_after


def unknowns_in(tree: Tree) -> list[Unknown]:
    if isinstance(tree, Gaussian):
        return []
    return sorted(Unknown.from_symbol(symbol) for symbol in symbols(tree) if symbol.startswith(PREFIX))


def differentiate(tree: Tree) -> Tree:
    """d/dx, which also raises the derivative of each unknown."""
    by_unknowns = (
        times(derivative(tree, unknown.symbol), unknown.differentiated.symbol)
        for unknown in unknowns_in(tree)
        if unknown.side == ANYWHERE
    )
    result = total([*by_unknowns, derivative(tree)])
    return result if not unknowns_in(result) else _gathered(result)


def _gathered(tree: Tree) -> Tree:
    """One term for each unknown, so that repeated derivatives stay short."""
    return total(times(derivative(tree, unknown.symbol), unknown.symbol) for unknown in unknowns_in(tree))


def apply(operator: Tree, function: Tree) -> Tree:
    """A polynomial in d/dx acts on a function. The factors of a product act from right to left."""
    if DERIVATIVE not in symbols(operator):
        return times(operator, function)
    match operator:
        case str():
            return differentiate(function)
        case Sum(terms):
            return total(apply(term, function) for term in terms)
        case Quotient(above, below):
            return quotient(apply(above, function), below)
    for factor in reversed(_factors(operator)):
        function = apply(factor, function)
    return function


def _factors(tree: Tree) -> tuple[Tree, ...]:
    return (tree.base,) * tree.exponent if isinstance(tree, Power) else factors_of(tree)


def linear_form(tree: Tree) -> LinearForm:
    """The terms of a homogeneous linear tree, without those that cancel."""
    return {
        (unknown, power): coefficient
        for (unknown, power), coefficient in _by_power(tree).items()
        if unknown is not None and not is_zero(coefficient)
    }


def _by_power(tree: Tree) -> Expansion:
    """A coefficient that is no polynomial in λ stays whole."""
    if is_polynomial(tree, "lambda"):
        return _expand(tree)
    terms: Expansion = {}
    for unknown in unknowns_in(tree):
        whole = derivative(tree, unknown.symbol)
        is_plain = is_polynomial(whole, "lambda")
        terms |= _expand(times(whole, unknown.symbol)) if is_plain else {(unknown, 0): whole}
    return terms


def _expand(tree: Tree) -> Expansion:
    if "lambda" not in symbols(tree) and not unknowns_in(tree):
        return {(None, 0): tree}
    match tree:
        case str():
            return {(None, 1) if tree == "lambda" else (Unknown.from_symbol(tree), 0): ONE}
        case Sum(terms):
            return _collect(item for term in terms for item in _expand(term).items())
        case Quotient(above, below):
            return {key: quotient(part, below) for key, part in _expand(above).items()}
    return reduce(_multiply, map(_expand, _factors(tree)))


def _multiply(a: Expansion, b: Expansion) -> Expansion:
    return _collect(
        ((first or second, m + k), times(u, v)) for (first, m), u in a.items() for (second, k), v in b.items()
    )


def _collect(terms: Iterable[tuple[tuple[Unknown | None, int], Tree]]) -> Expansion:
    result: Expansion = {}
    for key, coefficient in terms:
        result[key] = plus(result.get(key, ZERO), coefficient)
    return result
