"""Exact algebra: a formula as a quotient of integer polynomials in its symbols and calls (SPEC 8.1)."""

from collections.abc import Iterator
from math import prod
from typing import NamedTuple

import attrs
from flint import fmpq, fmpz_mpoly, fmpz_mpoly_ctx

from checker.core import limits
from checker.core.compare import require
from checker.core.expressions.tree import Expression
from checker.determinant import sizes
from checker.determinant.formulas import LAMBDA, apply, evaluator, number, over, power, times, total

RING = fmpz_mpoly_ctx.get(("g", sizes.ATOMS), "lex")
UNITY = RING.constant(1)
QUOTIENTS = {"tan": ("sin", "cos"), "tanh": ("sinh", "cosh")}


def product(a: fmpz_mpoly, b: fmpz_mpoly) -> fmpz_mpoly:
    limits.within(len(a) * len(b), sizes.DERIVED_NODES, "the number of terms in an exact product")
    limits.within(
        int(a.total_degree() + b.total_degree()), sizes.DERIVED_DEGREE, "the degree of an exact product"
    )
    bits = max((c.bit_length() for c in (*a.coeffs(), *b.coeffs())), default=0)
    limits.within(len(a) * len(b) * bits, sizes.DERIVED_BITS, "the length of an exact product in bits")
    return a * b


@attrs.frozen
class Fraction:
    above: fmpz_mpoly
    below: fmpz_mpoly = UNITY

    @classmethod
    def lowest(cls, above: fmpz_mpoly, below: fmpz_mpoly) -> "Fraction":
        require(not below.is_zero(), "formula.finite", "each reciprocal and function is finite")
        common = above.gcd(below) * (1 if below.leading_coefficient() > 0 else -1)
        return cls(above / common, below / common)

    def __add__(self, other: "Fraction") -> "Fraction":
        above = product(self.above, other.below) + product(other.above, self.below)
        return Fraction.lowest(above, product(self.below, other.below))

    def __mul__(self, other: "Fraction") -> "Fraction":
        return Fraction.lowest(product(self.above, other.above), product(self.below, other.below))

    def inverse(self) -> "Fraction":
        return Fraction.lowest(self.below, self.above)


def exactly(value: int | fmpq) -> Fraction:
    return Fraction(RING.constant(fmpq(value).p), RING.constant(fmpq(value).q))


class Atom(NamedTuple):
    generator: fmpz_mpoly
    formula: Expression


class Algebra:
    """It knows no relation between its atoms. A later atom is a greater generator of the ring."""

    def __init__(self) -> None:
        self.atoms: dict[str, Atom] = {}
        self.fraction = evaluator(self.leaf, self.call)

    def atom(self, formula: Expression) -> Fraction:
        if (key := repr(formula)) not in self.atoms:
            limits.within(len(self.atoms) + 1, sizes.ATOMS, "the number of different symbols and calls")
            self.atoms[key] = Atom(RING.gen(sizes.ATOMS - 1 - len(self.atoms)), formula)
        return Fraction(self.atoms[key].generator)

    def leaf(self, head: str | fmpq) -> Fraction:
        return exactly(head) if isinstance(head, fmpq) else self.atom(Expression(head))

    def call(self, name: str, *arguments: Fraction) -> Fraction:
        if name == "/":
            return arguments[0].inverse()
        if name in QUOTIENTS:
            above, below = (self.call(part, *arguments) for part in QUOTIENTS[name])
            return above * below.inverse()
        written = (over(self.formula(a.above), self.formula(a.below)) for a in arguments)
        return self.atom(apply(name, *written))

    def formula(self, polynomial: fmpz_mpoly) -> Expression:
        return total(*(times(number(fmpq(c)), *factors) for c, factors in self._terms(polynomial)))

    def by_power(self, polynomial: fmpz_mpoly) -> list[Expression]:
        """Its coefficients as a polynomial in λ."""
        eigenvalue, parts = self.atom(LAMBDA).above, []
        while not polynomial.is_zero():
            polynomial, constant = divmod(polynomial, eigenvalue)
            parts.append(self.formula(constant))
        return parts

    def _terms(self, polynomial: fmpz_mpoly) -> Iterator[tuple[int, list[Expression]]]:
        for exponents, c in polynomial.terms():
            pairs = zip(self.atoms.values(), reversed(exponents), strict=False)
            yield int(c), [power(atom.formula, int(exponent)) for atom, exponent in pairs]


class Identities(Algebra):
    """It also knows i², the square of a root, and the laws of the exponential function."""

    def __init__(self) -> None:
        super().__init__()
        self.i, self.pi = self.leaf("i"), self.leaf("pi")
        self.relations = [self.i.above**2 + 1]

    def is_zero(self, formula: Expression) -> bool:
        """True only if the formula is 0 wherever it is defined."""
        return bool(self._reduced(self.fraction(formula)).above.is_zero())

    def call(self, name: str, *arguments: Fraction) -> Fraction:
        z = self._reduced(arguments[0])
        if name == "exp":
            return self._exponential(z)
        if name == "pow":
            return self.call("exp", arguments[1] * self.call("log", z))
        if name in ("sin", "cos", "sinh", "cosh"):
            unit = self.i if name in ("sin", "cos") else exactly(1)
            rising = self.call("exp", unit * z)
            if name.startswith("cos"):
                return (rising + rising.inverse()) * exactly(fmpq(1, 2))
            return (rising + rising.inverse() * exactly(-1)) * (unit * exactly(2)).inverse()
        if name in ("log", "sqrt") and z == exactly(1):
            return exactly(int(name == "sqrt"))
        if name == "sqrt" and z.below.is_constant():  # √(a/b) is √(ab)/b for a number b > 0
            root = super().call(name, Fraction(z.above * z.below))
            self.relations.append(root.above**2 - z.above * z.below)
            return root * Fraction(UNITY, z.below)
        return super().call(name, z)

    def _exponential(self, z: Fraction) -> Fraction:
        """One factor for each term of the numerator, so that exp(a + b) and exp(a)·exp(b) are the same."""
        factors = []
        for exponents, c in z.above.terms():
            term = Fraction.lowest(RING.term(abs(c), exponents), z.below)
            turns = term * exactly(2) * (self.i * self.pi).inverse()
            if turns.above.is_constant() and turns.below.is_one():
                factor = Fraction(self.i.above ** int(turns.above.leading_coefficient() % 4))
            else:
                factor = super().call("exp", term)
            factors.append(factor if c > 0 else factor.inverse())
        return prod(factors, start=exactly(1))

    def _reduced(self, z: Fraction) -> Fraction:
        """With the relations applied, and a factor i or a complex number taken out of the denominator.

        The conjugate of any other denominator could have the value 0, as √(2i) − 1 − i has.
        """
        imaginary, real = divmod(self._remainder(z.below), self.i.above)
        partner = self.i.above if real.is_zero() else UNITY
        if real.is_constant() and imaginary.is_constant():
            partner = real - imaginary * self.i.above
        return Fraction.lowest(*(self._remainder(product(part, partner)) for part in (z.above, z.below)))

    def _remainder(self, polynomial: fmpz_mpoly) -> fmpz_mpoly:
        for relation in reversed(self.relations):
            squares = max(int(polynomial.degrees()[relation.monomial(0).index(2)]), 0) // 2
            limits.within(
                len(polynomial) * (len(relation) - 1) ** squares, sizes.DERIVED_NODES, "the terms of a power"
            )
            polynomial %= relation
        return polynomial
