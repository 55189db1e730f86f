"""Polynomials in the ladder operators, or the coordinates and momenta, of up to three modes (SPEC 4.12)."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import permutations, product, starmap
from math import prod
from types import NoneType
from typing import Annotated, NamedTuple

import attrs
from flint import acb, arb, fmpq

from checker.band.banded import BandedBasis, Energy, WideTruncation
from checker.band.basis import Image, RealPartSection
from checker.band.cache import MatrixCache
from checker.band.fock import Fock, Occupation, falling
from checker.band.ladders import Polynomial, collected, hermitian_part, in_ladders
from checker.band.skyline import Row, sparse_row
from checker.band.spins import SPIN_LABELS, in_pauli_matrices
from checker.band.weights import Monomial, Weights
from checker.core import limits
from checker.core.compare import is_less, require, require_at_most, require_less
from checker.core.errors import InvalidError
from checker.core.exact import IMAGINARY_UNIT, ONE, Complex
from checker.core.expressions.algebra import is_image
from checker.core.expressions.enclose import value
from checker.core.expressions.tree import Expression, Parameter, for_any, is_real
from checker.core.problem import Problem
from checker.core.schema import OPTIONAL, Node

LEVELS = 64
EXPANDED_TERMS = 100_000
EXPANDED_BITS = 2**26
LADDERS, COORDINATES = ("a", "b", "c"), ("x", "y", "z")


class Mode(NamedTuple):
    name: str
    scale: fmpq | None  # of a coordinate. It fixes the basis, and does not change H

    @property
    def symbols(self) -> tuple[str, str]:
        return (f"{self.name}dag", self.name) if self.scale is None else (self.name, f"p{self.name}")


class Powers(NamedTuple):
    left: Annotated[int, range(limits.DEGREE + 1)]  # of a*, or of x
    right: Annotated[int, range(limits.DEGREE + 1)]  # of a, or of p


class Term(NamedTuple):
    amount: Complex
    powers: tuple[Powers, ...]
    row: Annotated[int, range(LEVELS)]
    column: Annotated[int, range(LEVELS)]


@attrs.frozen
class Part:
    """A constant times an exact polynomial."""

    factor: Expression
    terms: Annotated[tuple[Term, ...], range(1, 4097)]


@attrs.frozen
class Ladder(Problem, MatrixCache):
    modes: Annotated[tuple[Mode, ...], range(1, 4)]
    levels: Annotated[int, range(1, LEVELS + 1)]
    parts: Annotated[tuple[Part, ...], range(1, 65)]
    rotation: Complex  # ω, with which Re ωH is bounded below
    parameter: Parameter | None
    spins: Annotated[tuple[str, ...], range(7)] = attrs.field(default=(), metadata=OPTIONAL)  # their labels

    def __attrs_post_init__(self) -> None:
        symbols = [symbol for mode in self.modes for symbol in mode.symbols]
        symbols += ["E", self.parameter.name] if self.parameter else []
        named = all(name in (LADDERS if scale is None else COORDINATES) for name, scale in self.modes)
        if not named or len(set(symbols)) < len(symbols):
            raise InvalidError(
                "operator/modes: expected a, b, c with no scale or x, y, z with one, each once"
            )
        are_labels = len(set(self.spins) & set(SPIN_LABELS)) == len(self.spins)
        if self.spins and not (are_labels and self.levels == 2 ** len(self.spins)):
            raise InvalidError(
                "operator/spins: expected different labels, one for each factor 2 of the levels"
            )
        terms = [term for part in self.parts for term in part.terms]
        if any(len(t.powers) != len(self.modes) or max(t.row, t.column) >= self.levels for t in terms):
            raise InvalidError("operator/parts: a term needs powers for each mode, and levels that exist")
        scaled = [(i, scale) for i, (_, scale) in enumerate(self.modes) if scale is not None]
        if any(scale <= 0 for _, scale in scaled):
            raise InvalidError("operator/modes: expected a positive scale")
        count = sum(prod((sum(t.powers[i]) + 1) ** 2 for i, _ in scaled) for t in terms)
        limits.within(count, EXPANDED_TERMS, "the number of terms in ladder operators")
        bits = max(x.height_bits() for t in terms for x in (*t.amount, *self.rotation))
        bits += 2 * limits.DEGREE * sum(scale.height_bits() for _, scale in scaled)
        limits.within(count * bits, EXPANDED_BITS, "the length in bits of the terms in ladder operators")

    def __str__(self) -> str:
        parts = []
        for part in self.parts:
            inside = " + ".join(starmap(self._written, self._with_matrices(part.terms))) or "0"
            factor = part.factor.written(self.parameter, 1)
            parts.append(inside if factor == "1" else f"{factor}*({inside})")
        return f"the operator{for_any(self.parameter)} " + " + ".join(parts).replace("+ -", "- ")

    @property
    def _prints_spins(self) -> bool:
        return bool(self.spins) and not (
            self.parameter and re.fullmatch("sigma_[xyzpm][1-6]?", self.parameter.name)
        )

    def _with_matrices(self, terms: Sequence[Term]) -> list[tuple[Complex, tuple[Powers, ...], list[str]]]:
        """Each term by its amount, its powers and the names of the matrices in it."""
        if not self._prints_spins:
            return [
                (t.amount, t.powers, [f"E[{t.row},{t.column}]"] if self.levels > 1 else []) for t in terms
            ]
        matrices: defaultdict[tuple[Powers, ...], list[tuple[int, int, Complex]]] = defaultdict(list)
        for amount, powers, row, column in terms:
            matrices[powers].append((row, column, amount))
        return [
            (amount, powers, names)
            for powers, entries in matrices.items()
            for amount, names in in_pauli_matrices(entries, self.spins)
        ]

    def _written(self, amount: Complex, by_mode: Sequence[Powers], matrices: Sequence[str]) -> str:
        real, im = amount
        if im == 0:
            factors = [str(real)]
        elif real == 0:
            factors = [f"{im}*i"]
        else:
            factors = [f"({real} + {im}*i)"]
        for mode, powers in zip(self.modes, by_mode, strict=True):
            factors += [s if k == 1 else f"{s}^{k}" for s, k in zip(mode.symbols, powers, strict=True) if k]
        return "*".join([*factors, *matrices]).removeprefix("1*")

    @property
    def setting(self) -> str:
        spaces = [f"{'l^2(N)' if scale is None else 'L^2(R)'} for {name}" for name, scale in self.modes]
        if not self._prints_spins:
            spaces += [f"C^{self.levels} for the matrix units E[j,k]"] if self.levels > 1 else []
            return ", on " + " times ".join(spaces)
        spaces += [
            f"C^2 for the Pauli matrices{f' of spin {label}' if label else ''}" for label in self.spins
        ]
        ladders = ", where sigma_p and sigma_m are (sigma_x + i*sigma_y)/2 and (sigma_x - i*sigma_y)/2"
        return ", on " + " times ".join(spaces) + (ladders if re.search("sigma_[pm]", str(self)) else "")

    @cached_property
    def space(self) -> Fock:
        return Fock(len(self.modes), self.levels)

    @cached_property
    def polynomials(self) -> list[Polynomial]:
        """Each part in ladder operators, without its factor."""
        scales = [scale for _, scale in self.modes]
        return [
            collected(
                term
                for amount, powers, row, column in part.terms
                for term in in_ladders(Monomial(row, column, powers), amount, scales).items()
            )
            for part in self.parts
        ]

    @cached_property
    def monomials(self) -> list[Monomial]:
        return sorted({monomial for polynomial in self.polynomials for monomial in polynomial})

    def coefficients(self) -> dict[Monomial, acb]:
        total: defaultdict[Monomial, acb] = defaultdict(acb)
        for part, polynomial in zip(self.parts, self.polynomials, strict=True):
            factor = value(part.factor, self.parameter)
            for monomial, amount in polynomial.items():
                total[monomial] += factor * amount.ball()
        return total

    def weights(self) -> Weights:
        """Those of the Hermitian part of ωH. A factor u + iv gives u·Re(ωP) + v·Re(iωP)."""
        total: defaultdict[Monomial, acb] = defaultdict(acb)
        for part, polynomial in zip(self.parts, self.polynomials, strict=True):
            factor = value(part.factor, self.parameter)
            for size, unit in ((factor.real, ONE), (factor.imag, IMAGINARY_UNIT)):
                if not size.is_zero():
                    for monomial, amount in hermitian_part(unit.times(self.rotation), polynomial).items():
                        total[monomial] += size * amount.ball()
        return Weights(self.space, total)

    def prove_admissible(self) -> None:
        bounds = [bound for level in self.weights().lower for bound in level]
        grows = all(bound.degree() >= 1 and is_less(0, bound[bound.degree()]) for bound in bounds)
        require(grows, "ladder.dominance", "the diagonal of the Hermitian part outgrows its other terms")
        degree = max((monomial.degree for monomial in self.monomials if monomial.step), default=0)
        require_less(degree, min(bound.degree() for bound in bounds) + 2, "ladder.core")

    @cached_property
    def has_conjugate_symmetry(self) -> bool:
        count = len(self.modes)
        changes = product(permutations(range(count)), product((1, -1), repeat=count + 1), (False, True))
        # The conjugate of each factor is this sign times the factor, or else the sign is 0.
        signs = [next((s for s in (1, -1) if is_image(p.factor, p.factor, ("i",), s)), 0) for p in self.parts]
        is_plain = is_real(self.parameter) and all(signs)
        return is_plain and any(self._commutes(signs, *change) for change in changes)

    def _commutes(
        self, signs: list[int], order: tuple[int, ...], flips: tuple[int, ...], reverse: bool
    ) -> bool:
        """Whether conj(H) is H, once the modes are permuted, signs are flipped, and the levels are reversed."""
        for sign, polynomial in zip(signs, self.polynomials, strict=True):
            for (j, k, powers), amount in polynomial.items():
                exponents = (*map(sum, powers), j + k)
                flip = sign * prod(f**e for f, e in zip(flips, exponents, strict=True))
                levels = (self.levels - 1 - j, self.levels - 1 - k) if reverse else (j, k)
                partner = Monomial(*levels, tuple(powers[i] for i in order))
                if polynomial.get(partner) != amount.conjugate().scaled(flip):
                    return False
        return True

    def with_parameter(self, parameter: Parameter) -> "Ladder":
        return attrs.evolve(self, parameter=parameter)

    def basis(self, node: Node) -> "FockBasis":
        return FockBasis(self, node.read(Extent).quanta)


@attrs.frozen
class Extent:
    """The band widens with the number of quanta, so a basis says how far it is used."""

    quanta: Annotated[int, range(limits.DIMENSION + 1)]


@attrs.frozen
class FockBasis(BandedBasis):
    ladder: Ladder
    quanta: int

    @cached_property
    def reach(self) -> int:
        step, space = max((monomial.step for monomial in self.ladder.monomials), default=0), self.ladder.space
        return space.dimension(self.quanta + step) - space.dimension(self.quanta - 1) - 1

    @cached_property
    def entry_work(self) -> int:
        factors = 100 * sum(part.factor.size for part in self.ladder.parts)
        return 4 + (factors + 20 * sum(1 + m.degree for m in self.ladder.monomials)) // (2 * self.reach + 3)

    def rows(self, count: int) -> list[Row]:
        rows: list[Row] = self.ladder.remembered(0, list)
        if len(rows) < count:
            terms = self.ladder.coefficients()
            rows += [self._row(terms, *state) for state in self.ladder.space.states(count)[len(rows) :]]
        return rows[:count]

    def _row(self, terms: dict[Monomial, acb], occupation: Occupation, level: int) -> Row:
        """⟨k| a*^m a^n |k − m + n⟩ is the root of two falling products."""
        space = self.ladder.space
        entries: defaultdict[int, acb] = defaultdict(acb)
        for (row, column, powers), amount in terms.items():
            modes = list(zip(occupation, powers, strict=True))
            if row == level and all(m <= k for k, (m, _) in modes):
                square = prod(falling(k, m) * falling(k - m + n, n) for k, (m, n) in modes)
                place = space.position(tuple(k - m + n for k, (m, n) in modes), column)
                entries[place] += amount * arb(square).sqrt()
        return sparse_row(space.position(occupation, level), entries)

    def _require_within(self, count: int) -> None:
        require_at_most(count, self.ladder.space.dimension(self.quanta), "ladder.quanta")

    def image(self, coefficients: list[acb]) -> Image:
        self._require_within(len(coefficients))
        return super().image(coefficients)

    def adjoint_image(self, coefficients: list[acb]) -> Image:
        self._require_within(len(coefficients))
        return super().adjoint_image(coefficients)

    def gap_forms(self, z: Complex, s: fmpq, form: Node) -> list[list[Row]]:
        self._require_within(form.read(WideTruncation).rows)
        return list(super().gap_forms(z, s, form))

    def energy(self, z: Complex, s: fmpq, size: int, witness: Node) -> Energy:
        witness.read(NoneType)
        space, weights, rotation = self.ladder.space, self.ladder.weights(), self.ladder.rotation
        bound = rotation.times(z).re + abs(rotation.ball()) * s
        first = [weights.weight(*state) for state in space.states(size)]
        return Energy(first, weights.floor(space.quanta(size)), bound)

    def real_part_section(self, count: int) -> RealPartSection:
        require(self.ladder.rotation == ONE, "ladder.real-part", "the rotation is 1")
        self._require_within(count)
        space, weights, size = self.ladder.space, self.ladder.weights(), count + self.reach
        edges = [arb(0)] * count + [weights.edge(*state) for state in space.states(size)[count:]]
        return RealPartSection(self.rows(size), edges, weights.floor(space.quanta(size)), arb(0))
