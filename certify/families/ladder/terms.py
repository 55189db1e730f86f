"""An operator's terms as they are stated, and as monomials in ladder operators."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from certify.core.formula import tree
from certify.core.formula.ordering import Pair, Powers, normal_order
from certify.core.formula.tree import ONE, ZERO, Tree
from certify.core.numbers import Gaussian, Rational


class Mode(NamedTuple):
    name: str
    scale: Rational | None = None  # ℓ in x = iℓ(a − a†), if the mode is stated in x and p

    @property
    def symbols(self) -> tuple[str, str]:
        return (f"{self.name}dag", self.name) if self.scale is None else (self.name, f"p{self.name}")


class Monomial(NamedTuple):
    """The matrix unit E[row, column], times a†^m a^n or x^m p^n for the powers (m, n) of each mode."""

    powers: Powers
    row: int
    column: int

    @property
    def adjoint(self) -> "Monomial":
        return Monomial(tuple((n, m) for m, n in self.powers), self.column, self.row)

    @property
    def degree(self) -> int:
        return sum(m + n for m, n in self.powers)

    @property
    def step(self) -> int:
        return abs(sum(m - n for m, n in self.powers))

    def written(self, modes: Sequence[Mode]) -> str:
        pairs = (
            zip(mode.symbols, powers, strict=True) for mode, powers in zip(modes, self.powers, strict=True)
        )
        return "*".join(s if k == 1 else f"{s}^{k}" for pair in pairs for s, k in pair if k) or "1"


Polynomial = Mapping[Monomial, Gaussian]


class Part(NamedTuple):
    """A constant that need not be rational, times an exact polynomial."""

    factor: Tree
    terms: Polynomial


def collected(terms: Iterable[tuple[Monomial, Gaussian]]) -> Polynomial:
    total: dict[Monomial, Gaussian] = {}
    for monomial, amount in terms:
        total[monomial] = total.get(monomial, ZERO) + amount
    return {monomial: amount for monomial, amount in total.items() if amount}


def in_ladders(terms: Polynomial, modes: Sequence[Mode]) -> Polynomial:
    pairs = [Pair(f"{mode.name}dag", mode.name, ONE) for mode in modes]
    expanded = []
    for monomial, amount in terms.items():
        word: Tree = amount
        for mode, pair, powers in zip(modes, pairs, monomial.powers, strict=True):
            for letter, exponent in zip(_letters(mode, pair), powers, strict=True):
                word = tree.times(word, tree.power(letter, exponent))
        expanded += [(monomial._replace(powers=p), c) for p, c in normal_order(word, pairs).items()]
    return collected(expanded)


def _letters(mode: Mode, pair: Pair) -> tuple[Tree, Tree]:
    up, down = pair.left, pair.right
    if mode.scale is None:
        return up, down
    difference = tree.plus(down, tree.times(-ONE, up))
    position = tree.times(Gaussian(0, mode.scale), difference)
    return position, tree.times(Gaussian(1 / (2 * mode.scale)), tree.plus(down, up))


def hermitian_part(terms: Polynomial, factor: Gaussian) -> Polynomial:
    halves = [(monomial, amount * factor * Gaussian(mpq(1, 2))) for monomial, amount in terms.items()]
    return collected(halves + [(monomial.adjoint, amount.conjugate()) for monomial, amount in halves])
