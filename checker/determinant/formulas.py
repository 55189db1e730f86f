"""The expressions of a differential equation: reading, rewriting and evaluating them (SPEC 8.1)."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial, reduce
from operator import add, mul
from typing import Any, ClassVar, TypeVar

from flint import fmpq

from checker.core import limits
from checker.core.expressions.tree import ARITIES, Expression, read_tree
from checker.core.schema import Node
from checker.determinant import sizes

T = TypeVar("T")

FUNCTIONS = ("exp", "log", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh")
OPERATIONS = ARITIES | dict.fromkeys(FUNCTIONS, range(1, 2)) | {"pow": range(2, 3)}
ZERO, ONE, MINUS_ONE = (Expression(fmpq(k)) for k in (0, 1, -1))
X, LAMBDA, IMAGINARY_UNIT = map(Expression, ("x", "lambda", "i"))


class Constant(Expression):
    symbols: ClassVar[tuple[str, ...]] = ("i", "pi", "parameter")

    @classmethod
    def from_node(cls, node: Node) -> Expression:
        return read_tree(node, cls.symbols, OPERATIONS)


class Coefficient(Constant):
    symbols = (*Constant.symbols, "x")


class Exponent(Constant):
    symbols = (*Constant.symbols, "lambda")


def apply(head: str, *arguments: Expression) -> Expression:
    size = 1 + sum(argument.size for argument in arguments)
    limits.within(size, sizes.DERIVED_NODES, "the size of a derived expression")
    return Expression(head, arguments, size)


def number(value: int | fmpq) -> Expression:
    return Expression(fmpq(value))


def total(*terms: Expression) -> Expression:
    kept = [term for term in terms if term != ZERO] or [ZERO]
    return apply("+", *kept) if len(kept) > 1 else kept[0]


def times(*factors: Expression) -> Expression:
    kept = [factor for factor in factors if factor != ONE] or [ONE]
    return ZERO if ZERO in kept else apply("*", *kept) if len(kept) > 1 else kept[0]


def minus(a: Expression, b: Expression) -> Expression:
    return total(a, times(MINUS_ONE, b))


def over(a: Expression, b: Expression) -> Expression:
    return a if a == ZERO else apply("/", a, b)


def power(base: Expression, exponent: int) -> Expression:
    return apply("^", *[base] * exponent) if exponent > 1 else base if exponent else ONE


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


def by_chain_rule(formula: Expression, slope: Callable[[Expression], Expression]) -> Expression:
    """The derivative of a call, given a way to differentiate what it holds."""
    a, b = formula.arguments[0], formula.arguments[-1]
    if formula.head == "pow":
        return times(formula, slope(times(b, apply("log", a))))
    outer = {
        "exp": formula,
        "log": over(ONE, a),
        "sqrt": over(number(fmpq(1, 2)), formula),
        "sin": apply("cos", a),
        "cos": times(MINUS_ONE, apply("sin", a)),
        "tan": total(ONE, power(formula, 2)),
        "sinh": apply("cosh", a),
        "cosh": apply("sinh", a),
        "tanh": minus(ONE, power(formula, 2)),
    }
    return times(outer[str(formula.head)], slope(a))


def derivative(formula: Expression, of_call: Callable[..., Expression] = by_chain_rule) -> Expression:
    """With respect to x."""
    head, arguments, slope = formula.head, formula.arguments, partial(derivative, of_call=of_call)
    if not arguments:
        return ONE if formula == X else ZERO
    a, b = arguments[0], arguments[-1]
    if head == "+":
        return total(*map(slope, arguments))
    if head == "*":
        terms: list[Expression] = []
        size = 0
        for k, factor in enumerate(arguments):
            if (inner := slope(factor)) != ZERO:
                terms.append(times(*arguments[:k], inner, *arguments[k + 1 :]))
                size += terms[-1].size
                limits.within(size, sizes.DERIVED_NODES, "the size of a derived expression")
        return total(*terms)
    if head == "^":
        return times(number(len(arguments)), power(a, len(arguments) - 1), slope(a))
    if head == "/":
        return minus(over(slope(a), b), over(times(a, slope(b)), power(b, 2)))
    return of_call(formula, slope)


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
    return reduce(mul, [root, root, base][: 2 + exponent % 2])
