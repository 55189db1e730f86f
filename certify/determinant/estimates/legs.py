"""The path of a boundary-value problem, cut into straight legs and sampled at every scale."""

from enum import Enum, auto
from functools import cached_property
from itertools import islice

import attrs
import numpy as np

from certify.core.formula.tree import Tree
from certify.determinant.boundary import BoundaryProblem, End, Interface
from certify.determinant.estimates.frobenius import exponent_polynomials
from certify.determinant.estimates.symbol import (
    GENERIC,
    Array,
    Symbol,
    as_array,
    constant,
    piece_after,
)

RAY_SAMPLES = np.geomspace(1e-7, 1e8, 1700)  # 2% apart, over the lengths that a model may have
EVEN_SAMPLES = 400  # on a finite leg
END_SAMPLES = np.geomspace(1e-9, 0.02, 120)  # shares of a leg; nearer to an end, x - end is mostly rounding
LARGEST_COEFFICIENT = 1e100  # a ray stops here, so that products do not overflow
LARGEST_PHASE = 1e10  # rate × distance; a weighted ray stops here, so that rounding spares its slow rates
SAME_RATES = 1e-3  # relative; a singular end whose rates change less with λ brings no continuum
GROWTH = 1.02  # of |q| over the outer half of a ray, if it confines; even log x does more
LONG_STEP = 1e12  # in λ; a large potential would round a short one away
WELLS = 12  # the lowest wells of a leg, which get more samples
WELL_ZOOMS = 3  # each zoom samples a well ten times finer


class Tip(Enum):
    """What a leg leads to."""

    CORNER = auto()  # or a regular end
    SERIES = auto()  # a singular end whose exponents are polynomials in λ
    GRADED = auto()  # any other singular end; it is cut off like a ray, in the variable log(x - end)
    CONFINING = auto()  # a ray on which q grows
    SETTLING = auto()  # any other ray; it brings a continuous spectrum


