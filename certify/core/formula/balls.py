"""Values of trees in ball arithmetic, at the current precision of python-flint."""

from collections.abc import Mapping

from flint import acb, arb, fmpq

from certify.core.formula.tree import Leaf, Tree, fold
from certify.core.numbers import Gaussian, Rational

Symbols = Mapping[str, acb]


def real_ball(number: Rational) -> arb:
    return arb(fmpq(int(number.numerator), int(number.denominator)))


def ball(number: Gaussian) -> acb:
    return acb(real_ball(number.re), real_ball(number.im))


def enclose(tree: Tree, values: Symbols) -> acb:
    """A ball that holds the principal value. It is not finite if a denominator may be 0."""
    return fold(tree, lambda leaf: leaf_ball(leaf, values), principal)


def leaf_ball(leaf: Leaf, values: Symbols) -> acb:
    return ball(leaf) if isinstance(leaf, Gaussian) else acb.pi() if leaf == "pi" else values[leaf]


def principal(name: str, z: acb, *other: acb) -> acb:
    if name == "/":
        return z / other[0]
    if name == "arctan":
        return z.atan()
    return (other[0] * z.log()).exp() if name == "pow" else acb(getattr(z, name)())
