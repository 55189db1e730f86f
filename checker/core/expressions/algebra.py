"""Exact algebra: a formula as a quotient of integer polynomials in its symbols and calls (SPEC 4.16)."""

from collections.abc import Iterator
from contextlib import suppress
from math import prod
from typing import NamedTuple

import attrs
from flint import fmpq, fmpz_mpoly, fmpz_mpoly_ctx

from checker.core import limits
from checker.core.compare import require
from checker.core.errors import InvalidError, RejectedError
from checker.core.expressions import folding
from checker.core.expressions.formulas import (
    LAMBDA,
    MINUS_ONE,
    apply,
    evaluator,
    minus,
    moved,
    number,
    over,
    parts,
    power,
    substitute,
    times,
    total,
)
from checker.core.expressions.functions import FUNCTIONS, QUOTIENTS
from checker.core.expressions.tree import SWITCHES, SYMBOLS, Expression

ALTERNATING = "(-1)^n"
PARITIES = {"/": -1, **SWITCHES, **{name: function.parity for name, function in FUNCTIONS.items()}}


def product(a: fmpz_mpoly, b: fmpz_mpoly) -> fmpz_mpoly:
    limits.within(len(a) * len(b), limits.DERIVED_NODES, "the number of terms in an exact product")
    limits.within(
        int(a.total_degree() + b.total_degree()), limits.DERIVED_DEGREE, "the degree of an exact product"
    )
    bits = max((c.bit_length() for c in (*a.coeffs(), *b.coeffs())), default=0)
    limits.within(len(a) * len(b) * bits, limits.DERIVED_BITS, "the length of an exact product in bits")
    return a * b


@attrs.frozen
class Fraction:
    above: fmpz_mpoly
    below: fmpz_mpoly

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


class Atom(NamedTuple):
    generator: fmpz_mpoly
    formula: Expression


class Algebra:
    """It knows no relation between its atoms. A later atom is a greater generator of the ring."""

    def __init__(self, most_atoms: int = limits.ATOMS) -> None:
        self.ring = fmpz_mpoly_ctx.get(("g", most_atoms), "lex")
        self.one = self.ring.constant(1)
        self.atoms: dict[str, Atom] = {}
        self.fraction = evaluator(self.leaf, self.call)

    def exactly(self, value: int | fmpq) -> Fraction:
        return Fraction(self.one * fmpq(value).p, self.one * fmpq(value).q)

    def atom(self, formula: Expression) -> Fraction:
        if (key := repr(formula)) not in self.atoms:
            most = self.ring.nvars()
            limits.within(len(self.atoms) + 1, most, "the number of different symbols and calls")
            self.atoms[key] = Atom(self.ring.gen(most - 1 - len(self.atoms)), formula)
        return Fraction(self.atoms[key].generator, self.one)

    def leaf(self, head: str | fmpq) -> Fraction:
        return self.exactly(head) if isinstance(head, fmpq) else self.atom(Expression(head))

    def call(self, name: str, *arguments: Fraction) -> Fraction:
        if name == "/":
            return arguments[0].inverse()
        if name in QUOTIENTS:
            above, below = (self.call(part, *arguments) for part in QUOTIENTS[name])
            return above * below.inverse()
        return self.atom_of_call(name, *arguments)

    def atom_of_call(self, name: str, *arguments: Fraction) -> Fraction:
        written = (over(self.formula(a.above), self.formula(a.below)) for a in arguments)
        return self.atom(apply(name, *written))

    def formula(self, polynomial: fmpz_mpoly) -> Expression:
        return total(*(times(number(fmpq(c)), *factors) for c, factors in self._terms(polynomial)))

    def by_power(self, polynomial: fmpz_mpoly) -> list[Expression]:
        """Its coefficients as a polynomial in λ."""
        eigenvalue, coefficients = self.atom(LAMBDA).above, []
        while not polynomial.is_zero():
            polynomial, constant = divmod(polynomial, eigenvalue)
            coefficients.append(self.formula(constant))
        return coefficients

    def by_factor(self, polynomial: fmpz_mpoly) -> dict[Expression, Expression]:
        """Its coefficient of each product of λ and of calls of λ."""
        groups: dict[Expression, list[Expression]] = {}
        for c, factors in self._terms(polynomial):
            own = [factor for factor in factors if LAMBDA in parts(factor)]
            rest = (factor for factor in factors if factor not in own)
            groups.setdefault(times(*own), []).append(times(number(fmpq(c)), *rest))
        return {factor: total(*terms) for factor, terms in groups.items()}

    def _terms(self, polynomial: fmpz_mpoly) -> Iterator[tuple[int, list[Expression]]]:
        for exponents, c in polynomial.terms():
            pairs = zip(self.atoms.values(), reversed(exponents), strict=False)
            yield int(c), [power(atom.formula, int(exponent)) for atom, exponent in pairs]


