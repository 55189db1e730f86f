"""A change of scale at each site keeps the eigenvalues of a matrix, and undoes the skin effect."""

import itertools
from collections.abc import Iterator
from typing import Any

import gmpy2
import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse
from scipy.sparse.linalg import spsolve

from certify.core.estimates import Estimate
from certify.core.linear import Balanced, Linear
from certify.core.numbers import precision, round_down, text
from certify.families.truncations import real_if_possible

Array = NDArray[np.complex128]
Reals = NDArray[np.float64]

BALANCING_STEPS = 60
SCALE_DIGITS = 18
NEGLIGIBLE = 1e-150  # of the largest entry
TILTS = np.linspace(-3, 3, 601)  # natural logarithms of the ratio of the scales of two neighbours
LARGEST_BALANCED = 100_000  # entries
LOGARITHM_PLACES = 12
ROUNDING = 1e-15
TRUSTED = 1e-9  # an error, relative to the norm
TILT = 14  # the natural logarithm of the factor from end to end, between one gauge and the next
FUTILE_TILTS = 3  # in a row, after which a direction is given up


def balancing(matrix: Array) -> Reals:
    """The logarithms of the scales that make the norm of the hopping least, by Newton's method."""
    size = len(matrix)
    rows, columns = np.nonzero(matrix - np.diag(np.diag(matrix)))
    logarithms, bonds = np.zeros(size), np.arange(len(rows))
    if not len(rows):
        return logarithms
    squares = np.abs(matrix[rows, columns] / np.abs(matrix[rows, columns]).max()) ** 2
    signs = np.repeat([1.0, -1.0], len(rows))
    differences = sparse.csr_array((signs, (np.tile(bonds, 2), np.append(columns, rows))), (len(rows), size))
    for _ in range(BALANCING_STEPS):
        weights = squares * np.exp(2 * (differences @ logarithms))
        hessian = differences.T @ sparse.diags_array(weights) @ differences + 1e-13 * sparse.eye_array(size)
        step = spsolve(sparse.csc_array(hessian), differences.T @ weights) / 2
        largest = np.abs(differences @ step).max()
        logarithms -= step / max(1, largest)
        if largest < 1e-9:
            break
    return np.asarray(logarithms - logarithms.mean())


def untilted(matrix: Array, sites: NDArray[np.int64]) -> Array:
    """For a full matrix, on which `balancing` is slow: the scales are the best powers of one ratio."""
    sizes, steps = np.abs(matrix), sites[None, :] - sites[:, None]
    kept = (sizes > NEGLIGIBLE * sizes.max()) & (steps != 0)
    offsets, classes = np.unique(steps[kept], return_inverse=True)
    logarithms = 2 * np.log(np.bincount(classes, sizes[kept]))
    norms = np.logaddexp.reduce(logarithms + 2 * np.outer(TILTS, offsets), axis=1, initial=-np.inf)
    return rescaled(matrix * (kept | (steps == 0)), TILTS[norms.argmin()] * sites)


def balanced(linear: Linear) -> Balanced:
    """It is left as it is if the scales would gain little."""
    a: Any = real_if_possible(linear.array(linear.a))
    logarithms = np.zeros(linear.size)
    b: Any = np.eye(linear.size) if linear.b is None else real_if_possible(linear.array(linear.b))
    if len(linear.a) <= LARGEST_BALANCED and np.isfinite(a).all():
        logarithms = balancing(a).round(LOGARITHM_PLACES)
    if np.ptp(logarithms) < 1:
        return Balanced(sparse.csc_array(a), sparse.csc_array(b), ())
    a, b = (sparse.csc_array(rescaled(matrix, logarithms)) for matrix in (a, b))
    return Balanced(a, b, logarithms.tolist())


def written_scales(logarithms: Reals) -> list[str]:
    with precision(128):
        return [text(round_down(gmpy2.exp(float(x)), SCALE_DIGITS)) for x in logarithms]


def rescaled(matrix: Array, logarithms: Reals) -> Array:
    """The entries H[j, k]·g_k/g_j."""
    rows, columns = np.nonzero(matrix)
    result = np.zeros_like(matrix)
    result[rows, columns] = matrix[rows, columns] * np.exp(logarithms[columns] - logarithms[rows])
    return result


def gauged_estimates(matrix: Array, logarithms: Reals, is_open: bool) -> list[Estimate] | None:
    """With hops of several lengths, each eigenvalue has a gauge of its own in which doubles suffice.

    None if these gauges do not give them all.
    """
    size = len(matrix)
    found = list(_trusted(rescaled(matrix, logarithms)))
    for way in (1, -1) if is_open else ():
        futile = 0
        for step in itertools.count(1):
            if len(found) >= size or futile == FUTILE_TILTS:
                break
            tilted = rescaled(matrix, logarithms + way * step * TILT * np.arange(size) / size)
            values, errors = (np.array([estimate[k] for estimate in found]) for k in (0, 1))
            new = [(z, e) for z, e in _trusted(tilted) if np.all(np.abs(values - z) > 4 * (errors + e))]
            found, futile = found + new, 0 if new else futile + 1
    return found if len(found) == size else None


def _trusted(matrix: Array) -> Iterator[Estimate]:
    norm = float(np.abs(matrix).sum(axis=1).max()) or 1.0
    if np.abs(matrix - matrix.conj().T).sum(axis=1).max() < TRUSTED * norm / 1000:
        yield from ((complex(z), TRUSTED * norm / 1000) for z in np.linalg.eigvalsh(real_if_possible(matrix)))
        return
    values, left, right = linalg.eig(real_if_possible(matrix), left=True)  # type: ignore[misc]
    for value, overlap in zip(values, np.abs((left.conj() * right).sum(axis=0)), strict=True):
        if overlap * TRUSTED > ROUNDING:
            yield complex(value), float(10 * ROUNDING * norm / overlap)
