"""Build, rewrite and evaluate formulas (SPEC 4.16)."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, reduce
from operator import add, mul
from typing import Any, TypeVar

from flint import fmpq

from checker.core import limits
from checker.core.expressions.tree import Expression

T = TypeVar("T")

ZERO, ONE, MINUS_ONE = (Expression(fmpq(k)) for k in (0, 1, -1))
X, LAMBDA, IMAGINARY_UNIT = map(Expression, ("x", "lambda", "i"))


def apply(head: str, *arguments: Expression) -> Expression:
    size = 1 + sum(argument.size for argument in arguments)
    limits.within(size, limits.DERIVED_NODES, "the size of a derived expression")
    return Expression(head, arguments, size)


def number(value: int | fmpq) -> Expression:
    return Expression(fmpq(value))


def total(*terms: Expression) -> Expression:
    kept = [term for term in terms if term != ZERO] or [ZERO]
    return apply("+", *kept) if len(kept) > 1 else kept[0]


def times(*factors: Expression) -> Expression:
    kept = [factor for factor in factors if factor != ONE] or [ONE]
    if ZERO in kept:
        return ZERO
    return apply("*", *kept) if len(kept) > 1 else kept[0]


def minus(a: Expression, b: Expression) -> Expression:
    return total(a, times(MINUS_ONE, b))


def over(a: Expression, b: Expression) -> Expression:
    return a if a == ZERO else apply("/", a, b)


def power(base: Expression, exponent: int) -> Expression:
    if exponent > 1:
        return apply("^", *[base] * exponent)
    return base if exponent else ONE


def in_lambda(by_power: Sequence[Expression]) -> Expression:
    return total(*(times(formula, power(LAMBDA, m)) for m, formula in enumerate(by_power)))


def parts(formula: Expression) -> Iterator[Expression]:
    """Each node, with each power written out."""
    waiting = [formula]
    while waiting:
        yield (part := waiting.pop())
        waiting += part.arguments


def substitute(
    formula: Expression, values: Mapping[str, Expression], build: Callable[..., Expression] = apply
) -> Expression:
    if not formula.arguments:
        return values.get(formula.head, formula) if isinstance(formula.head, str) else formula
    return build(str(formula.head), *(substitute(argument, values, build) for argument in formula.arguments))


def moved(formula: Expression, shift: int, way: int = 1) -> Expression:
    """With way·n + shift for the symbol n. The symbol (-1)^n stays as it is."""
    return substitute(formula, {"n": total(times(number(way), Expression("n")), number(shift))})


def conjugate(formula: Expression) -> Expression:
    """The conjugate, with each symbol but i standing for its own conjugate."""
    return substitute(formula, {"i": times(MINUS_ONE, IMAGINARY_UNIT)})


def degree_in(formula: Expression, symbol: str) -> int | None:
    """An upper bound, or None if the formula is not written as a polynomial in the symbol."""
    found = [degree_in(argument, symbol) for argument in formula.arguments]
    degrees = [degree for degree in found if degree is not None]
    if len(degrees) < len(found):
        return None
    if not any(degrees):
        return int(formula == Expression(symbol))
    if formula.head in ("*", "^") or (formula.head == "/" and not degrees[1]):
        return sum(degrees)
    return max(degrees) if formula.head == "+" else None


def evaluator(leaf: Callable[[Any], T], call: Callable[..., T]) -> Callable[[Expression], T]:
    """Evaluate in any type that has + and ·. `call` gets each function by name, and "/" for a reciprocal."""

    @cache
    def called(name: str, *arguments: Expression) -> T:
        return call(name, *map(value, arguments))

    def value(formula: Expression) -> T:
        head, arguments = formula.head, formula.arguments
        if not arguments:
            return leaf(head)
        if head == "^":
            return _raised(value(arguments[0]), len(arguments))
        if head == "/":
            return reduce(mul, [value(arguments[0]), called("/", arguments[1])])
        if head in ("+", "*"):
            return reduce(add if head == "+" else mul, map(value, arguments))
        return called(head, *arguments)

    return value


def _raised(base: T, exponent: int) -> T:
    """By squaring, since a complex ball widens at each product."""
    if exponent == 1:
        return base
    root = _raised(base, exponent // 2)
    return reduce(mul, [root, root, base] if exponent % 2 else [root, root])
