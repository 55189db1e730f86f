"""What can lie beyond a mesh that is fitted only to the eigenvalues that it shows."""

from collections.abc import Iterable, Iterator
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from certify.determinant.boundary import BoundaryProblem, EndTerm
from certify.determinant.estimates.legs import LONG_STEP, Leg, cut_into_legs, wells
from certify.determinant.estimates.symbol import (
    GENERIC,
    Array,
    Symbol,
    as_array,
    at_middle_parameter,
    constant,
    is_linear,
    piece_after,
)

MODULI = np.geomspace(1e-6, 1e16, 221)  # of λ, 26% apart
FAR_PHASE = 2000.0  # ∫|k| from a corner to a well, past which a proof takes too many steps
LEAD = 4.0  # two terms bind no mode where a third is so many times larger
ROUNDING = 1e-12  # relative


class Balance(NamedTuple):
    """Two terms of a condition are equally large for such a mode, so they may bind one."""

    point: complex
    rate: (
        complex  # at which the mode decays there, up to its sign; only the modulus if the powers of λ differ
    )
    modulus: float  # of its eigenvalue; 0 if the terms hold the same power of λ


def balances(boundary: BoundaryProblem) -> Iterator[Balance]:
    """u′ = -hu binds a mode of width 1/h, and u′ = -λu one whose wave number is |λ|."""
    if (
        boundary.functions_of_eigenvalue
    ):  # then each mesh is fitted to a disc, and nothing beyond it is sought
        return
    for side in {term.side for condition in boundary.conditions for term in condition}:
        conditions = [[term for term in terms if term.side == side] for terms in boundary.conditions]
        yield from _balances_at(boundary, -side, side * (boundary.piece_count - 1), conditions)
    for (corner, rows), side in product(boundary.interfaces, (0, 1)):
        for balance in _balances_at(boundary, corner, piece_after(boundary, corner) - 1 + side, rows):
            yield from (balance, balance._replace(rate=balance.rate / 2))  # two sides may share a jump


def _balances_at(
    boundary: BoundaryProblem, corner: int, piece: int, conditions: Iterable[Iterable[EndTerm]]
) -> Iterator[Balance]:
    point = constant(boundary.corners[corner])
    waves = Symbol.at(boundary, piece, as_array([point])).wave_numbers(GENERIC * MODULI / abs(GENERIC))[:, 0]
    for condition in conditions:
        factors = {term: constant(term.coefficient) for term in condition}
        sizes = {t: abs(c) * waves**t.derivative * MODULI**t.power for t, c in factors.items() if c}
        for one, other in combinations(sizes, 2):
            if one.power != other.power:
                rivals = [size for t, size in sizes.items() if t.unknown in (one.unknown, other.unknown)]
                leads = np.maximum(sizes[one], sizes[other]) * LEAD >= np.max(rivals, axis=0)
                is_larger = sizes[one] > sizes[other]
                for k in 1 + np.flatnonzero((is_larger[1:] != is_larger[:-1]) & leads[1:]):
                    yield Balance(point, float(waves[k]), float(MODULI[k]))
            elif rise := other.derivative - one.derivative:
                yield Balance(point, (factors[one] / factors[other]) ** (1 / rise), 0)


def bound_states(legs: list[Leg], found: Iterable[Balance]) -> Array:
    """For a linear equation of second order, the λ at which a solution decays at the rate of each balance."""
    values = []
    for (point, rate, modulus), leg in product(found, legs):
        if leg.orders == (2,) and leg.origin == point and not modulus:
            t = leg.t[:1]
            at_zero, at_step = leg.q(leg.symbol(t, with_slopes=True), t, as_array([0, LONG_STEP]))[:, 0]
            values.append(LONG_STEP * (at_zero - rate**2) / (at_zero - at_step))
    return np.unique(as_array(filter(np.isfinite, values)))


def short_waves(legs: list[Leg]) -> Iterator[tuple[float, float]]:
    """Each sign with which real eigenvalues go to infinity, and a point at which their modes oscillate.

    That is known on a real path, for a·u⁽²ⁿ⁾ + … + λbu with a real a/b. An indefinite weight gives both signs.
    """
    orders = legs[0].orders
    if any(leg.origin.imag or leg.direction.imag or leg.orders != orders for leg in legs):
        return
    symbols = [leg.symbol(leg.t) for leg in legs]
    for symbol in symbols:
        for (row, unknown, order), powers in symbol.terms.items():
            is_weight = row == unknown and not order
            if max(powers) > is_weight or (row != unknown and order >= min(orders[row], orders[unknown])):
                return
    points = np.concatenate([leg.origin + leg.t * leg.direction for leg in legs]).real
    for row, order in enumerate(orders):
        if not order or order % 2:
            continue
        weights = np.concatenate(
            [s.terms.get((row, row, 0), {}).get(1, 0) / s.terms[row, row, order][0] for s in symbols]
        )
        weights = np.where(np.isfinite(weights), -(1j**order) * weights, 0)
        if (np.abs(weights.imag) <= ROUNDING * np.abs(weights)).all():
            for sign in (1, -1):
                if len(places := np.flatnonzero(sign * weights.real > ROUNDING * np.median(np.abs(weights)))):
                    yield sign, float(points[places[len(places) // 2]])


def far_well(boundary: BoundaryProblem) -> float | None:
    """The lowest well on the whole real line, if it is too far from the one corner for a proof to get there."""
    if boundary.orders != (2,) or len(boundary.pieces) > 1 or boundary.interfaces or not is_linear(boundary):
        return None
    if len(boundary.corners) > 1 or boundary.left.direction is None or boundary.right.direction is None:
        return None
    with np.errstate(all="ignore"):
        legs = cut_into_legs(at_middle_parameter(boundary))
        if {leg.direction for leg in legs} != {1, -1} or legs[0].origin:
            return None
        bottoms = [(line[k], leg, k) for leg in legs for line in [leg.potential()] for k in wells(line)]
        if not bottoms:
            return None
        value, leg, k = min(bottoms, key=lambda bottom: bottom[0].real)
        t = leg.t[: k + 1]
        phase = leg.symbol(t).wave_numbers(as_array([value]))[0, 1:] @ np.diff(t)
        is_lowest = not leg.potential()[0].real <= value.real
    return leg.point(t[-1]).real if is_lowest and phase > FAR_PHASE else None