class Identities(Algebra):
    """It also knows i², the square of a root, and the laws of the exponential function.

    Those laws can make a long sum grow without end. So a caller may ask for each call and reciprocal to stay
    closed, as an atom of which only the parity is known.
    """

    def __init__(self, most_atoms: int = limits.ATOMS, *, are_calls_closed: bool = False) -> None:
        super().__init__(most_atoms)
        self.are_calls_closed = are_calls_closed
        self.i, self.pi = self.leaf("i"), self.leaf("pi")
        self.relations = [self.i.above**2 + 1]
        if are_calls_closed:
            self.relations.append(self.leaf(ALTERNATING).above ** 2 - 1)

    def is_zero(self, formula: Expression) -> bool:
        """True only if the formula is 0 wherever it is defined."""
        return bool(self.reduced(formula).above.is_zero())

    def reduced(self, formula: Expression) -> Fraction:
        """If two formulas give the same, they are equal wherever both are defined."""
        return self._reduced(self.fraction(formula))

    def call(self, name: str, *arguments: Fraction) -> Fraction:
        z = self._reduced(arguments[0])
        if self.are_calls_closed:
            return self._closed(name, z)
        if name == "exp":
            return self._exponential(z)
        if name == "pow":
            return self.call("exp", arguments[1] * self.call("log", z))
        if name in ("sin", "cos", "sinh", "cosh"):
            unit = self.i if name in ("sin", "cos") else self.exactly(1)
            rising = self.call("exp", unit * z)
            if name.startswith("cos"):
                return (rising + rising.inverse()) * self.exactly(fmpq(1, 2))
            return (rising + rising.inverse() * self.exactly(-1)) * (unit * self.exactly(2)).inverse()
        if name in ("log", "sqrt") and z == self.exactly(1):
            return self.exactly(int(name == "sqrt"))
        if name == "sqrt" and z.below.is_constant():  # √(a/b) is √(ab)/b for a number b > 0
            root = super().call(name, Fraction(z.above * z.below, self.one))
            self.relations.append(root.above**2 - z.above * z.below)
            return root * Fraction(self.one, z.below)
        return super().call(name, z)

    def _closed(self, name: str, z: Fraction) -> Fraction:
        if name == "/" and z.above.is_constant() and not z.above.is_zero():
            return z.inverse()
        parity = PARITIES[name]
        if parity and not z.above.is_zero() and z.above.leading_coefficient() < 0:
            return self._closed(name, z * self.exactly(-1)) * self.exactly(parity)
        return self.atom_of_call(name, *([self.exactly(1)] if name == "/" else []), z)

    def _exponential(self, z: Fraction) -> Fraction:
        """One factor for each term of the numerator, so that exp(a + b) and exp(a)·exp(b) are the same."""
        factors = []
        for exponents, c in z.above.terms():
            term = Fraction.lowest(self.ring.term(abs(c), exponents), z.below)
            turns = term * self.exactly(2) * (self.i * self.pi).inverse()
            if turns.above.is_constant() and turns.below.is_one():
                factor = Fraction(self.i.above ** int(turns.above.leading_coefficient() % 4), self.one)
            else:
                factor = super().call("exp", term)
            factors.append(factor if c > 0 else factor.inverse())
        return prod(factors, start=self.exactly(1))

    def _reduced(self, z: Fraction) -> Fraction:
        """With the relations applied, and a factor i or a complex number taken out of the denominator.

        The conjugate of any other denominator could have the value 0, as √(2i) − 1 − i has.
        """
        imaginary, real = divmod(self._remainder(z.below), self.i.above)
        partner = self.i.above if real.is_zero() else self.one
        if real.is_constant() and imaginary.is_constant():
            partner = real - imaginary * self.i.above
        return Fraction.lowest(*(self._remainder(product(part, partner)) for part in (z.above, z.below)))

    def _remainder(self, polynomial: fmpz_mpoly) -> fmpz_mpoly:
        for relation in reversed(self.relations):
            squares = max(int(polynomial.degrees()[relation.monomial(0).index(2)]), 0) // 2
            limits.within(
                len(polynomial) * (len(relation) - 1) ** squares, limits.DERIVED_NODES, "the terms of a power"
            )
            polynomial %= relation
        return polynomial


def is_image(a: Expression, b: Expression, negated: tuple[str, ...], sign: int) -> bool:
    """True only if a is sign·b, with these symbols negated in b: "i" conjugates it, and "n" reflects it.

    It counts on `enclose`, which keeps each root and logarithm off its cut: √(−4) would pass for real.
    """
    try:
        negatives = {symbol: times(MINUS_ONE, Expression(symbol)) for symbol in negated}
        image = times(number(sign), substitute(b, negatives))
        with suppress(RejectedError):  # this decides most entries of a large matrix, at little cost
            if folding.substitute(a, {}) == folding.substitute(image, {}):
                return True
        difference = minus(a, image)
        calls = sum(part.head in PARITIES for part in set(parts(difference)))
        return Identities(len(SYMBOLS) + calls, are_calls_closed=True).is_zero(difference)
    except InvalidError:  # the algebra was given up at a limit, which proves nothing
        return False


def is_conjugate_at(a: Expression, b: Expression, way: int, shift: int, sign: int) -> bool:
    """True only if a(n) is sign·conj(b(way·n + shift))."""
    negated = ["i"]
    if way < 0:
        negated.append("n")
    if shift % 2:
        negated.append(ALTERNATING)
    return is_image(a, moved(b, shift), tuple(negated), sign)
