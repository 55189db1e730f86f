"""Multiply equations by their denominators, and solve them for their highest derivatives (SPEC 8.3)."""

import math
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import NamedTuple

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from certify.core.errors import NotCertifiedError
from certify.core.formula.calculus import product, total
from certify.core.formula.tree import IMAGINARY_UNIT, ZERO, Tree, power
from certify.core.numbers import Gaussian
from certify.determinant.balls import is_polynomial
from certify.determinant.boundary import Term

Slot = tuple[int, int]  # an unknown, and the order of a derivative
Quotient = tuple[fmpz_mpoly, fmpz_mpoly]

LARGEST_ATOMS = 64
RATIOS = {"tan": ("sin", "cos"), "tanh": ("sinh", "cosh")}


class System(NamedTuple):
    """Row j is solved for unknown j. Each of its coefficients has one tree for each power of λ."""

    orders: tuple[int, ...]
    rows: Sequence[Mapping[Slot, Sequence[Tree]]]

    @property
    def analytic(self) -> list[Tree]:
        """The coefficients that are no polynomials."""
        trees = (tree for row in self.rows for by_power in row.values() for tree in by_power)
        return [tree for tree in trees if not is_polynomial(tree, "x")]


class _Ring:
    """Integer polynomials in λ, i, and whatever else the trees cannot take apart."""

    def __init__(self) -> None:
        self.context = fmpz_mpoly_ctx.get(("a", LARGEST_ATOMS), "lex")
        self.atoms: list[Tree] = ["lambda", IMAGINARY_UNIT]
        self.one = self.context.constant(1)

    def quotient(self, tree: Tree) -> Quotient:
        if isinstance(tree, Gaussian):
            below = math.lcm(tree.re.denominator, tree.im.denominator)
            return int(tree.re * below) + int(tree.im * below) * self.context.gen(1), int(below) * self.one
        if isinstance(tree, tuple) and tree[0] in RATIOS:
            return self.quotient(("/", *((name, tree[1]) for name in RATIOS[tree[0]])))
        if isinstance(tree, str) or tree[0] not in ("+", "*", "/", "^"):
            return self._atom(tree), self.one
        if tree[0] == "^":
            above, under = self.quotient(tree[1])
            return above ** tree[2], under ** tree[2]
        parts = list(map(self.quotient, tree[1:]))
        if tree[0] == "/":
            parts[1] = parts[1][::-1]
        return reduce(_add if tree[0] == "+" else _multiply, parts)

    def by_power(self, polynomial: fmpz_mpoly) -> list[Tree]:
        parts: list[list[Tree]] = [[] for _ in range(int(polynomial.degrees()[0]) + 1)]
        for exponents, amount in polynomial.terms():
            factors = (power(atom, int(k)) for atom, k in zip(self.atoms[1:], exponents[1:], strict=False))
            parts[int(exponents[0])].append(product([Gaussian(int(amount)), *factors]))
        return [total(terms) if terms else ZERO for terms in parts]

    def _atom(self, tree: Tree) -> fmpz_mpoly:
        if tree not in self.atoms:
            if len(self.atoms) == LARGEST_ATOMS:
                raise NotCertifiedError(
                    f"the equations call more than {LARGEST_ATOMS - 4} different functions"
                )
            self.atoms.append(tree)
        return self.context.gen(self.atoms.index(tree))


def _lowest(above: fmpz_mpoly, below: fmpz_mpoly) -> Quotient:
    common = above.gcd(below)
    return above / common, below / common


def _add(a: Quotient, b: Quotient) -> Quotient:
    return _lowest(a[0] * b[1] + b[0] * a[1], a[1] * b[1])


def _multiply(a: Quotient, b: Quotient) -> Quotient:
    return _lowest(a[0] * b[0], a[1] * b[1])


def solved(equations: Sequence[Sequence[Term]], orders: tuple[int, ...]) -> System:
    ring, rows = _Ring(), []
    zero = 0 * ring.one
    for equation in equations:
        sums: dict[Slot, Quotient] = {}
        for j, k, exponent, coefficient in equation:
            term = ring.quotient(("*", coefficient, power("lambda", exponent)))
            sums[j, k] = _add(sums.get((j, k), (zero, ring.one)), term)
        common = reduce(lambda a, b: a * b / a.gcd(b), (below for _, below in sums.values()))
        rows.append({slot: above * (common / below) for slot, (above, below) in sums.items() if above})
    for j, n in enumerate(orders):
        own = rows[j]
        if (j, n) not in own:
            raise NotCertifiedError("the equations cannot be solved for their highest derivatives")
        for i, row in enumerate(rows):
            if i != j and (j, n) in row:
                slots = sorted(row.keys() | own.keys())
                mixed = {s: own[j, n] * row.get(s, zero) - row[j, n] * own.get(s, zero) for s in slots}
                rows[i] = {slot: entry for slot, entry in mixed.items() if entry}
    return System(orders, [{slot: ring.by_power(entry) for slot, entry in row.items()} for row in rows])
