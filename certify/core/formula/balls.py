"""Values of trees in ball arithmetic, at the current precision of python-flint."""

from collections.abc import Mapping
from functools import reduce
from operator import add, mul

from flint import acb, arb, fmpq

from certify.core.formula.tree import Tree
from certify.core.numbers import Gaussian, Rational


def real_ball(number: Rational) -> arb:
    return arb(fmpq(int(number.numerator), int(number.denominator)))


def enclose(tree: Tree, values: Mapping[str, acb]) -> acb:
    """A ball that holds the principal value. It is not finite if a denominator may be 0."""
    if isinstance(tree, Gaussian):
        return acb(real_ball(tree.re), real_ball(tree.im))
    if isinstance(tree, str):
        return acb.pi() if tree == "pi" else values[tree]
    if tree[0] == "^":
        return reduce(mul, [enclose(tree[1], values)] * int(tree[2]))
    balls = [enclose(argument, values) for argument in tree[1:]]
    if tree[0] in ("+", "*"):
        return reduce(add if tree[0] == "+" else mul, balls)
    if tree[0] == "/":
        return balls[0] / balls[1]
    if tree[0] == "pow":
        return (balls[1] * balls[0].log()).exp()
    return acb(getattr(balls[0], tree[0])())
