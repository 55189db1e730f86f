"""Enclosures that hold as many eigenvalues as the determinant's degree allows hold them all (SPEC 10.4)."""

from collections.abc import Sequence
from functools import cached_property
from typing import Literal

import attrs
from flint import ctx, fmpq

from checker.band.spectrum import Column, last_diagonalised
from checker.band.tables import Linear, linear_form
from checker.census.census import Inventory, Known, Method
from checker.census.characteristic import characteristic, characteristic_work, height
from checker.core.compare import require, require_at_most, require_less
from checker.core.exact import ONE
from checker.core.findings import Enclosure
from checker.core.problem import Problem
from checker.core.regions import PLANE
from checker.core.schema import Node


@attrs.frozen
class Weights:
    """Entry (j, k) of A − λB has a degree of at most rows[j] + columns[k], unless it is 0."""

    rows: tuple[int, ...]
    columns: tuple[int, ...]

    def degree(self, linear: Linear) -> int:
        fits = len(self.rows) == len(self.columns) == linear.size
        masses = linear.b.entries if linear.b else [(k, k) for k in range(linear.size)]
        for places, degree in ((linear.a.entries, 0), (masses, 1)):
            fits = fits and all(degree <= self.rows[j] + self.columns[k] for j, k in places)
        require(fits, "whole.weights", "the weights bound the degree of each entry")
        return sum(self.rows) + sum(self.columns)


@attrs.frozen
class Whole(Method):
    columns: tuple[Column, ...]  # of a diagonalisation, for eigenvalues that have no claim
    radius: fmpq  # of their enclosures
    degree: Node  # null for the size, "exact", or weights

    @cached_property
    def _degree(self) -> Weights | Literal["exact"] | None:
        if self.degree.value == "exact":
            return "exact"
        return None if self.degree.value is None else self.degree.read(Weights)

    def prove(self, problem: Problem, known: Sequence[Known]) -> Inventory:
        linear, enclosures = linear_form(problem), [entry.enclosure for entry in known]
        if self.columns:
            whole = last_diagonalised([entry.witness for entry in known])
            with ctx.workprec(whole.precision):
                require_at_most(whole.error, self.radius, "whole.radius")
                for column in self.columns:
                    require_less(2 * self.radius, whole.separation(column), "whole.apart")
                    enclosures.append(Enclosure(whole.values[column], self.radius, 1))
        if self._degree == "exact":
            degree = characteristic(linear, ONE).finite
        else:  # an enclosure shows that the determinant is not always 0
            degree = max(1, self._degree.degree(linear) if isinstance(self._degree, Weights) else linear.size)
        require_at_most(degree, sum(enclosure.multiplicity for enclosure in enclosures), "whole.total")
        return Inventory(enclosures, PLANE)

    def work(self, problem: Problem) -> int:
        linear = linear_form(problem)
        exact = characteristic_work(linear, height(linear)) if self._degree == "exact" else 0
        return exact + 4 * linear.size * (1 + len(self.columns))

    def comparisons(self, known: int) -> int:
        return (known + len(self.columns)) ** 2
