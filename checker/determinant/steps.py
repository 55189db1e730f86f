"""The recurrence of one power series along the path (SPEC 8.3)."""

from collections.abc import Sequence
from typing import NamedTuple

import attrs
from flint import acb, acb_poly, arb, fmpq

from checker.core import limits
from checker.core.expressions.tree import Expression
from checker.determinant.boundary import BoundaryProblem
from checker.determinant.expansions import Line
from checker.determinant.models import folded, size
from checker.determinant.series import Lags, Recurrence
from checker.determinant.system import System

Vector = list[acb_poly]  # Y, by the problem's slots


class Step(NamedTuple):
    to: fmpq  # a position on the path
    terms: limits.Size
    reach: fmpq  # in units of the step: so far are the coefficients bounded, unless they are polynomials


class Leg(NamedTuple):
    """A step in its place: x = start + t·length, on one piece of the path."""

    span: int
    start: acb
    length: acb
    terms: int
    reach: fmpq


@attrs.frozen
class Carrier:
    """It serves every λ of a disc at once, by Taylor models of this degree."""

    problem: BoundaryProblem
    eigenvalue: acb_poly  # λ as a model
    degree: int

    def recurrence(self, system: System, leg: Leg, vanishing: int = 0) -> Recurrence:
        """At a singular point, the equation is divided by t to the power `vanishing`."""
        terms = leg.terms + max(system.orders) + vanishing + 1
        line = Line("x", leg.start, leg.length, terms, leg.reach, self.problem.constants())
        rows = [
            {
                (i, k): self._lags(line, by_power, leg.length ** (n - k), system.orders[i] - k - vanishing)
                for (i, k), by_power in row.items()
            }
            for n, row in zip(system.orders, system.rows, strict=True)
        ]
        return Recurrence(system.orders, rows, self.degree)

    def _lags(self, line: Line, by_power: Sequence[Expression], scale: acb, first: int) -> Lags:
        """A negative first lag drops terms, which the caller has proved to be 0."""
        entries: list[acb_poly] = []
        tail, factor = arb(0), acb_poly([scale])
        for formula in by_power:
            head, rest = line.expand(formula)
            entries += [acb_poly()] * (head.length() - len(entries))
            for lag, c in enumerate(head.coeffs()):
                entries[lag] = entries[lag] + factor * c
            tail += rest * size(factor)
            factor = folded(factor * self.eigenvalue, self.degree)
        return Lags(max(0, first), entries[max(0, -first) :], tail)


def in_x(values: Sequence[acb_poly], orders: Sequence[int], leg: Leg) -> Vector:
    derivatives = (k for n in orders for k in range(n))
    return [value * leg.length**-k for value, k in zip(values, derivatives, strict=True)]


def steps_work(systems: Sequence[System], steps: Sequence[Step], degree: int, precision: int) -> int:
    """The price of carrying one vector."""
    work = 0
    for step in steps:
        products = max(system.products(step.terms) for system in systems)
        held = products * limits.EQUATION_ORDER * (degree + 1)
        expansion = max(system.expansion_products(step.terms) for system in systems)
        count = (step.terms + 100) * products
        # Most factors are short, so a product costs about as much as one at half the precision.
        work += limits.work(held, expansion, precision) + 3 * count
        work += limits.work(0, count * (degree + 1), precision // 2)
    return work
