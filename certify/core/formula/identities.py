"""Prove that a tree is exactly 0, by expanding it. A function's value counts as one more symbol."""

from collections import Counter
from collections.abc import Hashable, Iterable
from functools import reduce

from certify.core.formula.calculus import minus, whole_number
from certify.core.formula.tree import MINUS_ONE, ONE, ZERO, Tree
from certify.core.numbers import Gaussian

Monomial = frozenset[tuple[Hashable, int]]  # its symbols, each with a power that may be negative
Expansion = dict[Monomial, Gaussian]

LARGEST_PRODUCT = 2000  # of the lengths of two sums that are multiplied out
CONSTANT: Monomial = frozenset()
PI: Monomial = frozenset({("pi", 1)})
SINES_OF_RIGHT_ANGLES = (ZERO, ONE, ZERO, MINUS_ONE)


def is_zero(tree: Tree) -> bool:
    """True is a proof. False is not: sin(x)^2 + cos(x)^2 − 1 gets it."""
    return not _expand(tree)


def are_equal(a: Tree, b: Tree) -> bool:
    return is_zero(minus(a, b))


def _expand(tree: Tree) -> Expansion:
    if isinstance(tree, Gaussian):
        return _collect([(CONSTANT, tree)])
    if isinstance(tree, str):
        return _symbol(tree)
    if tree[0] == "^":
        return reduce(_multiply, [_expand(tree[1])] * int(tree[2]))
    parts = [_expand(argument) for argument in tree[1:]]
    if tree[0] == "+":
        return _collect(term for part in parts for term in part.items())
    if tree[0] == "*":
        return reduce(_multiply, parts)
    if tree[0] == "/":
        return _multiply(parts[0], _invert(parts[1]))
    if tree[0] in ("sin", "cos") and parts[0].keys() <= {PI}:
        right_angles = whole_number(parts[0].get(PI, ZERO) * Gaussian(2))
        if right_angles is not None:
            return _expand(SINES_OF_RIGHT_ANGLES[(right_angles + (tree[0] == "cos")) % 4])
    return _opaque(tree[0], *parts)


def _symbol(name: Hashable) -> Expansion:
    return {frozenset({(name, 1)}): ONE}


def _opaque(operation: str, *arguments: Expansion) -> Expansion:
    return _symbol((operation, tuple(frozenset(argument.items()) for argument in arguments)))


def _invert(expansion: Expansion) -> Expansion:
    if len(expansion) != 1:
        return _opaque("/", expansion)
    [(monomial, amount)] = expansion.items()
    return {frozenset((name, -power) for name, power in monomial): amount.inverse()}


def _multiply(a: Expansion, b: Expansion) -> Expansion:
    if len(a) * len(b) > LARGEST_PRODUCT:
        return _opaque("*", a, b)
    return _collect((_join(first, second), u * v) for first, u in a.items() for second, v in b.items())


def _join(first: Monomial, second: Monomial) -> Monomial:
    powers = Counter(dict(first))
    powers.update(dict(second))
    return frozenset((name, power) for name, power in powers.items() if power)


def _collect(terms: Iterable[tuple[Monomial, Gaussian]]) -> Expansion:
    total: Expansion = {}
    for monomial, amount in terms:
        total[monomial] = total.get(monomial, ZERO) + amount
    return {monomial: amount for monomial, amount in total.items() if amount}
