"""A census of an equation whose determinant is a polynomial, as that of Floquet multipliers is (SPEC 10.7)."""

from collections.abc import Iterator

import attrs
from gmpy2 import mpq

from certify.core.census import Census, CensusTask, Confinement, Method, NoBoundError
from certify.core.estimates import Seed, total
from certify.core.problem import Problem
from certify.core.regions import Unbounded
from certify.determinant.boundary import BoundaryProblem


@attrs.frozen
class Degree(Method):
    operator: Problem
    degree: int

    name = "whole"

    @property
    def is_whole(self) -> bool:
        return True

    def confine(self, region: Unbounded) -> Confinement:
        seeds = self._seeds()
        return Confinement(self, region.within(2 * mpq(max(abs(seed.value) for seed in seeds)) + 1), seeds)

    def prove(self, task: CensusTask) -> Iterator[Census]:
        yield Census(task.prove_missing(self._seeds()), [], {"name": "degree"})

    def _seeds(self) -> list[Seed]:
        if total(seeds := self.operator.spectrum(self.degree)) != self.degree:
            raise NoBoundError(
                f"the conditions allow {self.degree} eigenvalues, and {total(seeds)} were found"
            )
        return seeds


def degree_of(problem: BoundaryProblem) -> int:
    """A bound on the degree of the determinant, or 0 if that may be no polynomial."""
    equations = (equation for piece in problem.pieces for equation in piece)
    interfaces = (row for interface in problem.interfaces for row in interface.conditions)
    if problem.functions_of_eigenvalue or not (problem.left.is_regular and problem.right.is_regular):
        return 0
    if any(term.power for row in equations for term in row) or any(
        t.power for row in interfaces for t in row
    ):
        return 0
    return sum(max(term.power for term in row) for row in problem.conditions)