@attrs.frozen(eq=False, slots=False)
class Leg:
    """The points origin + t·direction. A leg runs towards its tip, so one at the left end may be flipped."""

    boundary: BoundaryProblem
    piece: int
    origin: complex
    direction: complex
    length: float
    t: Array
    tip: Tip = Tip.CORNER
    is_flipped: bool = False

    @cached_property
    def orders(self) -> tuple[int, ...]:
        return self.boundary.orders_on(self.piece)

    @property
    def is_open(self) -> bool:
        """Whether the leg is cut off where the solution has died out."""
        return self.tip not in (Tip.CORNER, Tip.SERIES)

    @cached_property
    def leading(self) -> list[dict[int, Array]]:
        """The samples of each leading coefficient that holds λ, by its power. A singular end has none.

        A ray has them only if they settle, since their greatest size gives the scale.
        """
        if self.tip not in (Tip.CORNER, Tip.SETTLING):
            return []
        terms = self.symbol(self.t).terms
        found = (terms[row, row, order] for row, order in enumerate(self.orders))
        half = np.searchsorted(self.t, self.t[-1] / 2)
        return [
            powers
            for powers in found
            if len(powers) > 1
            and (self.tip is Tip.CORNER or all(abs(g[-1]) <= GROWTH * abs(g[half]) for g in powers.values()))
        ]

    @cached_property
    def far_symbol(self) -> Symbol:
        return self.symbol(self.t[-1:], with_slopes=True)

    @property
    def end(self) -> End:
        """The end at its tip. A corner counts as a regular one."""
        if self.tip is Tip.CORNER:
            return End()
        return self.boundary.left if self.is_flipped else self.boundary.right

    @cached_property
    def weight(self) -> complex:
        return 0j if self.end.weight is None else constant(self.end.weight)

    @property
    def has_branches(self) -> bool:
        """Whether WKB follows each local solution by itself, and not the two of Liouville's form as one."""
        return self.end.is_weighted or (self.boundary.has_weighted_end and self.orders != (2,))

    @cached_property
    def feels_eigenvalue(self) -> bool:
        """Whether λ decides which solutions die out towards its tip."""
        if self.end.powers:
            one, other = np.sort(np.abs(self.far_rates(as_array([GENERIC, -2 * GENERIC]))))
            return not np.allclose(one, other, rtol=SAME_RATES, atol=0)
        return self.tip in (Tip.SETTLING, Tip.GRADED)

    @property
    def has_continuum(self) -> bool:
        return self.feels_eigenvalue or bool(self.leading)

    @property
    def oscillates(self) -> bool:
        """Whether it is a ray far along which the slowest rate still rises and falls."""
        if self.length < np.inf:
            return False
        t = self.t[self.t > self.t[-1] / 2]
        sizes = np.abs(self.branches(self.symbol(t, with_slopes=True), t, as_array([GENERIC]))[0]).min(axis=0)
        changes = np.diff(sizes) / sizes[1:]
        return bool(changes.min() < -SAME_RATES and changes.max() > SAME_RATES)

    def point(self, t: float) -> complex:
        return self.origin + t * self.direction

    def inset(self, t: Array) -> Array | None:
        """How far these samples lie from the ends, if the leg is a real segment."""
        return None if self.tip is not Tip.CORNER or self.direction.imag else np.minimum(t, self.length - t)

    def symbol(self, t: Array, with_slopes: bool = False) -> Symbol:
        return Symbol.at(self.boundary, self.piece, self.origin + t * self.direction, with_slopes)

    def q(self, symbol: Symbol, t: Array, values: Array) -> Array:
        """Liouville's q along the leg, with Langer's term, which makes WKB right at a singular end."""
        q = symbol.liouville(values) * self.direction**2
        return q + 1 / (2 * (self.length - t)) ** 2 if self.tip in (Tip.SERIES, Tip.GRADED) else q

    def system(self, symbol: Symbol, t: Array, values: Array) -> Array:
        """Its eigenvalues are the local rates, along the leg, of Y times the weight of the end."""
        size = sum(self.orders)
        matrix = self.direction * (symbol.companion(values) + self.weight * np.eye(size))
        if self.end.powers:
            matrix += np.diag(np.array(self.end.powers, float)) / (self.length - t)[:, None, None]
        return np.asarray(matrix)

    def rates(self, symbol: Symbol, t: Array, values: Array) -> Array:
        """By value, branch and sample. The first branch is the slowest to grow or decay."""
        matrix = self.system(symbol, t, values)
        is_finite = np.isfinite(matrix).all(axis=(2, 3))
        rates = np.full(matrix.shape[:-1], np.nan, complex)
        rates[is_finite] = np.linalg.eigvals(matrix[is_finite])
        return np.take_along_axis(rates, np.argsort(np.abs(rates.real)), axis=2).swapaxes(1, 2)

    def far_rates(self, values: Array) -> Array:
        return self.rates(self.far_symbol, self.t[-1:], values)[..., 0]

    def branches(self, symbol: Symbol, t: Array, values: Array) -> Array:
        """A q for each value, branch and sample: the square of a rate."""
        if self.has_branches:
            return self.rates(symbol, t, values) ** 2
        return np.repeat(self.q(symbol, t, values)[:, None], 1 + self.boundary.has_weighted_end, axis=1)

    def potential(self) -> Array:
        """The λ for which each sample is a turning point, if q is linear in λ."""
        symbol = self.symbol(self.t, with_slopes=True)
        at_zero, at_step = self.q(symbol, self.t, as_array([0, LONG_STEP]))
        return np.asarray(LONG_STEP * at_zero / (at_zero - at_step))


def wells(potential: Array) -> Array:
    """The samples at which the real part has a local minimum that is deeper than rounding, lowest first."""
    height, size, rounding = potential.real, np.abs(potential), np.finfo(float).eps
    noise = size * (np.sqrt(rounding) + 8 * rounding * size / LONG_STEP)
    floor = height - noise

    def has_wall(bottom: int, side: slice) -> bool:
        """Whether the height rises clear of the bottom before it falls below it."""
        is_inside = np.logical_and.accumulate(height[side] >= height[bottom])
        return bool((floor[side][is_inside] > height[bottom] + noise[bottom]).any())

    minima = 1 + np.flatnonzero((height[1:-1] < height[:-2]) & (height[1:-1] <= height[2:]))
    walled = (
        k
        for k in minima[np.argsort(height[minima])]
        if has_wall(k, slice(k, None)) and has_wall(k, slice(k, None, -1))
    )
    return np.fromiter(islice(walled, WELLS), int)


