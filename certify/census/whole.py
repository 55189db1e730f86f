"""A census by the degree of the determinant, which needs every eigenvalue of a matrix or a pencil (SPEC 10.4)."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import attrs
import numpy as np
from gmpy2 import mpq

from certify.core.census import Census, CensusTask, Confinement, Method, NoBoundError
from certify.core.errors import NotCertifiedError
from certify.core.linear import Linear
from certify.core.numbers import Json, text
from certify.core.problem import Problem
from certify.core.regions import Disc, Unbounded

if TYPE_CHECKING:
    from certify.band.spectrum import Spectrum

LARGEST_WHOLE = 530  # rows; with more, the file would pass the checker's limits
LARGEST_EXACT = 128  # rows, for the exact characteristic polynomial
TOO_LARGE = f"a census of all eigenvalues is limited to {LARGEST_WHOLE} rows"


@attrs.frozen
class Whole(Method):
    operator: Problem
    linear: Linear
    spectrum: "Spectrum | None" = None  # a diagonalisation, whose columns need no hidden claims

    name = "whole"

    @property
    def is_whole(self) -> bool:
        return self.linear.size <= LARGEST_WHOLE

    def confine(self, region: Unbounded) -> Confinement:
        if self.linear.size > LARGEST_WHOLE:
            raise NoBoundError(TOO_LARGE)
        return Confinement(self, region.within(self.operator.norm_bound()))

    def prove(self, task: CensusTask) -> Iterator[Census]:
        if self.linear.size > LARGEST_WHOLE:
            raise NotCertifiedError(TOO_LARGE)
        finite, spectrum = self.operator.dimension or 0, self.spectrum
        degree = _degree(self.linear, finite)
        found = [(seed, spectrum and spectrum.column_of(seed)) for seed in self.operator.spectrum(finite)]
        hidden = task.prove_missing([seed for seed, column in found if column is None])
        shown = {member.claim.get("column") for member in task.shown}
        columns = [k for _, k in found if isinstance(k, int) and k not in shown]
        points, radius = (spectrum.points, spectrum.radius) if spectrum else ([], mpq(0))
        method = {"name": self.name, "columns": columns, "radius": text(radius), "degree": degree}
        yield Census(hidden, [(Disc(points[k], radius), 1) for k in columns], method, spectrum is not None)


def has_exact_algebra(linear: Linear) -> bool:
    return linear.is_exact and linear.size <= LARGEST_EXACT


def _degree(linear: Linear, finite: int) -> Json | str | None:
    if finite == linear.size:
        return None
    rows, columns = _weights(linear)
    if sum(rows) + sum(columns) == finite:
        return {"rows": rows, "columns": columns}
    if has_exact_algebra(linear):
        return "exact"
    raise NotCertifiedError(
        f"that only {finite} eigenvalues are finite does not follow from the places of the entries, and exact "
        f"algebra needs Gaussian rational entries and at most {LARGEST_EXACT} rows"
    )


def _weights(linear: Linear) -> tuple[list[int], list[int]]:
    """The least sum of weights is the greatest degree of a product in Leibniz's formula, by duality."""
    from scipy.optimize import linear_sum_assignment  # loaded late, since SciPy is slow to import

    degrees = np.full((linear.size, linear.size), -np.inf)
    for degree, entries in enumerate((linear.a, linear.b or {})):
        for place in entries:
            degrees[place] = degree
    matched = linear_sum_assignment(degrees, maximize=True)[1]
    rows = np.zeros(linear.size)
    while True:
        columns = (degrees - rows[:, None]).max(axis=0)
        tight = degrees[range(linear.size), matched] - columns[matched]
        if np.array_equal(tight, rows):
            return rows.astype(int).tolist(), columns.astype(int).tolist()
        rows = tight
