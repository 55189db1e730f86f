"""The functions that a formula may call, and all that the exact steps know of them (SPEC 4.16)."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import ClassVar, NamedTuple

from flint import fmpq

from checker.core import limits
from checker.core.expressions.formulas import (
    MINUS_ONE,
    ONE,
    ZERO,
    X,
    apply,
    minus,
    number,
    over,
    parts,
    power,
    times,
    total,
)
from checker.core.expressions.tree import ARITHMETIC, Expression, read_tree
from checker.core.schema import Node


class Function(NamedTuple):
    slope: Callable[[Expression], Expression]
    parity: int = 0  # f(−z) is parity·f(z), unless this is 0
    quotient: tuple[str, str] | None = None  # the two functions of which it is the quotient


def _gaussian(z: Expression) -> Expression:
    return apply("exp", times(MINUS_ONE, power(z, 2)))


FUNCTIONS = {
    "exp": Function(lambda z: apply("exp", z)),
    "log": Function(lambda z: over(ONE, z)),
    "sqrt": Function(lambda z: over(number(fmpq(1, 2)), apply("sqrt", z))),
    "sin": Function(lambda z: apply("cos", z), -1),
    "cos": Function(lambda z: times(MINUS_ONE, apply("sin", z)), 1),
    "tan": Function(lambda z: total(ONE, power(apply("tan", z), 2)), -1, ("sin", "cos")),
    "sinh": Function(lambda z: apply("cosh", z), -1),
    "cosh": Function(lambda z: apply("sinh", z), 1),
    "tanh": Function(lambda z: minus(ONE, power(apply("tanh", z), 2)), -1, ("sinh", "cosh")),
    "erf": Function(lambda z: over(times(number(2), _gaussian(z)), apply("sqrt", Expression("pi"))), -1),
    "arctan": Function(lambda z: over(ONE, total(ONE, power(z, 2))), -1),
}
QUOTIENTS = {name: function.quotient for name, function in FUNCTIONS.items() if function.quotient}
CUT_FUNCTIONS = ("log", "sqrt", "pow", "arctan")
# Those of the family `equation`.
RELEASED = tuple(name for name in FUNCTIONS if name not in ("erf", "arctan"))
OPERATIONS = ARITHMETIC | dict.fromkeys(RELEASED, range(1, 2)) | {"pow": range(2, 3)}


class Constant(Expression):
    symbols: ClassVar[tuple[str, ...]] = ("i", "pi", "parameter")

    @classmethod
    def from_node(cls, node: Node) -> Expression:
        return read_tree(node, cls.symbols, OPERATIONS)


class Coefficient(Constant):
    symbols = (*Constant.symbols, "x")


class Exponent(Constant):
    symbols = (*Constant.symbols, "lambda")


def cut_argument(call: Expression) -> Expression:
    """What must keep off (−∞, 0]."""
    z = call.arguments[0]
    return total(ONE, power(z, 2)) if call.head == "arctan" else z


def divisors(formula: Expression) -> Iterator[Expression]:
    """The formula is defined just where none of these is 0."""
    for part in parts(formula):
        if part.head in ("/", "log", "pow"):
            yield part.arguments[1 if part.head == "/" else 0]
        elif part.head == "arctan":
            yield cut_argument(part)
        elif part.head in QUOTIENTS:
            yield apply(QUOTIENTS[str(part.head)][1], *part.arguments)


def by_chain_rule(formula: Expression, slope: Callable[[Expression], Expression]) -> Expression:
    """The derivative of a call, given a way to differentiate what it holds."""
    a, b = formula.arguments[0], formula.arguments[-1]
    if formula.head == "pow":
        return times(formula, slope(times(b, apply("log", a))))
    return times(FUNCTIONS[str(formula.head)].slope(a), slope(a))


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
                limits.within(size, limits.DERIVED_NODES, "the size of a derived expression")
        return total(*terms)
    if head == "^":
        return times(number(len(arguments)), power(a, len(arguments) - 1), slope(a))
    if head == "/":
        return minus(over(slope(a), b), over(times(a, slope(b)), power(b, 2)))
    return of_call(formula, slope)
