"""How a lattice's entries grow with n: a polynomial whose coefficients are known to lie in boxes."""

from collections.abc import Sequence
from functools import reduce
from operator import mul

from flint import acb, acb_poly, arb, arb_poly

from certify.core.errors import InputError
from certify.core.formula.parameters import FreeParameter
from certify.core.formula.tree import Tree, evaluate, symbols
from certify.core.numbers import precision, to_acb

WINDOW = 64  # the checker looks at this many sites one by one


def growth(tree: Tree, directions: Sequence[int], parameter: FreeParameter | None) -> acb_poly:
    """Bounded terms become boxes. The checker's boxes are the same, so the two agree on what is admissible."""
    if not symbols(tree) & {"n", "(-1)^n"}:
        with precision(64):
            constant = evaluate(tree, 0, parameter.middle if parameter else 0)
        if not abs(constant) < 1e100:
            raise InputError("a constant is undefined, or larger than 1e100")
        return acb_poly([to_acb(constant)])
    if not isinstance(tree, tuple):
        return acb_poly([0, 1] if tree == "n" else [arb(0, 1)])
    operation = tree[0]
    if operation == "^":
        return reduce(mul, [growth(tree[1], directions, parameter)] * tree[2])
    *others, last = (growth(argument, directions, parameter) for argument in tree[1:])
    if operation in ("+", "*"):
        return sum(others, last) if operation == "+" else reduce(mul, others, last)
    box = _range(operation, last, directions)
    if box is None or not box.is_finite():
        name = "a quotient" if operation == "/" else f"{operation}(...)"
        raise InputError(f"outside the theory: {name} of n is not bounded at every site, or not provably so")
    return others[0] * box if others else acb_poly([box])


def _range(operation: str, argument: acb_poly, directions: Sequence[int]) -> acb | None:
    if argument.degree() <= 0:
        return 1 / argument[0] if operation == "/" else getattr(argument[0], operation)()
    real, imaginary = (arb_poly([getattr(c, part) for c in argument.coeffs()]) for part in ("real", "imag"))
    turn = arb(0, 4)
    if operation in ("sin", "cos"):
        return getattr(acb(turn, imaginary[0]), operation)() if imaginary.degree() <= 0 else None
    if operation == "tanh":
        return acb(arb(0, 1)) if imaginary.degree() < 0 else None
    least = _least(-real if operation == "exp" else real, directions)
    if operation == "exp" and least is not None:
        return (-least).exp().union(arb(0)) * acb(0, turn if imaginary.degree() > 0 else imaginary[0]).exp()
    if operation == "/" and least is not None and least > 0:
        return acb((1 / least).union(arb(0)), arb(0, 1 / least) if imaginary.degree() >= 0 else 0)
    return None


def _least(polynomial: arb_poly, directions: Sequence[int]) -> arb | None:
    far = [polynomial(arb_poly([WINDOW * way, way])).coeffs()[1:] for way in directions]
    if not all(coefficient >= 0 for side in far for coefficient in side):
        return None
    return min(polynomial(arb(way * n)).lower() for way in directions for n in range(WINDOW + 1))
