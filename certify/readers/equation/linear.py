"""Trees that are linear in the unknown functions, and polynomial in the eigenvalue."""

from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple, Self

from certify.core.formula.calculus import derivative, quotient, total
from certify.core.formula.identities import is_zero
from certify.core.formula.tree import ONE, ZERO, Tree, plus, symbols, times

ANYWHERE = -1
PREFIX = "unknown "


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


def unknowns_in(tree: Tree) -> list[Unknown]:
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


def is_nonlinear(tree: Tree) -> bool:
    """Whether the last operation spoils linearity. Its arguments are taken to be linear."""
    if not isinstance(tree, tuple) or tree[0] == "+":
        return False
    holds_unknown = [bool(unknowns_in(argument)) for argument in tree[1:]]
    if tree[0] == "*":
        return sum(holds_unknown) > 1
    return holds_unknown[1] if tree[0] == "/" else any(holds_unknown)


def eigenvalue_degree(tree: Tree) -> float:
    """It is infinite for a tree that is no polynomial in the eigenvalue."""
    if not isinstance(tree, tuple):
        return int(tree == "lambda")
    degrees = [eigenvalue_degree(argument) for argument in tree[1:]]
    if tree[0] in ("+", "*"):
        return max(degrees) if tree[0] == "+" else sum(degrees)
    if tree[0] == "^":
        return degrees[0] * int(tree[2])
    if tree[0] == "/" and not degrees[1]:
        return degrees[0]
    return float("inf") if any(degrees) else 0


def linear_form(tree: Tree) -> LinearForm:
    """The terms of a homogeneous linear tree, without those that cancel."""
    return {
        (unknown, power): coefficient
        for (unknown, power), coefficient in _expand(tree).items()
        if unknown is not None and not is_zero(coefficient)
    }


def _expand(tree: Tree) -> Expansion:
    if "lambda" not in symbols(tree) and not unknowns_in(tree):
        return {(None, 0): tree}
    if not isinstance(tree, tuple):
        return {(None, 1) if tree == "lambda" else (unknowns_in(tree)[0], 0): ONE}
    if tree[0] == "+":
        return _collect(term for argument in tree[1:] for term in _expand(argument).items())
    if tree[0] == "/":
        return {key: quotient(above, tree[2]) for key, above in _expand(tree[1]).items()}
    factors = [tree[1]] * int(tree[2]) if tree[0] == "^" else tree[1:]
    return reduce(_multiply, map(_expand, factors))


def _multiply(a: Expansion, b: Expansion) -> Expansion:
    return _collect(
        ((first or second, m + k), times(u, v)) for (first, m), u in a.items() for (second, k), v in b.items()
    )


def _collect(terms: Iterable[tuple[tuple[Unknown | None, int], Tree]]) -> Expansion:
    result: Expansion = {}
    for key, coefficient in terms:
        result[key] = plus(result.get(key, ZERO), coefficient)
    return result
