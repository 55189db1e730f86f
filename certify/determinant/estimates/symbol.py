"""The coefficients of a boundary-value problem in doubles, and what WKB reads from them."""

from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate, combinations, pairwise
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from certify.core.formula.calculus import derivative, substitute
from certify.core.formula.tree import Tree, symbols
from certify.core.formula.values import evaluate_array
from certify.core.numbers import Gaussian
from certify.determinant.boundary import BoundaryProblem, End, Interface

Array = NDArray[Any]
Row = tuple[Any, ...]  # the terms of an equation or of a condition
Slot = tuple[int, int, int]  # an equation, an unknown and a derivative

GENERIC = 0.7310 + 0.4172j  # a number at which no problem is likely to be special
CIRCLE = np.exp(2j * np.pi * np.arange(64) / 64)  # Taylor coefficients come from values here
DEGREE = 55  # of a series from them; the later coefficients show its error
NEGLIGIBLE = 1e-14  # relative, of a Taylor coefficient
SHARES = (np.arange(64) + 0.5) / 64  # of a piece, at which its formulas are tested
LAYER_DEPTH = 20.0  # a boundary layer has died out at exp(-LAYER_DEPTH)


def evaluate(tree: Tree, x: Array | complex = 0j, eigenvalue: Array | complex = 0j) -> Array:
    return evaluate_array(tree, {"x": x, "lambda": eigenvalue})


def constant(tree: Tree) -> complex:
    return complex(evaluate(tree))


def by_power(coefficient: Tree, power: int, x: Array) -> dict[int, Array]:
    """The factors of the powers of λ in a term. A function of λ gives its series on the unit disc."""
    if "lambda" not in symbols(coefficient):
        return {power: evaluate(coefficient, x)}
    series = np.fft.fft(evaluate(coefficient, x[:, None], CIRCLE), norm="forward")[:, : DEGREE + 1].T
    sizes = np.abs(series)
    is_felt = (sizes > NEGLIGIBLE * sizes.max(axis=0) + np.finfo(float).tiny).any(axis=1)
    return {power + k: factors for k, factors in enumerate(series) if is_felt[k] or not k}


def rows_with_points(boundary: BoundaryProblem) -> Iterator[tuple[Row, Array]]:
    """Each equation with some points of its piece, and each condition."""
    corners = [constant(corner) for corner in boundary.corners]
    lines = [start + (stop - start) * SHARES for start, stop in pairwise(corners)]
    for side, end in enumerate((boundary.left, boundary.right)):
        if end.direction is not None:
            lines.insert(side * len(lines), corners[-side] + constant(end.direction) * SHARES / (1 - SHARES))
    for piece, x in enumerate(lines):
        yield from ((equation, x) for equation in boundary.equations(piece))
    yield from ((condition, np.zeros(1)) for condition in boundary.all_conditions)


def is_linear(boundary: BoundaryProblem) -> bool:
    """Whether the equations hold no higher power of λ than the first."""
    terms = (term for piece in boundary.pieces for equation in piece for term in equation)
    return all(term.power <= 1 and "lambda" not in symbols(term.coefficient) for term in terms)


def at_middle_parameter(boundary: BoundaryProblem) -> BoundaryProblem:
    """The problem at the midpoint of its free parameter, which is all that the search sees."""
    if boundary.parameter is None:
        return boundary
    values: dict[str, Tree] = {"parameter": Gaussian(boundary.parameter.middle)}

    def fix_terms(terms: Row) -> Row:
        return tuple(term._replace(coefficient=substitute(term.coefficient, values)) for term in terms)

    corners = tuple(substitute(corner, values) for corner in boundary.corners)
    return attrs.evolve(changed(boundary, values, fix_terms), corners=corners, parameter=None)


def changed(
    boundary: BoundaryProblem, values: dict[str, Tree], change: Callable[[Row], Row]
) -> BoundaryProblem:
    """With these values at its ends, and this change to each equation and condition."""

    def fix_end(end: End) -> End:
        direction = None if end.direction is None else substitute(end.direction, values)
        weight = None if end.weight is None else substitute(end.weight, values)
        exponents = tuple(substitute(exponent, values) for exponent in end.exponents)
        return end._replace(direction=direction, exponents=exponents, weight=weight)

    return attrs.evolve(
        boundary,
        left=fix_end(boundary.left),
        right=fix_end(boundary.right),
        pieces=tuple(tuple(map(change, equations)) for equations in boundary.pieces),
        conditions=tuple(map(change, boundary.conditions)),
        interfaces=tuple(Interface(at, tuple(map(change, rows))) for at, rows in boundary.interfaces),
    )


