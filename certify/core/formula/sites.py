"""The functions of the site that jump or bend. Their arguments are exact, so that each site has one value."""

from collections.abc import Callable
from typing import Any

import numpy as np
from flint import acb, acb_poly, fmpq, fmpq_poly
from numpy.typing import NDArray

from certify.core.formula.balls import leaf_ball, principal, real_ball
from certify.core.formula.calculus import derivative, mapped, substitute
from certify.core.formula.tree import (
    ONE,
    ZERO,
    Call,
    Leaf,
    Node,
    Power,
    Product,
    Quotient,
    Tree,
    degree,
    fold,
    is_polynomial,
    parts,
    plus,
    symbols,
    times,
    whole_number,
)
from certify.core.numbers import Gaussian, Rational, text

# Each takes a rational, or an array of reals.
SITE_FUNCTIONS: dict[str, Callable[[Any], Any]] = {
    "delta": lambda x: 1 * (x == 0),
    "step": lambda x: 1 * (x >= 0),
    "sign": lambda x: 1 * (x > 0) - 1 * (x < 0),
    "abs": abs,
}
SITE_SYMBOLS = frozenset(("n", "(-1)^n"))


def is_exact(tree: Tree) -> bool:
    """Whether it is plainly a rational at each site."""

    def is_allowed(part: Tree) -> bool:
        match part:
            case Gaussian():
                return not part.im
            case str():
                return part == "n"
            case Call(name):
                return name in SITE_FUNCTIONS
        return not isinstance(part, Quotient)

    return all(map(is_allowed, parts(tree)))


def site_call(name: str, argument: Tree) -> Tree:
    if isinstance(argument, Gaussian):
        return Gaussian(SITE_FUNCTIONS[name](argument.re))
    return Call(name, (argument,))


def shift_of(site: Tree) -> int | None:
    """The whole number k of n + k."""
    offset = (
        whole_number(substitute(site, {"n": ZERO})) if is_exact(site) and degree(site, "n") == 1 else None
    )
    return offset if offset is not None and derivative(site, "n") == ONE else None


def shifted(tree: Tree, offset: int) -> Tree:
    sign = Gaussian(1 - 2 * (offset % 2))
    return substitute(tree, {"n": plus("n", Gaussian(offset)), "(-1)^n": times(sign, "(-1)^n")})


def has_jumps(tree: Tree) -> bool:
    return isinstance(tree, Node) and not tree.functions.isdisjoint(SITE_FUNCTIONS)


def with_jumps_replaced(tree: Tree, value: Callable[[Call], Tree]) -> Tree:
    """Rounding must not decide on which side of a jump a site lies."""
    match tree:
        case _ if not has_jumps(tree):
            return tree
        case Call(name) if name in SITE_FUNCTIONS and is_exact(tree):
            return value(tree)
        case Quotient(above, below):  # a denominator of 0 gives infinity here, as any other pole does
            return Quotient(with_jumps_replaced(above, value), with_jumps_replaced(below, value))
    return mapped(tree, lambda argument: with_jumps_replaced(argument, value))


def with_jumps_at(tree: Tree, n: int) -> Tree:
    return with_jumps_replaced(tree, lambda jump: at_site(jump, n))


def past_jumps(tree: Tree, first: int, way: int) -> "Tree | None":
    """The same without jumps, at the sites from `first` on in one direction. None if one may still lie there."""
    is_settled = True

    def settled(jump: Call) -> Tree:
        nonlocal is_settled
        argument = with_jumps_replaced(jump.arguments[0], settled)
        coefficients = fold(argument, leaf, lambda *_: fmpq_poly()).coeffs() or [fmpq(0)]
        sign = SITE_FUNCTIONS["sign"](coefficients[0])
        is_settled &= all(c * sign > 0 for c in coefficients if c)
        return times(Gaussian(sign), argument) if jump.name == "abs" else site_call(jump.name, Gaussian(sign))

    def leaf(value: Leaf) -> fmpq_poly:
        if isinstance(value, Gaussian):
            return fmpq_poly([fmpq(int(value.re.numerator), int(value.re.denominator))])
        return fmpq_poly([first, way])

    plain = with_jumps_replaced(tree, settled)
    return plain if is_settled else None


def exact_values(tree: Tree, sites: NDArray[np.int64]) -> NDArray[np.float64]:
    """Of an exact tree, rounded only at the end."""

    def leaf(value: Leaf) -> Any:
        if isinstance(value, Gaussian):
            return value.re if value.re.denominator > 1 else int(value.re)
        return sites.astype(object)

    return np.asarray(fold(tree, leaf, lambda name, x: SITE_FUNCTIONS[name](x).astype(object)), float)


def polynomial(tree: Tree, parameter: Rational) -> acb_poly | None:
    """In n, with balls for coefficients, if it is written as one."""
    if not is_polynomial(tree, "n") or "(-1)^n" in symbols(tree):
        return None
    values = {"parameter": acb(real_ball(parameter))}

    def call(name: str, first: acb_poly, *other: acb_poly) -> acb_poly:
        return first * (1 / other[0][0]) if name == "/" else acb_poly([principal(name, first[0])])

    return fold(tree, lambda leaf: acb_poly([0, 1] if leaf == "n" else [leaf_ball(leaf, values)]), call)


def at_site(tree: Tree, n: int) -> Tree:
    """With a number for n, and exact constants folded. It raises ZeroDivisionError if a denominator is 0."""
    match tree:
        case "n":
            return Gaussian(n)
        case "(-1)^n":
            return Gaussian(1 - 2 * (n % 2))
        case Call(name, (argument,)) if name in SITE_FUNCTIONS:
            return site_call(name, at_site(argument, n))
    return mapped(tree, lambda argument: at_site(argument, n))


def written(tree: Tree, parameter: str, rank: int = 0) -> str:
    """For a message. It is in brackets if it binds less tightly than the rank."""
    match tree:
        case Gaussian(re, im):
            formula = " + ".join([text(re)] * bool(re or not im) + [f"{text(im)}*i"] * bool(im))
            own = 0 if re and im else 1 if im or re < 0 or "/" in formula else 3
        case str():
            formula, own = parameter if tree == "parameter" else tree, 2 + tree.isalpha()
        case Call(name, (argument,)):
            formula, own = f"{name}({written(argument, parameter)})", 3
        case Power(base, exponent):
            formula, own = f"{written(base, parameter, 3)}^{exponent}", 2
        case Quotient(above, below):
            formula, own = f"{written(above, parameter, 1)}/{written(below, parameter, 2)}", 1
        case _:
            own = int(isinstance(tree, Product))
            formula = ("*" if own else " + ").join(written(each, parameter, own) for each in tree.arguments)
    return f"({formula})" if own < rank else formula.replace("+ -", "- ")
