"""A census by the degree of the determinant, which needs every eigenvalue of a matrix or a pencil (SPEC 10.4)."""

from collections.abc import Iterator, Sequence

import numpy as np
from gmpy2 import mpq

from certify.core.abilities import linear_form
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.linear import Linear
from certify.core.numbers import Json, Rational, text
from certify.core.problem import Problem
from certify.core.regions import Shape
from certify.prove.census.method import Census, CensusTask, Method

LARGEST_COUNTED = 64  # a larger problem is counted sooner by a cover
LARGEST_EXACT = 128  # rows, for the exact characteristic polynomial


def whole_method(
    linear: Linear, finite: int, columns: Sequence[int] = (), radius: Rational | int = 0
) -> Json:
    """For a problem with so many finite eigenvalues."""
    return {
        "name": "whole",
        "columns": list(columns),
        "radius": text(mpq(radius)),
        "degree": _degree(linear, finite),
    }


def _degree(linear: Linear, finite: int) -> Json | str | None:
    if finite == linear.size:
        return None
    rows, columns = _weights(linear)
    if sum(rows) + sum(columns) == finite:
        return {"rows": rows, "columns": columns}
    if linear.is_exact and linear.size <= LARGEST_EXACT:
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


def _serves(problem: Problem) -> bool:
    linear = linear_form(problem)
    return linear is not None and linear.b is not None and linear.size <= LARGEST_COUNTED


def _in_region(task: CensusTask, region: Shape, seeds: Sequence[Seed]) -> Iterator[Census]:
    operator = task.request.operator
    if (linear := linear_form(operator)) and operator.dimension:
        method = whole_method(linear, operator.dimension)
        yield Census(task.prove_missing(operator.spectrum(operator.dimension)), [], method)


WHOLE = Method("whole", _serves, _in_region)
