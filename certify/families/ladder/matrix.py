"""The matrix of a polynomial in ladder operators, and its bounds."""

from collections import defaultdict
from functools import cached_property

import attrs
import gmpy2
import numpy as np
from scipy import sparse

from certify.band.sparse import SparseRow
from certify.core.errors import InputError
from certify.core.formula.parameters import FreeParameter
from certify.core.formula.tree import IMAGINARY_UNIT, ONE
from certify.core.formula.values import evaluate
from certify.core.numbers import Gaussian, Number, precision
from certify.families.ladder.states import States
from certify.families.ladder.terms import Mode, Monomial, Part, Polynomial, hermitian_part, in_ladders
from certify.families.ladder.weights import Weights

LARGEST_COEFFICIENT = 1e100


@attrs.frozen(slots=False)
class LadderMatrix:
    modes: tuple[Mode, ...]
    levels: int
    parts: tuple[Part, ...] = attrs.field(repr=False)
    rotation: Gaussian = ONE  # ω, with which Re ωH is bounded below
    parameter: FreeParameter | None = None
    spins: tuple[str, ...] = ()  # the labels of the spins that make up the levels, if any were typed

    @cached_property
    def states(self) -> States:
        return States(len(self.modes), self.levels)

    @cached_property
    def polynomials(self) -> list[Polynomial]:
        return [in_ladders(part.terms, self.modes) for part in self.parts]

    @cached_property
    def step(self) -> int:
        """By how much H can change the total number of quanta."""
        return max((monomial.step for terms in self.polynomials for monomial in terms), default=0)

    def reach(self, quanta: int) -> int:
        return self.states.up_to(quanta + self.step) - self.states.up_to(quanta - 1) - 1

    def factors(self) -> list[Number]:
        middle = self.parameter.middle if self.parameter else 0
        return [evaluate(part.factor, 0, middle) for part in self.parts]

    def coefficients(self) -> dict[Monomial, Number]:
        total: defaultdict[Monomial, Number] = defaultdict(int)
        for factor, terms in zip(self.factors(), self.polynomials, strict=True):
            for monomial, amount in terms.items():
                total[monomial] += factor * amount.approx()
        return total

    @cached_property
    def doubles(self) -> dict[Monomial, complex]:
        with precision(64):
            amounts = self.coefficients()
        if not all(not c or 1 / LARGEST_COEFFICIENT < abs(c) < LARGEST_COEFFICIENT for c in amounts.values()):
            raise InputError("a coefficient is undefined, or its modulus is not between 1e-100 and 1e100")
        return {monomial: complex(amount) for monomial, amount in amounts.items()}

    @cached_property
    def weights(self) -> Weights:
        total: defaultdict[Monomial, complex] = defaultdict(complex)
        with precision(64):
            factors = list(map(complex, self.factors()))
        for factor, terms in zip(factors, self.polynomials, strict=True):
            for size, turn in (factor.real, ONE), (factor.imag, IMAGINARY_UNIT):
                for monomial, amount in hermitian_part(terms if size else {}, turn * self.rotation).items():
                    total[monomial] += size * complex(amount)
        return Weights(self.states, total)

    def key(self, z: Number) -> float:
        """Re ωz, which the weights bound."""
        return (complex(self.rotation) * complex(z)).real

    def sparse_rows(self, count: int) -> list[SparseRow]:
        """The first rows, whole, at the current precision."""
        rows: list[SparseRow] = [{} for _ in range(count)]
        for monomial, amount in self.coefficients().items():
            for row, column, square in self.states.entries(monomial, count):
                rows[row][column] = rows[row].get(column, 0) + amount * gmpy2.sqrt(square)
        return rows

    def section(self, size: int) -> "sparse.csc_array[np.complex128]":
        """The square truncation in doubles."""
        entries = [
            (amount * square**0.5, row, column)
            for monomial, amount in self.doubles.items()
            for row, column, square in self.states.entries(monomial, size)
            if column < size
        ]
        values, rows, columns = zip((0j, 0, 0), *entries, strict=True)
        return sparse.csc_array((np.array(values), (np.array(rows), np.array(columns))), shape=(size, size))
