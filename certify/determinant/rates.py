"""How fast the solutions grow or fall towards a ray's end or a singular point (SPEC 8.18). Nothing is proved.

The nearness h is the distance along a ray, or the reciprocal of the distance from a finite end, in positions.
The time t is h on a ray and log h at a finite end. With Y_e = h^shift_e·Z_e and the end's weight,
Z′ = h^growth·R·B·R·Z, where R is diagonal, with the entries h^(excess_e/2).
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache, reduce
from itertools import product
from operator import mul
from typing import NamedTuple

import attrs
import numpy as np
from flint import acb, acb_mat, acb_poly, arb, ctx, fmpq
from gmpy2 import mpq
from numpy.typing import NDArray

from certify.core.errors import NotCertifiedError
from certify.core.formula.balls import real_ball
from certify.core.numbers import Rational
from certify.determinant.balls import ball_value, bits_of
from certify.determinant.boundary import End
from certify.determinant.clearing import Slot
from certify.determinant.path import Path

Complexes = NDArray[np.complex128]

LIMIT_OCTAVES = 400  # the nearness 2^400 stands for the end itself
LIMIT = mpq(2) ** LIMIT_OCTAVES
FAR_AHEAD = 2**8  # rates that outgrow the others by more than this no longer bear on the gap
WORKING_BITS = 320
CANCELLATION = 4  # beside a finite end a coefficient may cancel to this power of the distance
LARGEST_ORDER = 1000  # what grows or falls faster than this power of h does so exponentially
LARGEST_DENOMINATOR = 32  # of an order. A logarithm then counts as the power 0
GENERIC_EIGENVALUE = 0.7390851 + 0.5671433j  # at which no coefficient vanishes by chance


class Balance(NamedTuple):
    """With Y_e = h^shifts[e]·Z_e, the rates of entry e grow like h^(growth + excess[e])."""

    growth: Fraction
    shifts: tuple[Fraction, ...]
    excess: tuple[Fraction, ...]


@attrs.frozen(slots=False, eq=False)
class Approach:
    """The last stretch of the path before one end."""

    path: Path
    side: int
    _known: dict[Rational, list[dict[Slot, list[acb]]]] = attrs.field(factory=dict, init=False)

    @property
    def end(self) -> End:
        return self.path.ends[self.side]

    @property
    def is_ray(self) -> bool:
        return self.end.direction is not None

    @property
    def name(self) -> str:
        return f"the {('left', 'right')[self.side]} end"

    def position(self, nearness: Rational) -> Rational:
        outward = nearness if self.is_ray else -1 / nearness
        return self.path.last + outward if self.side else -outward

    def nearness(self, position: Rational) -> Rational:
        outward = position - self.path.last if self.side else -position
        return outward if self.is_ray else -1 / outward

    @cached_property
    def balance(self) -> Balance:
        """Each derivative gets the shift that its own equation suggests, and each unknown the least from WKB's on."""
        orders, slots = self.orders(), self.path.slots_at(self._span)
        growths = _growths(orders, [j for j, _ in slots])
        growths = growths if self.is_ray else [max(growths)] * len(growths)
        least, rises = min(growths), [growth + (not self.is_ray) for growth in growths]
        bases = [(least - growth) / 2 for growth in growths]
        for _, ((row, column), order) in product(bases[:], orders.items()):
            (i, k), (j, m) = slots[row], slots[column]
            needed = bases[j] + order + m * rises[j] - k * rises[i] - (growths[i] + growths[j]) / 2
            # What joins two unequal growths must vanish in the limit.
            bases[i] = max(bases[i], needed + abs(growths[i] - growths[j]) / 2)
        shifts = tuple(bases[j] + k * rises[j] for j, k in slots)
        return Balance(least, shifts, tuple(growths[j] - least for j, _ in slots))

    @cached_property
    def shifts(self) -> tuple[Fraction, ...]:
        """With no growth, the end's own powers decide which solutions count as falling."""
        growth, shifts, _ = self.balance
        return tuple(-power for power in self.end.powers) if self.end.powers and not growth else shifts

    def matrix(self, eigenvalue: acb, nearness: Rational = LIMIT) -> acb_mat:
        """B, for a ball of eigenvalues."""
        with ctx.workprec(WORKING_BITS):
            return summed(self.by_power(eigenvalue, nearness), eigenvalue)

    def rates(self, eigenvalue: complex, nearness: Rational = LIMIT) -> Complexes:
        """The eigenvalues of R·B·R, by rising real part. The end allows those with a negative one."""
        excess = np.array(self.balance.excess, float)
        roots = np.minimum(min(float(nearness), FAR_AHEAD) ** excess, FAR_AHEAD) ** 0.5
        return by_real_part(in_doubles(self.matrix(acb(eigenvalue), nearness)) * np.outer(roots, roots))

    def by_power(self, eigenvalue: acb, nearness: Rational = LIMIT) -> list[acb_mat]:
        """B as a polynomial in λ. Only a leading coefficient and a call of λ take the ball that is given."""
        with ctx.workprec(WORKING_BITS):
            h, units, matrices = (
                real_ball(nearness),
                self.units(nearness),
                self._unscaled(eigenvalue, nearness),
            )
            for matrix, i, j in product(matrices, range(len(units)), range(len(units))):
                matrix[i, j] *= units[j] / units[i]
            for i, shift in enumerate(self.shifts):
                matrices[0][i, i] += self._weight - _ball(shift) / (h if self.is_ray else 1)
            roots = [_raised(h, (self.balance.growth + excess) / 2) for excess in self.balance.excess]
            for matrix, i, j in product(matrices, range(len(units)), range(len(units))):
                matrix[i, j] /= roots[i] * roots[j]
            return matrices

    def units(self, nearness: Rational) -> list[arb]:
        """Y_e over Z_e."""
        return [_raised(real_ball(nearness), shift) for shift in self.shifts]

    @property
    def _span(self) -> int:
        return self.path.spans[-self.side]

    @cached_property
    def _outward(self) -> acb:
        """The change of x over one unit of position, towards the end."""
        with ctx.workprec(WORKING_BITS):
            return self.path.slope(self._span) * (1 if self.side else -1)

    @cached_property
    def _weight(self) -> acb:
        weight = self.end.weight
        return acb(0) if weight is None else ball_value(weight, self.path.constants()) * self._outward

    def _unscaled(self, eigenvalue: acb, nearness: Rational) -> list[acb_mat]:
        """The matrix of dY/dt, by the power of λ."""
        slots, orders = self.path.slots_at(self._span), self.path.orders_at(self._span)
        rows = self._by_power(eigenvalue, nearness)
        powers = max(len(values) for row in rows for values in row.values())
        matrices = [acb_mat(len(slots), len(slots)) for _ in range(powers)]
        for place, (j, k) in enumerate(slots):
            if k + 1 < orders[j]:
                matrices[0][place, place + 1] = 1
                continue
            leading = acb_poly(rows[j][j, k + 1])(eigenvalue)
            for column, slot in enumerate(slots):
                for matrix, value in zip(matrices, rows[j].get(slot, ()), strict=False):
                    matrix[place, column] = -value / leading
        speed = self._outward if self.is_ray else self._outward / real_ball(nearness)
        return [matrix * speed for matrix in matrices]

    def _by_power(self, eigenvalue: acb, nearness: Rational) -> list[dict[Slot, list[acb]]]:
        """The coefficients, with each function of λ taken into the power 0."""
        system, at_ball = self.path.system(self._span), {**self.path.constants(), "lambda": eigenvalue}
        functions, count = [ball_value(function, at_ball) for function in system.functions], system.powers
        return [
            {slot: [sum(map(mul, g[count:], functions), g[0]), *g[1:count]] for slot, g in row.items()}
            for row in self._coefficients(nearness)
        ]

    def _coefficients(self, nearness: Rational) -> list[dict[Slot, list[acb]]]:
        """For each equation and each entry of Y, by the factor in λ."""
        if nearness not in self._known:
            position, rows = self.position(nearness), self.path.system(self._span).rows
            with ctx.workprec(WORKING_BITS + CANCELLATION * int(nearness).bit_length()):
                values = {**self.path.constants(), "x": self.path.line(self._span, position, position)[0]}
                self._known[nearness] = [
                    {slot: [ball_value(tree, values) for tree in trees] for slot, trees in row.items()}
                    for row in rows
                ]
        return self._known[nearness]

    def orders(self) -> dict[tuple[int, int], Fraction]:
        """The power of h with which each entry grows, but for those that fall faster than any power."""
        octaves, orders = LIMIT_OCTAVES // 2, {}
        with ctx.workprec(WORKING_BITS):
            generic = acb(GENERIC_EIGENVALUE)
            near, far = (summed(self._unscaled(generic, h), generic) for h in (LIMIT / 2**octaves, LIMIT))
        for place in product(range(far.nrows()), range(far.ncols())):
            if far[place].is_finite() and far[place].contains(0):
                continue
            order = (bits_of(abs(far[place])) - bits_of(abs(near[place]))) / octaves
            if not far[place].is_finite() or order > LARGEST_ORDER:
                raise NotCertifiedError(
                    f"a coefficient grows exponentially towards {self.name}, and only powers of x are served there"
                )
            if order > -LARGEST_ORDER:
                orders[place] = Fraction(order).limit_denominator(LARGEST_DENOMINATOR)
        return orders


