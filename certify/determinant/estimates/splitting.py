"""How many solutions each end allows, which is the splitting of a λ, and the conditions where an end is cut off."""

from itertools import pairwise

import numpy as np

from certify.determinant.estimates.decay import far_steepness
from certify.determinant.estimates.legs import Leg, interface_between
from certify.determinant.estimates.symbol import GENERIC, Array, as_array

# A region of the plane that holds none of these points, and no target, is not searched.
PLANE = np.outer(
    np.geomspace(1e-4, 1e8, 49), [1, -1, *np.exp(1j * np.pi * (np.arange(16) + 0.5) / 8)]
).ravel()
CLEAR_STEEPNESS = 0.3  # a reference should be so far from a continuum
LEAST_STEEPNESS = 1e-6  # below it, rounding may decide the splitting
LEAST_OVERLAP = 1e-5  # below it, a cut may bind a mode of its own
MOST_REFERENCES = 4
LARGEST_LAG = 2.0  # a power of the distance; an entry that falls faster is as good as 0


def allowed_counts(leg: Leg, side: int, values: Array) -> Array:
    """The dimension of the solutions that this end allows, for each value. The leg is the outermost there."""
    end = (leg.boundary.left, leg.boundary.right)[side]
    if not end.is_weighted:
        return np.full(len(values), sum(leg.orders) if end.is_regular else len(end.exponents) or 1)
    rates = leg.far_rates(values if leg.feels_eigenvalue else as_array([GENERIC]))
    return np.broadcast_to((rates.real < 0).sum(axis=1), len(values))


def splittings(legs: list[Leg], values: Array) -> Array:
    """A row for each value, with the counts at the left and the right end."""
    return np.stack([allowed_counts(legs[-side], side, values) for side in (0, 1)], axis=1)


def needed_count(legs: list[Leg]) -> int:
    """What the two counts must add up to, for eigenvalues to be isolated."""
    surplus = sum(
        len(interface.conditions) - sum(left.orders)
        for left, right in pairwise(legs)
        if (interface := interface_between(left, right))
    )
    return sum(legs[0].orders) + len(legs[0].boundary.conditions) + surplus


def fits(legs: list[Leg], values: Array) -> Array:
    if not legs[0].boundary.has_weighted_end:
        return np.ones(len(values), bool)
    return np.asarray(splittings(legs, values).sum(axis=1) == needed_count(legs))


def references(legs: list[Leg], targets: Array) -> Array:
    """A few λ that between them serve all that fit: near the first target, clear of a continuum, real if possible."""
    if not legs[0].boundary.has_weighted_end:
        return as_array([0])
    nearest_first = PLANE[np.argsort(np.abs(PLANE - targets[:1].sum()))]
    points = np.concatenate([targets[:1].real, targets, nearest_first])
    slopes = [far_steepness(leg, points) for leg in legs if leg.feels_eigenvalue]
    clearance = np.min([np.full(len(points), CLEAR_STEEPNESS), *slopes], axis=0)
    # Where an end allows no solution there is no eigenvalue either.
    is_open = fits(legs, points) & splittings(legs, points).all(axis=1) & (clearance > LEAST_STEEPNESS)
    points = points[is_open][np.argsort(-clearance[is_open], kind="stable")]
    chosen: list[complex] = []
    while len(points) and len(chosen) < MOST_REFERENCES:
        chosen.append(points[0])
        points = points[1:][~serves(legs, points[0], points[1:])]
    return as_array(chosen)


def serves(legs: list[Leg], reference: complex, values: Array) -> Array:
    """Whether cuts that are exact at the reference still rule out the growing solutions of each value.

    Across a continuum the counts may change, as for KdV, or the solutions trade places, as for Zakharov-Shabat.
    """
    values = np.append(reference, values)
    counts = splittings(legs, values)
    is_served = (counts == counts[0]).all(axis=1)
    for leg in legs:
        if leg.end.is_weighted and leg.feels_eigenvalue:
            matrices = leg.system(leg.far_symbol, leg.t[-1:], values[is_served])[:, 0]
            is_served[is_served] = _overlaps(matrices, counts[0, int(not leg.is_flipped)]) > LEAST_OVERLAP
    return np.asarray(is_served[1:])


def _overlaps(matrices: Array, count: int) -> Array:
    """It is 1 for the first matrix, and 0 if a solution that grows for one of the two decays for the other."""
    rates = np.sort(np.linalg.eigvals(matrices))
    products = _product(matrices, rates[:, :count])
    sizes = np.sort(np.abs(np.linalg.eigvals(products[0] @ products)))[:, count:]
    gaps = np.abs(rates[:, count:, None] - rates[:, None, :count]).prod(axis=(1, 2))
    return np.asarray(sizes.prod(axis=1) / gaps / gaps[0])


def _product(matrix: Array, rates: Array) -> Array:
    """Of the factors matrix − rate. It kills their invariant subspace, even where that has no eigenbasis."""
    identity = np.eye(matrix.shape[-1])
    product = np.broadcast_to(identity, matrix.shape)
    for rate in rates.T:
        product = product @ (matrix - np.multiply.outer(rate, identity))
    return product


def cut_rows(leg: Leg, stop: float, reference: complex) -> Array:
    """They vanish on the local solutions that die out at this place of a weighted leg, and on no others."""
    value, gap = as_array([reference]), leg.length - stop
    count = allowed_counts(leg, int(not leg.is_flipped), value)[0]
    t = np.array([stop, stop + gap / 2] if leg.end.powers else [stop])
    matrices = leg.system(leg.symbol(t), t, value)[0]
    if leg.end.powers and count:
        # Frozen coefficients are right only under powers with which no entry of those solutions falls behind.
        sizes = []
        for matrix, distance in zip(matrices, leg.length - t, strict=True):
            rows = _annihilator(leg, matrix, count) * distance ** np.array(leg.end.powers, float)
            sizes.append(np.linalg.norm(np.linalg.svd(rows)[2][-count:], axis=0))
        lags = np.clip(np.nan_to_num(np.log2(sizes[0] / sizes[1])), 0, LARGEST_LAG)
        matrices[0] += np.diag(lags) / gap
    return _annihilator(leg, matrices[0], count)


def _annihilator(leg: Leg, matrix: Array, count: int) -> Array:
    """Rows that vanish on the invariant subspace of so many eigenvalues, those with the least real parts."""
    rates = np.sort(np.linalg.eigvals(matrix))
    size = np.abs(rates).max()
    scales = np.concatenate([size ** np.arange(order) for order in leg.orders])
    product = _product(matrix * scales / scales[:, None] / size, rates[:count] / size)
    rows = np.linalg.svd(product if matrix.imag.any() else product.real)[2][: len(rates) - count]
    return np.asarray(rows / scales)
