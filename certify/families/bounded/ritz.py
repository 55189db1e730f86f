"""The eigenvalues near a point, in doubles, of a section with transparent ends."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from certify.core.errors import NotCertifiedError
from certify.families.bounded.closure import Closure
from certify.families.bounded.entries import BoundedMatrix
from certify.families.bounded.floquet import Array


class Ritz(NamedTuple):
    """From the nearest to the shift on."""

    values: Array
    residuals: NDArray[np.float64]
    conditions: NDArray[np.float64]  # within their span
    growth: float  # a lower bound on the norm of the resolvent


def ritz(lattice: BoundedMatrix, sites: range, z: complex, width: int, steps: int) -> Ritz | None:
    """By inverse iteration on a closed section. None if its ends cannot be closed."""
    from scipy.linalg.lapack import zgbtrf, zgbtrs  # loaded late, since SciPy is slow to import

    z += 1e-13j * lattice.scale  # it may be an eigenvalue to the last bit
    try:
        before, inner, after = Closure.of(lattice, sites, z)
    except NotCertifiedError:
        return None
    r, size = lattice.reach, len(sites)
    band, middle = np.zeros((6 * r + 1, size), complex, "F"), 4 * r  # as LAPACK stores it
    rows, sources = np.arange(len(inner)) + len(before), np.arange(len(inner)) + inner.start - sites.start
    entries = lattice.diagonals(inner.start, inner.stop)
    for e in range(-r, r + 1):
        skipped = max(0, -e - sources[0])
        band[middle + rows[0] - sources[0] - e, sources[skipped:] + e] = entries[skipped:, r + e] - z * (
            e == 0
        )
    for block, top, left in ((before, 0, 0), (after, size - len(after), size - 2 * r)):
        j, k = np.indices(block.shape)
        band[middle + top + j - left - k, left + k] = block
    factors, pivots, failed = zgbtrf(band, 2 * r, 2 * r)
    if failed:
        return None
    images: Array = np.random.default_rng(0).random((size, min(width, len(inner)))) - np.complex128(0.5)
    growth = 0.0
    for _ in range(steps):
        vectors, right = _orthonormal(images), np.zeros_like(images, order="F")
        right[rows[0] : rows[-1] + 1] = vectors[sources[0] : sources[-1] + 1]
        images = zgbtrs(factors, 2 * r, 2 * r, right, pivots)[0]
        growth = max(np.abs(images).max(), growth)
        if not np.isfinite(images).all():
            return None
    inverses, weights = np.linalg.eig(vectors.conj().T @ images)
    inverses[inverses == 0] = 1e-100
    residuals = np.linalg.norm(images @ weights / inverses - vectors @ weights, axis=0)
    conditions = np.linalg.norm(np.linalg.pinv(weights, 1e-300), axis=1)
    order = np.argsort(-np.abs(inverses))
    return Ritz(z + 1 / inverses[order], residuals[order], conditions[order], growth)


def _orthonormal(columns: Array) -> Array:
    from scipy.linalg import qr

    if columns.shape[1] == 1:
        return columns * float(1 / np.linalg.norm(columns))
    return np.asarray(qr(columns, overwrite_a=True, mode="economic", check_finite=False)[0])
