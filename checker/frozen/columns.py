"""Carry solutions along the path one at a time, by one power series a step (SPEC 8.3)."""

from collections.abc import Iterator, Sequence
from math import factorial
from typing import Annotated, NamedTuple

import attrs
from flint import acb_poly, arb, fmpq

from checker.core import limits
from checker.determinant.series import Recurrence, Sequences, summed
from checker.determinant.steps import Carrier, Leg, Step, Vector, in_x

Steps = Annotated[tuple[Step, ...], range(limits.STEPS + 1)]


@attrs.frozen
class ColumnCarrier(Carrier):
    def legs(self, position: fmpq, steps: Sequence[Step], way: int) -> Iterator[Leg]:
        """The steps from this position on, to the right (1) or to the left (−1)."""
        for to, terms, reach in steps:
            yield Leg(*self.problem.leg(position, to, way), terms, reach)
            position = to

    def carry(self, vectors: Sequence[Vector], legs: Iterator[Leg]) -> list[Vector]:
        for leg in legs:
            recurrence = self.recurrence(self.problem.system(leg.span), leg)
            ends = (recurrence.solve(_starts(recurrence, leg, vector), leg.terms) for vector in vectors)
            vectors = [in_x(values, recurrence.orders, leg) for values in ends]
        return list(vectors)


class Solution(NamedTuple):
    series: list[list[acb_poly]]  # the y_p of each unknown
    errors: list[arb]  # for each unknown, a bound on the rest of its series


def advance(recurrence: Recurrence, leg: Leg, vector: Vector) -> tuple[Vector, Solution]:
    """Y at the end of a step from an ordinary point, and the solution along the step."""
    unknowns = [_Recorded(order, recurrence) for order in recurrence.orders]
    tails = recurrence.extend(unknowns, _starts(recurrence, leg, vector), leg.terms)
    errors = [tail / unknown.gap() ** unknown.order for unknown, tail in zip(unknowns, tails, strict=True)]
    solution = Solution([unknown.series for unknown in unknowns], errors)
    return in_x(summed(unknowns, tails), recurrence.orders, leg), solution


class _Recorded(Sequences):
    """It also keeps every y_p."""

    def __init__(self, order: int, recurrence: Recurrence):
        super().__init__(order, 0, recurrence.degree, recurrence.longest)
        self.series: list[acb_poly] = []

    def append(self, y: acb_poly) -> None:
        super().append(y)
        self.series.append(y)


def _starts(recurrence: Recurrence, leg: Leg, vector: Vector) -> list[list[acb_poly]]:
    entries = iter(vector)
    return [[next(entries) * (leg.length**k / factorial(k)) for k in range(n)] for n in recurrence.orders]
