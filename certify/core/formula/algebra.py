"""Exact algebra: a tree as a quotient of integer polynomials. A function's value counts as one more symbol."""

import math

import attrs
from flint import fmpz_mpoly, fmpz_mpoly_ctx

from certify.core.formula.functions import PRIMITIVES
from certify.core.formula.tree import (
    IMAGINARY_UNIT,
    ZERO,
    Call,
    Leaf,
    Tree,
    fold,
    minus,
    power,
    product,
    quotient,
    symbols,
    total,
)
from certify.core.numbers import Gaussian

LARGEST_ATOMS = 64
LARGEST_PRODUCT = 10**6  # of the lengths of two sums that are multiplied out
CONTEXT = fmpz_mpoly_ctx.get(("a", LARGEST_ATOMS), "lex")
UNITY = CONTEXT.constant(1)
IMAGINARY, PI = CONTEXT.gen(1), CONTEXT.gen(2)
SINES_OF_RIGHT_ANGLES = (0, 1, 0, -1)


class TooLongError(Exception):
    """The expansion was given up."""


@attrs.frozen
class Fraction:
    above: fmpz_mpoly
    below: fmpz_mpoly = UNITY

    @classmethod
    def lowest(cls, above: fmpz_mpoly, below: fmpz_mpoly) -> "Fraction":
        if below.is_zero():
            raise ZeroDivisionError
        common = above.gcd(below) * (1 if below.leading_coefficient() > 0 else -1)
        return cls(above / common, below / common)

    def __add__(self, other: "Fraction") -> "Fraction":
        above = _product(self.above, other.below) + _product(other.above, self.below)
        return Fraction.lowest(above, _product(self.below, other.below))

    def __mul__(self, other: "Fraction") -> "Fraction":
        return Fraction.lowest(_product(self.above, other.above), _product(self.below, other.below))

    def __truediv__(self, other: "Fraction") -> "Fraction":
        return self * Fraction.lowest(other.below, other.above)

    def reduced(self) -> "Fraction":
        """With i² = −1, which the other operations do not know."""
        return Fraction.lowest(self.above % (IMAGINARY**2 + 1), self.below % (IMAGINARY**2 + 1))


def _product(a: fmpz_mpoly, b: fmpz_mpoly) -> fmpz_mpoly:
    if len(a) * len(b) > LARGEST_PRODUCT:
        raise TooLongError("a coefficient has too many terms once it is multiplied out")
    return a * b


class Ring:
    """Integer polynomials in λ, i, π, and whatever else the trees cannot take apart."""

    def __init__(self) -> None:
        self.atoms: list[Tree] = ["lambda", IMAGINARY_UNIT, "pi"]

    def fraction(self, tree: Tree) -> Fraction:
        return fold(tree, self._leaf, self._call)

    def tree(self, polynomial: fmpz_mpoly) -> Tree:
        return total(
            product([Gaussian(int(amount)), *map(power, self.atoms, map(int, exponents))])
            for exponents, amount in polynomial.terms()
        )

    def by_factor(self, polynomial: fmpz_mpoly) -> dict[Tree, Tree]:
        """Its coefficient of each product of λ and of calls of λ."""
        groups: dict[Tree, list[Tree]] = {}
        for exponents, amount in polynomial.terms():
            powers = list(map(power, self.atoms, map(int, exponents)))
            own = [each for each in powers if "lambda" in symbols(each)]
            rest = (each for each in powers if each not in own)
            groups.setdefault(product(own), []).append(product([Gaussian(int(amount)), *rest]))
        return {factor: total(terms) for factor, terms in groups.items()}

    def _leaf(self, leaf: Leaf) -> Fraction:
        if isinstance(leaf, str):
            return self.atom(leaf)
        below = math.lcm(leaf.re.denominator, leaf.im.denominator)
        return Fraction(int(leaf.re * below) + int(leaf.im * below) * IMAGINARY, int(below) * UNITY)

    def _call(self, name: str, *arguments: Fraction) -> Fraction:
        if name == "/":
            return arguments[0] / arguments[1]
        if name in PRIMITIVES and (ratio := PRIMITIVES[name].ratio):
            return self._call(ratio[0], *arguments) / self._call(ratio[1], *arguments)
        arguments = tuple(argument.reduced() for argument in arguments)
        if name in ("sin", "cos"):
            angles = arguments[0] / Fraction(PI, 2 * UNITY)
            if angles.above.is_constant() and angles.below.is_one():
                count = int(angles.above.leading_coefficient()) + (name == "cos")
                return Fraction(SINES_OF_RIGHT_ANGLES[count % 4] * UNITY)
        return self.atom(
            Call(name, tuple(quotient(self.tree(z.above), self.tree(z.below)) for z in arguments))
        )

    def atom(self, tree: Tree) -> Fraction:
        if tree not in self.atoms:
            if len(self.atoms) == LARGEST_ATOMS:
                raise TooLongError(f"the equations call more than {LARGEST_ATOMS - 5} different functions")
            self.atoms.append(tree)
        return Fraction(CONTEXT.gen(self.atoms.index(tree)))


class ParityRing(Ring):
    """It also knows which of the circular and hyperbolic functions are even, and which odd."""

    def _call(self, name: str, *arguments: Fraction) -> Fraction:
        parity = PRIMITIVES[name].parity if name in PRIMITIVES else 0
        if parity and (z := arguments[0].reduced()).above.leading_coefficient() < 0:
            return Fraction(parity * UNITY) * super()._call(name, Fraction(-z.above, z.below))
        return super()._call(name, *arguments)


def is_zero(tree: Tree, ring: type[Ring] = Ring) -> bool:
    """True is a proof. False is not: sin(x)^2 + cos(x)^2 − 1 gets it."""
    if isinstance(tree, Gaussian):
        return tree == ZERO
    try:
        return bool(ring().fraction(tree).reduced().above.is_zero())
    except (TooLongError, ZeroDivisionError):
        return False


def are_equal(a: Tree, b: Tree) -> bool:
    return is_zero(minus(a, b))