def cut_into_legs(boundary: BoundaryProblem) -> list[Leg]:
    """The legs from left to right."""
    corners = [constant(corner) for corner in boundary.corners]
    first_piece = piece_after(boundary, 0)
    pieces = [first_piece + number for number in range(len(corners) - 1)]
    # A ray that starts at a singular end leaves its first unit of length to a segment.
    if not pieces and _tip(boundary.left) is not Tip.CORNER and boundary.right.direction is not None:
        corners, pieces = [corners[0], corners[0] + _unit(boundary.right.direction)], [0]
    elif not pieces and _tip(boundary.right) is not Tip.CORNER and boundary.left.direction is not None:
        corners, pieces = [corners[0] + _unit(boundary.left.direction), corners[0]], [0]
    legs = []
    if boundary.left.direction is not None:
        legs.append(_ray(boundary, 0, corners[0], _unit(boundary.left.direction), is_flipped=True))
    for number, piece in enumerate(pieces):
        start, stop = corners[number], corners[number + 1]
        left = _tip(boundary.left) if number == 0 else Tip.CORNER
        right = _tip(boundary.right) if number == len(pieces) - 1 else Tip.CORNER
        if left is not Tip.CORNER:
            middle = stop if right is Tip.CORNER else (start + stop) / 2
            legs.append(_segment(boundary, piece, middle, start, left, is_flipped=True))
            start = middle
        if start != stop:
            legs.append(_segment(boundary, piece, start, stop, right, is_flipped=False))
    if boundary.right.direction is not None:
        direction = _unit(boundary.right.direction)
        legs.append(_ray(boundary, boundary.piece_count - 1, corners[-1], direction, is_flipped=False))
    return [_zoom_on_wells(leg) if leg.orders == (2,) else leg for leg in legs]


def interface_between(left: Leg, right: Leg) -> Interface | None:
    """Of two legs of which one follows the other, or of a leg and itself."""
    corner = right.piece - piece_after(right.boundary, 0)
    return None if left.piece == right.piece else right.boundary.interface_at(corner)


def _unit(direction: Tree) -> complex:
    return constant(direction) / abs(constant(direction))


def _tip(end: End) -> Tip:
    if not end.exponents:
        return Tip.GRADED if end.powers else Tip.CORNER
    return Tip.GRADED if exponent_polynomials(end) is None else Tip.SERIES


def _segment(
    boundary: BoundaryProblem, piece: int, start: complex, stop: complex, tip: Tip, is_flipped: bool
) -> Leg:
    shares = np.array(sorted({*np.linspace(0, 1, EVEN_SAMPLES), *END_SAMPLES, *(1 - END_SAMPLES)}))
    length = abs(stop - start)
    t = length * (shares if tip is Tip.CORNER else shares[:-1])
    return Leg(boundary, piece, start, (stop - start) / length, length, t, tip, is_flipped)


def _ray(boundary: BoundaryProblem, piece: int, origin: complex, direction: complex, is_flipped: bool) -> Leg:
    t = np.concatenate([[0], RAY_SAMPLES])
    leg = Leg(boundary, piece, origin, direction, np.inf, t, Tip.SETTLING, is_flipped)
    sizes = np.abs(leg.branches(leg.symbol(t, with_slopes=True), t, as_array([GENERIC]))[0])
    limit = (LARGEST_PHASE / t) ** 2 if leg.has_branches else LARGEST_COEFFICIENT
    t, size = t[np.logical_and.accumulate(sizes.max(axis=0) < limit)], sizes.min(axis=0)
    confines = size[len(t) - 1] > GROWTH * size[np.searchsorted(t, t[-1] / 2)]
    return attrs.evolve(leg, t=t, tip=Tip.CONFINING if confines else Tip.SETTLING)


def _zoom_on_wells(leg: Leg) -> Leg:
    """A narrow well far from the origin lies between two samples."""
    for _ in range(WELL_ZOOMS):
        finer = [np.linspace(leg.t[well - 1], leg.t[well + 1], 22)[1:-1] for well in wells(leg.potential())]
        if not finer:
            break
        leg = attrs.evolve(leg, t=np.unique(np.concatenate([leg.t, *finer])))
    return leg
