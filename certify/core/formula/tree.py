"""Expressions as trees. Exact constants are folded as a tree is built, and other factors keep their order."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, reduce
from operator import add, mul
from typing import Any, TypeAlias, TypeVar

import attrs
from gmpy2 import mpq

from certify.core.numbers import Gaussian, rational, text

T = TypeVar("T")

Leaf: TypeAlias = Gaussian | str  # a number or a symbol
Tree: TypeAlias = "Gaussian | str | Sum | Product | Quotient | Power | Call"

ZERO, ONE, MINUS_ONE, HALF = Gaussian(0), Gaussian(1), Gaussian(-1), Gaussian(mpq(1, 2))
IMAGINARY_UNIT = Gaussian(0, 1)
SYMBOLS = ("pi", "parameter", "n", "(-1)^n", "x", "lambda")  # those that a statement may hold


class Node:
    arguments: tuple[Tree, ...]

    @cached_property
    def symbols(self) -> frozenset[str]:
        return frozenset().union(*map(symbols, self.arguments))

    @cached_property
    def functions(self) -> frozenset[str]:
        inner = (argument.functions for argument in self.arguments if isinstance(argument, Node))
        return frozenset([self.name] if isinstance(self, Call) else []).union(*inner)

    @cached_property
    def count(self) -> int:
        """Of its operations. A part that stands twice counts twice."""
        return 1 + sum(argument.count for argument in self.arguments if isinstance(argument, Node))


@attrs.frozen(slots=False, cache_hash=True)
class Sum(Node):
    arguments: tuple[Tree, ...]


@attrs.frozen(slots=False, cache_hash=True)
class Product(Node):
    arguments: tuple[Tree, ...]


@attrs.frozen(slots=False, cache_hash=True)
class Quotient(Node):
    above: Tree
    below: Tree

    @property
    def arguments(self) -> tuple[Tree, ...]:  # type: ignore[override]
        return self.above, self.below


@attrs.frozen(slots=False, cache_hash=True)
class Power(Node):
    """A whole power, from 2 on. Any other is a call of "pow"."""

    base: Tree
    exponent: int

    @property
    def arguments(self) -> tuple[Tree, ...]:  # type: ignore[override]
        return (self.base,)


@attrs.frozen(slots=False, cache_hash=True)
class Call(Node):
    name: str
    arguments: tuple[Tree, ...]


def plus(a: Tree, b: Tree) -> Tree:
    if isinstance(a, Gaussian) and isinstance(b, Gaussian):
        return a + b
    return b if a == ZERO else a if b == ZERO else Sum((*terms_of(a), *terms_of(b)))


def times(a: Tree, b: Tree) -> Tree:
    if isinstance(a, Gaussian) and isinstance(b, Gaussian):
        return a * b
    factors = [*factors_of(a), *factors_of(b)]
    constant = reduce(mul, (factor for factor in factors if isinstance(factor, Gaussian)), ONE)
    others: list[Tree] = [factor for factor in factors if not isinstance(factor, Gaussian)]
    if not constant or not others:
        return constant
    kept = others if constant == ONE else [constant, *others]
    return kept[0] if len(kept) == 1 else Product(tuple(kept))


def total(terms: Iterable[Tree]) -> Tree:
    return reduce(plus, list(terms) or [ZERO])


def product(factors: Iterable[Tree]) -> Tree:
    start: Tree = ONE
    return reduce(times, factors, start)


def negative(tree: Tree) -> Tree:
    return -tree if isinstance(tree, Gaussian) else times(MINUS_ONE, tree)


def minus(a: Tree, b: Tree) -> Tree:
    return plus(a, negative(b))


def quotient(above: Tree, below: Tree) -> Tree:
    """It raises ZeroDivisionError if `below` is the number 0."""
    if isinstance(below, Gaussian):
        return times(above, below.inverse())
    return ZERO if above == ZERO else Quotient(above, below)


def power(base: Tree, exponent: int) -> Tree:
    if exponent < 0:
        return quotient(ONE, power(base, -exponent))
    return product([base] * exponent) if isinstance(base, Gaussian) or exponent < 2 else Power(base, exponent)


def terms_of(tree: Tree) -> tuple[Tree, ...]:
    return tree.arguments if isinstance(tree, Sum) else (tree,)


def factors_of(tree: Tree) -> tuple[Tree, ...]:
    return tree.arguments if isinstance(tree, Product) else (tree,)


def whole_number(tree: Tree) -> int | None:
    if isinstance(tree, Gaussian) and not tree.im and tree.re.denominator == 1:
        return int(tree.re)
    return None


def symbols(tree: Tree) -> frozenset[str]:
    return tree.symbols if isinstance(tree, Node) else frozenset([tree] if isinstance(tree, str) else [])


def parts(tree: Tree) -> Iterator[Tree]:
    """The tree and all that it holds, each after its arguments."""
    if isinstance(tree, Node):
        for argument in tree.arguments:
            yield from parts(argument)
    yield tree


def calls(tree: Tree) -> list[Call]:
    return [part for part in parts(tree) if isinstance(part, Call)]


def fold(tree: Tree, leaf: Callable[[Leaf], T], call: Callable[..., T]) -> T:
    """The value in any type that has + and ·. `call` gets each function by name, and "/" for a quotient."""
    if not isinstance(tree, Node):
        return leaf(tree)
    values: list[Any] = [fold(argument, leaf, call) for argument in tree.arguments]
    result: T
    if isinstance(tree, Sum | Product):
        result = reduce(add if isinstance(tree, Sum) else mul, values)
    elif isinstance(tree, Power):
        result = _by_squaring(values[0], tree.exponent)
    else:
        result = call(tree.name if isinstance(tree, Call) else "/", *values)
    return result


def _by_squaring(base: Any, exponent: int) -> Any:
    """A complex ball widens at each product, so there should be few."""
    result = base
    for bit in bin(exponent)[3:]:
        result = result * result * base if bit == "1" else result * result
    return result


def degree(tree: Tree, symbol: str) -> float:
    """An upper bound. It is infinite for a tree that is not written as a polynomial in the symbol."""
    if symbol not in symbols(tree):
        return 0
    match tree:
        case Sum(terms):
            return max(degree(term, symbol) for term in terms)
        case Product(factors):
            return sum(degree(factor, symbol) for factor in factors)
        case Power(base, exponent):
            return degree(base, symbol) * exponent
        case Quotient(above, below) if symbol not in symbols(below):
            return degree(above, symbol)
    return 1 if tree == symbol else math.inf


def is_polynomial(tree: Tree, symbol: str) -> bool:
    return degree(tree, symbol) < math.inf


def size(tree: Tree) -> int:
    """The number of its parts, with powers written out."""
    if isinstance(tree, Power):
        return 1 + size(tree.base) * tree.exponent
    return 1 + sum(map(size, tree.arguments)) if isinstance(tree, Node) else 1


def to_json(tree: Tree) -> Any:
    match tree:
        case Gaussian(re, im):
            imaginary = "i" if im == 1 else ["*", text(im), "i"]
            return text(re) if not im else imaginary if not re else ["+", text(re), imaginary]
        case str():
            return tree
        case Power(base, exponent):
            return ["^", to_json(base), exponent]
        case Call(name, arguments):
            return [name, *map(to_json, arguments)]
    sign = "+" if isinstance(tree, Sum) else "*" if isinstance(tree, Product) else "/"
    return [sign, *map(to_json, tree.arguments)]


def from_json(value: Any) -> Tree:
    if isinstance(value, str):
        return IMAGINARY_UNIT if value == "i" else value if value in SYMBOLS else Gaussian(rational(value))
    if value[0] == "^":
        return power(from_json(value[1]), value[2])
    arguments = tuple(map(from_json, value[1:]))
    combine = {"+": plus, "*": times, "/": quotient}.get(value[0])
    return Call(value[0], arguments) if combine is None else reduce(combine, arguments)
