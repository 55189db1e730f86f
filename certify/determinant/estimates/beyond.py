"""What can lie beyond a mesh that is fitted only to the eigenvalues that it shows."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from certify.determinant.boundary import BoundaryProblem
from certify.determinant.estimates.legs import Leg
from certify.determinant.estimates.symbol import GENERIC, Symbol, as_array, constant

MODULI = np.geomspace(1e-6, 1e16, 221)  # of λ, 26% apart
ROUNDING = 1e-12  # relative


class Balance(NamedTuple):
    """Two terms of a condition are equally large for such a mode, so they may bind one."""

    side: int
    wave: float  # the mode's wave number at that end
    modulus: float  # of its eigenvalue; 0 if the terms hold the same power of λ


def balances(boundary: BoundaryProblem) -> Iterator[Balance]:
    """u′ = -hu binds a mode of width 1/h, and u′ = -λu one whose wave number is |λ|."""
    for condition in boundary.conditions:
        for one, other in combinations(condition, 2):
            sizes = abs(constant(one.coefficient)), abs(constant(other.coefficient))
            if one.side != other.side or not all(sizes):
                continue
            ratio = sizes[0] / sizes[1]
            derivatives, powers = other.derivative - one.derivative, other.power - one.power
            if powers:
                end = as_array([constant(boundary.corners[-one.side])])
                symbol = Symbol.at(boundary, one.side * (boundary.piece_count - 1), end)
                waves = symbol.wave_numbers(GENERIC * MODULI / abs(GENERIC))[:, 0]
                is_larger = waves**derivatives * MODULI**powers > ratio
                for k in 1 + np.flatnonzero(is_larger[1:] != is_larger[:-1]):
                    yield Balance(one.side, float(waves[k]), float(MODULI[k]))
            elif derivatives:
                yield Balance(one.side, ratio ** (1 / derivatives), 0)


def short_waves(legs: list[Leg]) -> Iterator[tuple[float, float]]:
    """Each sign with which real eigenvalues go to infinity, and a point at which their modes oscillate.

    That is known on a real path, for a·u⁽²ⁿ⁾ + … + λbu with a real a/b. An indefinite weight gives both signs.
    """
    if any(leg.origin.imag or leg.direction.imag for leg in legs):
        return
    symbols = [leg.symbol(leg.t) for leg in legs]
    orders = legs[0].boundary.orders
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