def piece_after(boundary: BoundaryProblem, corner: int) -> int:
    return corner + (boundary.left.direction is not None)


@attrs.frozen(eq=False)
class Symbol:
    """The coefficients at some points of one piece. Results have a row for each λ and a column for each point."""

    orders: tuple[int, ...]
    size: int
    terms: dict[Slot, dict[int, Array]]  # by the power of λ
    slopes: dict[Slot, dict[int, Array]]  # their derivatives in x, where Liouville's form needs them

    @classmethod
    def at(cls, boundary: BoundaryProblem, piece: int, x: Array, with_slopes: bool = False) -> "Symbol":
        symbol = cls(boundary.orders_on(piece), len(x), {}, {})
        for row, equation in enumerate(boundary.equations(piece)):
            for term in equation:
                slot = (row, term.unknown, term.derivative)
                symbol.terms.setdefault(slot, {}).update(by_power(term.coefficient, term.power, x))
                if with_slopes and term.derivative:
                    symbol.slopes.setdefault(slot, {}).update(
                        by_power(derivative(term.coefficient), term.power, x)
                    )
        return symbol

    def _sum(self, powers: dict[int, Array], values: Array) -> Array:
        total = np.zeros((len(values), self.size), complex)
        for power, coefficient in powers.items():
            total += values[:, None] ** power * coefficient
        return total

    def leading(self, row: int, values: Array) -> Array:
        return self._sum(self.terms[row, row, self.orders[row]], values)

    def monic(self, values: Array) -> dict[Slot, Array]:
        """The coefficients, with each equation divided by its leading one."""
        leading = [self.leading(row, values) for row in range(len(self.orders))]
        return {slot: self._sum(powers, values) / leading[slot[0]] for slot, powers in self.terms.items()}

    def wave_numbers(self, values: Array, inset: Array | None = None) -> Array:
        """About the largest |k| of a local solution exp(kx), from each term and each pair that couples.

        An unknown that is nowhere a wave has only layers at the ends, from which the points lie `inset`.
        """
        monic = self.monic(values)
        sizes = {slot: np.abs(coefficient) for slot, coefficient in monic.items()}
        for row, order in enumerate(self.orders):
            if inset is not None and order == 2 and (slot := (row, row, 0)) in monic:
                decays = (-monic[slot].real >= np.abs(monic[slot].imag)).all(axis=1, keepdims=True)
                is_past_layer = np.sqrt(sizes[slot].min(axis=1, keepdims=True)) * inset > LAYER_DEPTH
                sizes[slot] = np.where(decays & is_past_layer, 0, sizes[slot])
        largest = np.zeros((len(values), self.size))
        for (row, unknown, order), size in sizes.items():
            if row == unknown and order < self.orders[row]:
                largest = np.fmax(largest, size ** (1 / (self.orders[row] - order)))
        for one, other in combinations(sizes, 2):
            missing = self.orders[one[0]] + self.orders[other[0]] - one[2] - other[2]
            if one[0] == other[1] != one[1] == other[0] and missing:
                largest = np.fmax(largest, (sizes[one] * sizes[other]) ** (1 / missing))
        return largest

    def companion(self, values: Array) -> Array:
        """The A of Y′ = AY, in the last two axes. It is nan where the highest derivatives are not determined."""
        count, starts = len(self.orders), list(accumulate(self.orders, initial=0))
        highest = np.zeros((len(values), self.size, count, count), complex)
        lower = np.zeros((len(values), self.size, count, starts[-1]), complex)
        for (row, unknown, order), coefficient in self.monic(values).items():
            if order == self.orders[unknown]:
                highest[..., row, unknown] = coefficient
            else:
                lower[..., row, starts[unknown] + order] = coefficient
        if any(row != unknown and order == self.orders[unknown] for row, unknown, order in self.terms):
            highest[np.linalg.det(highest) == 0] = np.nan
            lower = np.linalg.solve(highest, lower)
        matrix = np.tile(np.eye(starts[-1], k=1, dtype=complex), (len(values), self.size, 1, 1))
        matrix[..., np.array(starts[1:]) - 1, :] = -lower
        return matrix

    def liouville(self, values: Array) -> Array:
        """The q of w″ = qw, which one equation of second order becomes without its first derivative."""
        c0, c1, c2 = (self._sum(self.terms.get((0, 0, order), {}), values) for order in range(3))
        slope1, slope2 = (self._sum(self.slopes.get((0, 0, order), {}), values) for order in (1, 2))
        drift = c1 / c2
        return np.asarray(-c0 / c2 + drift**2 / 4 + (slope1 - drift * slope2) / (2 * c2))


def as_array(values: Iterable[complex]) -> Array:
    return np.array(list(values), complex)
