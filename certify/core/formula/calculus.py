"""Substitutions in trees, and their derivatives."""

from collections.abc import Callable, Mapping

from certify.core.formula.functions import PRIMITIVES, call, raised
from certify.core.formula.tree import (
    ONE,
    ZERO,
    Call,
    Power,
    Product,
    Quotient,
    Sum,
    Tree,
    minus,
    plus,
    power,
    product,
    quotient,
    symbols,
    times,
    total,
)
from certify.core.numbers import Gaussian


def mapped(tree: Tree, change: Callable[[Tree], Tree]) -> Tree:
    """With each argument changed, and constants folded. It raises ZeroDivisionError if a denominator is 0."""
    match tree:
        case Sum(terms):
            return total(map(change, terms))
        case Product(factors):
            return product(map(change, factors))
        case Quotient(above, below):
            return quotient(change(above), change(below))
        case Power(base, exponent):
            return power(change(base), exponent)
        case Call("pow", (base, exponent)):
            return raised(change(base), change(exponent))
        case Call(name, (argument,)) if name in PRIMITIVES:
            return call(name, change(argument))
        case Call(name, arguments):
            return Call(name, tuple(map(change, arguments)))
    return tree


def substitute(tree: Tree, values: Mapping[str, Tree]) -> Tree:
    if isinstance(tree, str):
        return values.get(tree, tree)
    return mapped(tree, lambda argument: substitute(argument, values))


def derivative(tree: Tree, symbol: str = "x") -> Tree:
    def slope(part: Tree) -> Tree:
        return derivative(part, symbol)

    if symbol not in symbols(tree):
        return ZERO
    match tree:
        case Sum(terms):
            return total(map(slope, terms))
        case Product(factors):
            return total(
                product([*factors[:place], slope(factor), *factors[place + 1 :]])
                for place, factor in enumerate(factors)
            )
        case Quotient(above, below):
            return minus(quotient(slope(above), below), quotient(times(above, slope(below)), power(below, 2)))
        case Power(base, exponent):
            return product([Gaussian(exponent), power(base, exponent - 1), slope(base)])
        case Call("pow", (base, exponent)):
            by_base = product([exponent, raised(base, minus(exponent, ONE)), slope(base)])
            return plus(by_base, product([tree, call("log", base), slope(exponent)]))
        case Call(name, (argument,)):
            return times(PRIMITIVES[name].slope(argument), slope(argument))
    return ONE
