"""The occupation numbers of the basis, and the entries of a monomial between them."""

import itertools
import math
from collections.abc import Iterator
from functools import lru_cache

import attrs
import numpy as np
from numpy.typing import NDArray

from certify.families.ladder.terms import Monomial

Integers = NDArray[np.int64]


@attrs.frozen
class States:
    """They run by rising total, then by falling occupations, then by level."""

    modes: int
    levels: int

    def up_to(self, quanta: int) -> int:
        """How many have at most this total."""
        return self.levels * math.comb(quanta + self.modes, self.modes)

    def quanta(self, count: int) -> int:
        """The greatest total among the first `count`."""
        return next(total for total in itertools.count() if self.up_to(total) >= count)

    def first(self, count: int) -> tuple[Integers, Integers]:
        """The occupations, with a column for each mode, and the levels."""
        occupations = _occupations(self.modes, self.quanta(count))
        places = np.arange(count)
        return occupations[places // self.levels], places % self.levels

    def entries(self, monomial: Monomial, count: int) -> Iterator[tuple[int, int, int]]:
        """The row, the column and the square of each entry in the first rows."""
        occupations, levels = self.first(count)
        raised, lowered = np.array(monomial.powers).T
        rows = np.flatnonzero((levels == monomial.row) & (occupations >= raised).all(axis=1))
        reached = occupations[rows] - raised + lowered
        squares = np.ones(len(rows), object)
        for mode in range(self.modes):
            for numbers, factors in (occupations[rows], raised), (reached, lowered):
                for k in range(factors[mode]):
                    squares *= (numbers[:, mode] - k).astype(object)
        columns = self.levels * _ranks(reached) + monomial.column
        return zip(rows.tolist(), columns.tolist(), squares.tolist(), strict=True)


def shell(modes: int, total: int) -> Integers:
    """The occupations with exactly this total."""
    return _occupations(modes, total)[math.comb(total - 1 + modes, modes) :]


@lru_cache(maxsize=16)
def _occupations(modes: int, quanta: int) -> Integers:
    box = np.indices((quanta + 1,) * modes).reshape(modes, -1).T
    inside = box[box.sum(axis=1) <= quanta]
    return np.asarray(inside[np.argsort(_ranks(inside))])


def _ranks(occupations: Integers) -> Integers:
    ranks = np.zeros(len(occupations), np.int64)
    for modes in range(1, occupations.shape[1] + 1):
        total = occupations[:, -modes:].sum(axis=1)
        ranks += math.prod(total + k for k in range(modes)) // math.factorial(modes)
    return ranks
