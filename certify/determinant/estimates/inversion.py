"""The eigenvalues of a matrix polynomial, by shift and invert on a companion form."""

from itertools import accumulate
from math import comb

import numpy as np

from certify.determinant.estimates.symbol import Array

INFINITE = 1e-14  # an eigenvalue of the inverse below this share of the largest stands for λ = ∞
TRUSTED_RITZ_SHARE = 4  # one Ritz value in so many is near an eigenvalue


def eigenvalues(pencil: list[Array], shift: complex, arnoldi_steps: int | None = None) -> Array:
    """All finite eigenvalues, or with `arnoldi_steps` only those nearest to the shift."""
    if not any(matrix.any() for matrix in pencil[1:]):
        return np.zeros(0, complex)
    inverse = _inverse_companion(pencil, shift)
    found = _ritz_values(inverse, arnoldi_steps) if arnoldi_steps else np.linalg.eigvals(inverse)
    return np.asarray(shift + 1 / found[np.abs(found) > INFINITE * np.abs(found).max()], complex)


def _inverse_companion(pencil: list[Array], shift: complex) -> Array:
    """A matrix with the eigenvalues 1/(λ - shift).

    With P(shift + ν) = Σ ν^k B_k it acts on z_k = Σ_{j≥k} ν^(j-k) B_j x. Only the rows that hold λ^k or a
    higher power are kept of z_k, which removes most infinite eigenvalues.
    """
    shifted = [
        np.asarray(sum(comb(j, k) * shift ** (j - k) * pencil[j] for j in range(k, len(pencil))))
        for k in range(len(pencil))
    ]
    scales = np.abs(shifted[0]).max(axis=1, keepdims=True)
    for matrix in shifted:
        matrix /= scales
    holds = np.array([matrix.any(axis=1) for matrix in pencil[1:]])
    rows = [np.flatnonzero(holds[k:].any(axis=0)) for k in range(len(holds))]
    starts = list(accumulate(map(len, rows), initial=0))
    solutions = np.linalg.solve(shifted[0], np.eye(len(scales))[:, rows[0]])
    companion = np.zeros((starts[-1], starts[-1]), solutions.dtype)
    for k, kept in enumerate(rows):
        companion[starts[k] : starts[k + 1], : starts[1]] = -shifted[k + 1][kept] @ solutions
        if k:
            above = starts[k - 1] + np.searchsorted(rows[k - 1], kept)
            companion[above, np.arange(starts[k], starts[k + 1])] = 1
    return companion


def _ritz_values(matrix: Array, steps: int) -> Array:
    size = len(matrix)
    basis = np.zeros((steps + 1, size), complex)
    hessenberg = np.zeros((steps + 1, steps), complex)
    start = matrix @ np.random.default_rng(size).standard_normal(size)
    basis[0] = start / np.linalg.norm(start)
    for step in range(steps):
        vector = matrix @ basis[step]
        for _ in range(2):  # one pass of Gram-Schmidt loses orthogonality
            parts = (basis[: step + 1] @ vector.conj()).conj()
            vector -= parts @ basis[: step + 1]
            hessenberg[: step + 1, step] += parts
        hessenberg[step + 1, step] = np.linalg.norm(vector)
        basis[step + 1] = vector / hessenberg[step + 1, step]
    values = np.linalg.eigvals(hessenberg[:-1])
    return np.asarray(values[np.argsort(-np.abs(values))][: steps // TRUSTED_RITZ_SHARE])
