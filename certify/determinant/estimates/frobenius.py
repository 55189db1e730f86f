"""A singular end as a block of the pencil: the first terms of its series (x - end)^ρ Σ c_j (x - end)^j.

Unlike collocation near the end, the recurrence picks the exponent even where the other one is smoother.
"""

import attrs
import numpy as np
from numpy.polynomial import polynomial

from certify.core.errors import NotCertifiedError
from certify.core.numbers import shown
from certify.determinant.boundary import BoundaryProblem, End
from certify.determinant.estimates.symbol import CIRCLE, GENERIC, Array, Symbol, as_array, evaluate

EXPONENT_DEGREE = 4  # an exponent of a higher degree in λ is treated as no polynomial
ROUNDING = 1e-12  # relative; a smaller Taylor coefficient is 0
TERMS = 20  # on the coarsest mesh
TERMS_PER_LEVEL = 4
TAIL = 1e-8  # relative size of the Taylor coefficients that those terms leave out
PHASE = 3.0  # radians over the radius, which those terms resolve
SHRINK = 0.7
SHRINKS = 80  # down to 10⁻¹² of the leg


def exponent_polynomials(end: End) -> list[Array] | None:
    """The coefficients of each exponent in λ, or None if one is no polynomial."""
    found = []
    for exponent in end.exponents:
        taylor: Array = np.fft.fft(evaluate(exponent, eigenvalue=CIRCLE)) / len(CIRCLE)
        taylor = polynomial.polytrim(taylor, ROUNDING * np.abs(taylor).max())
        # The circle may miss a branch point, so look far outside it as well.
        far = -GENERIC / ROUNDING ** (1 / EXPONENT_DEGREE)
        agrees = np.isclose(polynomial.polyval(far, taylor), evaluate(exponent, eigenvalue=far))
        if len(taylor) > EXPONENT_DEGREE + 1 or not agrees:
            return None
        found.append(taylor)
    return found


@attrs.frozen(eq=False)
class Series:
    """The solutions on x = end + step·s, for 0 < s ≤ 1."""

    step: complex
    terms: int
    exponents: list[Array]
    taylor: dict[tuple[int, int], Array]  # of the factor of λ^power s^d (d/ds)^d, by (d, power)

    @property
    def size(self) -> int:
        return self.terms * len(self.exponents)

    def _falling(self, exponent: Array, order: int) -> Array:
        """(ρ + j)(ρ + j - 1)… with `order` factors: a row for each power of λ, a column for each j."""
        product = np.ones((1, self.terms), complex)
        for factor in range(order):
            longer = np.zeros((len(product) + len(exponent) - 1, self.terms), complex)
            longer[: len(product)] = product * (np.arange(self.terms) - factor)
            for power, coefficient in enumerate(exponent):
                longer[power : power + len(product)] += coefficient * product
            product = longer
        return product

    def _place(self, number: int, block: Array) -> Array:
        wide = np.zeros((len(block), self.size), complex)
        wide[:, number * self.terms : (number + 1) * self.terms] = block
        return wide

    def recurrences(self) -> list[list[tuple[int, Array]]]:
        """For each exponent, its rows as a sum of (power of λ, matrix). Row 0 is the indicial equation."""
        lag = np.subtract.outer(np.arange(1, self.terms), np.arange(self.terms))
        return [
            [
                (power + extra, self._place(number, np.where(lag >= 0, taylor[lag], 0) * factors))
                for (order, power), taylor in self.taylor.items()
                for extra, factors in enumerate(self._falling(exponent, order))
            ]
            for number, exponent in enumerate(self.exponents)
        ]

    def edge(self, order: int) -> list[tuple[int, Array]]:
        """The derivative of this order at s = 1, as a sum of (power of λ, row)."""
        return [
            (power, self._place(number, factors[None, :] / self.step**order))
            for number, exponent in enumerate(self.exponents)
            for power, factors in enumerate(self._falling(exponent, order))
        ]


def expand_at_end(
    boundary: BoundaryProblem, end: End, piece: int, point: complex, step: complex, targets: Array, level: int
) -> Series:
    """The series over the longest part of this step on which it converges fast for all targets."""
    (order,) = boundary.orders_on(piece)
    for _ in range(SHRINKS):
        symbol = Symbol.at(boundary, piece, point + step * CIRCLE)
        leading = symbol.leading(0, as_array([GENERIC]))[0]
        taylor = {
            (d, power): np.fft.fft(values * (step * CIRCLE) ** (order - d) / leading) / len(CIRCLE)
            for (_, _, d), powers in symbol.terms.items()
            for power, values in powers.items()
        }
        if all(_is_tame(series, order - d, targets**power) for (d, power), series in taylor.items()):
            for series in taylor.values():
                series[np.abs(series) < ROUNDING * np.abs(series).max()] = 0
            return Series(step, TERMS + TERMS_PER_LEVEL * level, exponent_polynomials(end) or [], taylor)
        step *= SHRINK
    raise NotCertifiedError(f"the solutions have no series at the singular end {shown(point)}")


def _is_tame(series: Array, missing_order: int, factors: Array) -> bool:
    sizes = np.abs(series)
    variation = sizes[1:].sum() * np.abs(factors).max(initial=0)
    is_slow = missing_order == 0 or variation <= PHASE**missing_order
    return bool(is_slow and sizes[TERMS:].max() <= TAIL * sizes.max())
