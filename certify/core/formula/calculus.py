"""Derivatives, substitutions and values of trees. Roots, logarithms and powers are principal."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import reduce
from operator import add, mul
from typing import Any

import gmpy2
import numpy as np
from gmpy2 import mpq
from numpy.typing import ArrayLike, NDArray

from certify.core.formula.tree import (
    IMAGINARY_UNIT,
    MINUS_ONE,
    ONE,
    ZERO,
    Tree,
    over,
    plus,
    power,
    symbols,
    times,
)
from certify.core.numbers import Gaussian

HALF = Gaussian(mpq(1, 2))
LARGEST_POWER = 32
AT_ZERO = {"exp": ONE, "cos": ONE, "cosh": ONE, "sin": ZERO, "tan": ZERO, "sinh": ZERO, "tanh": ZERO}

SLOPES: dict[str, Callable[[Tree], Tree]] = {
    "exp": lambda a: ("exp", a),
    "log": lambda a: quotient(ONE, a),
    "sqrt": lambda a: quotient(HALF, ("sqrt", a)),
    "sin": lambda a: ("cos", a),
    "cos": lambda a: negative(("sin", a)),
    "tan": lambda a: quotient(ONE, power(("cos", a), 2)),
    "sinh": lambda a: ("cosh", a),
    "cosh": lambda a: ("sinh", a),
    "tanh": lambda a: quotient(ONE, power(("cosh", a), 2)),
    # These three never reach a statement: a reader resolves them on each piece of the path.
    "abs": lambda a: ("sign", a),
    "sign": lambda a: ("delta", a),
    "delta": lambda a: ("delta", a),
}


def total(terms: Iterable[Tree]) -> Tree:
    start: Tree = ZERO
    return reduce(plus, terms, start)


def product(factors: Iterable[Tree]) -> Tree:
    start: Tree = ONE
    return reduce(times, factors, start)


def negative(tree: Tree) -> Tree:
    return times(MINUS_ONE, tree)


def minus(a: Tree, b: Tree) -> Tree:
    return plus(a, negative(b))


def quotient(above: Tree, below: Tree) -> Tree:
    """It raises ZeroDivisionError if `below` is the number 0."""
    return ZERO if above == ZERO and below != ZERO else over(above, below)


def whole_number(tree: Tree) -> int | None:
    is_whole = isinstance(tree, Gaussian) and not tree.im and tree.re.denominator == 1
    return int(tree.re) if isinstance(tree, Gaussian) and is_whole else None


def raised(base: Tree, exponent: Tree) -> Tree:
    """The principal power. A whole power has no cut, and a half is written with a square root."""
    halves = whole_number(times(Gaussian(2), exponent))
    if halves is None or abs(halves) > 2 * LARGEST_POWER:
        return ONE if base == ONE else ("pow", base, exponent)
    if halves < 0:
        return quotient(ONE, raised(base, negative(exponent)))
    return times(power(base, halves // 2), call("sqrt", base) if halves % 2 else ONE)


def call(name: str, argument: Tree) -> Tree:
    """A function of a tree. Values that are plainly exact are folded."""
    if argument == ZERO and name in AT_ZERO:
        return AT_ZERO[name]
    if (name, argument) == ("log", ONE):
        return ZERO
    if name == "sqrt" and isinstance(argument, Gaussian) and not argument.im:
        if argument.re < 0:
            return times(IMAGINARY_UNIT, call("sqrt", -argument))
        parts = argument.re.numerator, argument.re.denominator
        if all(map(gmpy2.is_square, parts)):
            return Gaussian(mpq(*map(gmpy2.isqrt, parts)))
    return (name, argument)


def rebuild(operation: str, arguments: Sequence[Any]) -> Tree:
    """The node with these arguments, with its constants folded."""
    match operation:
        case "+":
            return total(arguments)
        case "*":
            return product(arguments)
        case "/":
            return quotient(*arguments)
        case "^":
            return power(*arguments)
        case "pow":
            return raised(*arguments)
    return call(operation, *arguments) if operation in SLOPES else (operation, *arguments)


def nodes(tree: Tree) -> Iterator[tuple[Any, ...]]:
    """Every operation in a tree, each after its arguments."""
    if isinstance(tree, tuple):
        for argument in tree[1:]:
            yield from nodes(argument)
        yield tree


def substitute(tree: Tree, values: Mapping[str, Tree]) -> Tree:
    """It raises ZeroDivisionError if a denominator becomes the number 0."""
    if isinstance(tree, tuple):
        return rebuild(tree[0], [substitute(argument, values) for argument in tree[1:]])
    return values.get(tree, tree) if isinstance(tree, str) else tree


def derivative(tree: Tree, symbol: str = "x") -> Tree:
    if symbol not in symbols(tree):
        return ZERO
    if not isinstance(tree, tuple):
        return ONE
    operation, *arguments = tree
    slopes = [derivative(argument, symbol) for argument in arguments]
    match operation, arguments:
        case "+", _:
            return total(slopes)
        case "*", _:
            return total(
                product([*arguments[:place], slope, *arguments[place + 1 :]])
                for place, slope in enumerate(slopes)
            )
        case "/", [above, below]:
            return minus(quotient(slopes[0], below), quotient(times(above, slopes[1]), power(below, 2)))
        case "^", [base, exponent]:
            return product([Gaussian(exponent), power(base, exponent - 1), slopes[0]])
        case "pow", [base, exponent]:
            by_base = product([exponent, raised(base, minus(exponent, ONE)), slopes[0]])
            return plus(by_base, product([tree, call("log", base), slopes[1]]))
    return times(SLOPES[operation](arguments[0]), slopes[0])


def evaluate_array(tree: Tree, values: Mapping[str, ArrayLike]) -> NDArray[np.complex128]:
    """The value in doubles, in the shape of all the given values together. A pole gives inf or nan."""
    arrays = {name: np.asarray(value, complex) for name, value in {**values, "pi": np.pi}.items()}
    shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    with np.errstate(all="ignore"):
        return np.array(np.broadcast_to(_value(tree, arrays), shape), complex)


def _value(tree: Tree, arrays: Mapping[str, NDArray[np.complex128]]) -> Any:
    if isinstance(tree, Gaussian):
        return np.complex128(complex(tree))
    if isinstance(tree, str):
        return arrays[tree]
    if tree[0] == "^":
        return _value(tree[1], arrays) ** tree[2]
    values = [_value(argument, arrays) for argument in tree[1:]]
    if tree[0] in ("+", "*"):
        return reduce(add if tree[0] == "+" else mul, values)
    if tree[0] == "/":
        # Far along a ray a denominator such as cosh(x)^2 overflows, and NumPy would give nan for 1/inf.
        has_overflowed = np.isinf(values[1]) & np.isfinite(values[0])
        return np.where(has_overflowed, 0, values[0] / values[1])
    first = values[0] + 0j  # this turns −0 into 0, so that the cut belongs to the upper half-plane
    return np.power(first, values[1]) if tree[0] == "pow" else getattr(np, tree[0])(first)
