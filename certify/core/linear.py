"""A finite problem Ax = λBx, by the entries of its matrices that are not 0."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from flint import acb_mat
from gmpy2 import mpq
from numpy.typing import NDArray

from certify.core.formula.tree import Tree
from certify.core.formula.values import evaluate
from certify.core.numbers import Gaussian, Number, Rational, precision, to_acb

Place = tuple[int, int]
Entries = Mapping[Place, Tree]


class Balanced(NamedTuple):
    """A and B in sparse doubles, after a diagonal similarity with these logarithms of its scales, if any."""

    a: Any
    b: Any
    logarithms: Sequence[float]


class Linear(NamedTuple):
    size: int
    a: Entries
    b: Entries | None  # None for the identity
    middle: Rational = mpq(0)  # the value of a free parameter

    @property
    def reach(self) -> int:
        return max((abs(j - k) for j, k in (*self.a, *(self.b or ()))), default=0)

    @property
    def is_exact(self) -> bool:
        return all(
            isinstance(entry, Gaussian) for table in (self.a, self.b or {}) for entry in table.values()
        )

    def values(self, entries: Entries) -> dict[Place, Number]:
        """At the current precision."""
        return {place: evaluate(entry, 0, self.middle) for place, entry in entries.items()}

    def array(self, entries: Entries) -> NDArray[np.complex128]:
        array = np.zeros((self.size, self.size), complex)
        with precision(53):
            for place, value in self.values(entries).items():
                array[place] = value
        return array

    def balls(self, entries: Entries) -> acb_mat:
        matrix = acb_mat(self.size, self.size)
        for place, value in self.values(entries).items():
            matrix[place] = to_acb(value)
        return matrix
