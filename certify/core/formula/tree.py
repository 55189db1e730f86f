"""Expressions as trees. Exact constants are folded as a tree is built, and other factors keep their order."""

from collections.abc import Iterable
from functools import reduce
from operator import add, mul, truediv
from typing import Any, TypeAlias

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr
from numpy.typing import NDArray

from certify.core.numbers import Gaussian, Number, Rational, Real, precision, rational, text

# A constant, a symbol, or (operation, *arguments). The exponent of "^" is a constant whole number.
Tree: TypeAlias = "Gaussian | str | tuple[Any, ...]"

ZERO, ONE, MINUS_ONE, IMAGINARY_UNIT = Gaussian(0), Gaussian(1), Gaussian(-1), Gaussian(0, 1)
SYMBOLS = ("pi", "parameter", "n", "(-1)^n", "x", "lambda")  # those that a statement may hold
FUNCTIONS = ("sin", "cos", "tanh", "exp", "sqrt")


def plus(a: Tree, b: Tree) -> Tree:
    if isinstance(a, Gaussian) and isinstance(b, Gaussian):
        return a + b
    return b if a == ZERO else a if b == ZERO else ("+", *_operands("+", a), *_operands("+", b))


def times(a: Tree, b: Tree) -> Tree:
    factors = [*_operands("*", a), *_operands("*", b)]
    constant = reduce(mul, (factor for factor in factors if isinstance(factor, Gaussian)), ONE)
    others = [factor for factor in factors if not isinstance(factor, Gaussian)]
    if not constant or not others:
        return constant
    kept = others if constant == ONE else [constant, *others]
    return kept[0] if len(kept) == 1 else ("*", *kept)


def product(factors: Iterable[Tree]) -> Tree:
    start: Tree = ONE
    return reduce(times, factors, start)


def over(a: Tree, b: Tree) -> Tree:
    return times(a, b.inverse()) if isinstance(b, Gaussian) else ("/", a, b)


def power(base: Tree, exponent: int) -> Tree:
    if exponent < 0:
        return over(ONE, power(base, -exponent))
    if isinstance(base, Gaussian) or exponent < 2:
        factors: list[Tree] = [ONE, *[base] * exponent]
        return reduce(times, factors)
    return ("^", base, exponent)


def _operands(operation: str, tree: Tree) -> tuple[Tree, ...]:
    return tree[1:] if isinstance(tree, tuple) and tree[0] == operation else (tree,)


def symbols(tree: Tree) -> set[str]:
    if isinstance(tree, tuple):
        return {symbol for argument in tree[1:] for symbol in symbols(argument)}
    return {tree} if isinstance(tree, str) else set()


def to_json(tree: Tree) -> Any:
    if isinstance(tree, Gaussian):
        imaginary = "i" if tree.im == 1 else ["*", text(tree.im), "i"]
        return text(tree.re) if not tree.im else imaginary if not tree.re else ["+", text(tree.re), imaginary]
    return [tree[0], *map(to_json, tree[1:])] if isinstance(tree, tuple) else tree


def from_json(value: Any) -> Tree:
    if isinstance(value, str):
        return IMAGINARY_UNIT if value == "i" else value if value in SYMBOLS else Gaussian(rational(value))
    if value[0] == "^":
        return power(from_json(value[1]), value[2])
    arguments = list(map(from_json, value[1:]))
    combine = {"+": plus, "*": times, "/": over}.get(value[0])
    return (value[0], *arguments) if combine is None else reduce(combine, arguments)


def evaluate(tree: Tree, n: int = 0, parameter: Real | Rational = 0) -> Number:
    """The value at site n, at the current precision."""
    if isinstance(tree, Gaussian):
        return tree.approx()
    if isinstance(tree, str):
        return (
            gmpy2.const_pi()
            if tree == "pi"
            else mpfr({"n": n, "(-1)^n": 1 - 2 * (n % 2)}.get(tree, parameter))
        )
    if tree[0] == "^":
        power: int = tree[2]
        return evaluate(tree[1], n, parameter) ** power
    values = [evaluate(argument, n, parameter) for argument in tree[1:]]
    if tree[0] in FUNCTIONS:
        result = getattr(gmpy2, tree[0])(values[0])
    else:
        result = values[0] / values[1] if tree[0] == "/" else reduce(add if tree[0] == "+" else mul, values)
    return result.real if isinstance(result, mpc) and not result.imag else result


def evaluate_sites(
    tree: Tree, sites: NDArray[np.int64], parameter: Real | Rational = 0
) -> NDArray[np.complex128]:
    """The values at many sites, in doubles."""
    if not symbols(tree) & {"n", "(-1)^n"}:
        with precision(64):
            return np.full(len(sites), complex(evaluate(tree, 0, parameter)))
    if not isinstance(tree, tuple):
        return (sites if tree == "n" else 1 - 2 * (sites % 2)).astype(complex)
    if tree[0] == "^":
        return np.asarray(evaluate_sites(tree[1], sites, parameter) ** tree[2])
    values = [evaluate_sites(argument, sites, parameter) for argument in tree[1:]]
    operation = {"+": add, "*": mul, "/": truediv}.get(tree[0])
    with np.errstate(all="ignore"):
        return np.asarray(reduce(operation, values) if operation else getattr(np, tree[0])(values[0]))


def expand(tree: Tree) -> dict[tuple[str, ...], Gaussian] | None:
    """The polynomial in commuting symbols, by sorted monomials. None if it is not one."""
    if not isinstance(tree, tuple):
        return {(tree,): ONE} if isinstance(tree, str) else {(): tree} if tree else {}
    if tree[0] not in ("+", "*", "^"):
        return None
    total: dict[tuple[str, ...], Gaussian] = {} if tree[0] == "+" else {(): ONE}
    for part in [expand(tree[1])] * tree[2] if tree[0] == "^" else map(expand, tree[1:]):
        if part is None:
            return None
        if tree[0] == "+":
            terms = [*total.items(), *part.items()]
        else:
            terms = [(tuple(sorted(m + k)), a * b) for m, a in total.items() for k, b in part.items()]
        total = {}
        for monomial, amount in terms:
            total[monomial] = total.get(monomial, ZERO) + amount
    return {monomial: amount for monomial, amount in total.items() if amount}


def degree(tree: Tree) -> int:
    """An upper bound on the degree in the symbols, without expanding."""
    if not isinstance(tree, tuple):
        return int(tree in ("x", "p", "n"))
    degrees = list(map(degree, tree[1:]))
    return int(degrees[0] * tree[2]) if tree[0] == "^" else sum(degrees) if tree[0] == "*" else max(degrees)