def _growths(orders: dict[tuple[int, int], Fraction], unknowns: Sequence[int]) -> list[Fraction]:
    """The cycles with the greatest mean order give it to their unknowns, and then the others are taken alone."""
    growths = [Fraction(0)] * (unknowns[-1] + 1)
    while (means := list(_cycle_means(orders, len(unknowns)))) and (greatest := max(means)[0]) > 0:
        for mean, entry in means:
            if mean == greatest:
                growths[unknowns[entry]] = mean
        orders = {at: order for at, order in orders.items() if not any(growths[unknowns[e]] for e in at)}
    return growths


def _cycle_means(weights: dict[tuple[int, int], Fraction], size: int) -> Iterator[tuple[Fraction, int]]:
    """Of the heaviest closed walk of each length from each node, with that node."""
    walks = weights
    for length in range(1, size + 1):
        yield from ((weight / length, first) for (first, last), weight in walks.items() if first == last)
        longer: dict[tuple[int, int], Fraction] = {}
        for ((first, middle), weight), last in product(walks.items(), range(size)):
            if (middle, last) in weights:
                total = weight + weights[middle, last]
                longer[first, last] = max(total, longer.get((first, last), total))
        walks = longer


def summed(by_power: Sequence[acb_mat], eigenvalue: acb) -> acb_mat:
    return reduce(lambda total, matrix: total * eigenvalue + matrix, reversed(by_power))


def _ball(number: Fraction) -> arb:
    return arb(fmpq(number.numerator, number.denominator))


def _raised(base: arb, exponent: Fraction) -> arb:
    return base ** _ball(exponent)


def in_doubles(matrix: acb_mat) -> Complexes:
    return np.array([complex(entry.mid()) for entry in matrix.entries()]).reshape(matrix.nrows(), -1)


def by_real_part(matrix: Complexes) -> Complexes:
    """Its eigenvalues. They are not numbers if an entry is not finite."""
    if not np.isfinite(matrix).all():
        return np.full(len(matrix), complex(math.nan))
    return np.sort(np.asarray(np.linalg.eigvals(matrix), np.complex128))


@lru_cache(maxsize=8)
def approach(path: Path, side: int) -> Approach:
    return Approach(path, side)


def balance(path: Path, side: int) -> Balance:
    """It does not depend on the end's weight or powers."""
    return approach(path, side).balance


def rates(path: Path, side: int, eigenvalue: complex) -> Complexes:
    return approach(path, side).rates(eigenvalue)
