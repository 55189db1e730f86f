"""Frames in which a matrix falls into two blocks: for the rates with a negative real part, and for the others."""

from collections.abc import Hashable, Sequence

import numpy as np
from flint import acb_mat
from numpy.typing import NDArray

from certify.determinant.rates import Complexes, in_doubles

REFINEMENTS = 8  # each gains nearly the digits of a double
GRAPH_TERMS = 96
GRAPH_ERROR = 2.0**-40


def decoupled(matrix: Complexes, channels: Sequence[Hashable]) -> Complexes:
    """A frame in which the matrix is nearly diagonal, by rising real part. Each column stays in one channel."""
    frame, rates = np.zeros_like(matrix), np.zeros(len(matrix), complex)
    for channel in set(channels):
        rows = [row for row, own in enumerate(channels) if own == channel]
        frame[np.ix_(rows, rows)], rates[rows] = _diagonalised(matrix[np.ix_(rows, rows)])
    return frame[:, np.argsort(rates.real)]


def _diagonalised(matrix: Complexes) -> tuple[Complexes, Complexes]:
    """Nearly, even if it has a Jordan block. With its eigenvalues."""
    import scipy.linalg  # it is slow to load, and only a weighted end needs it

    balanced, units = scipy.linalg.matrix_balance(matrix, permute=False)
    triangle, frame = scipy.linalg.schur(np.asarray(balanced, np.complex128), "complex")
    rates, size = triangle.diagonal().copy(), len(matrix)
    room = np.minimum.outer(np.abs(rates.real), np.abs(rates.real))
    for j in range(size):
        for i in reversed(range(j)):
            if abs(rates[j] - rates[i]) > room[i, j] / 4:
                share = triangle[i, j] / (rates[j] - rates[i])
                for each in (triangle, frame):
                    each[:, j] += share * each[:, i]
                triangle[i] -= share * triangle[j]
    # What still joins close rates must be small beside their real parts, for Gershgorin's theorem.
    scale = 1 / np.linalg.norm(frame, axis=0)
    for j in range(size):
        ties = np.abs(triangle[:j, j]) * scale[j] / scale[:j] * size / room[:j, j]
        scale[j] /= ties.max(initial=1)
    return np.asarray(units @ frame * scale), rates


def refined(rough: Complexes, matrix: acb_mat, may_mix: NDArray[np.bool_], error: float) -> acb_mat:
    """By Newton's method, until the first k columns span an invariant subspace but for this error.

    `may_mix` has a column for each of them, and says which of the others may be added to it.
    """
    k = may_mix.shape[1]
    frame, change = acb_mat(rough.tolist()), np.zeros_like(rough)
    for _ in range(REFINEMENTS if 0 < k < len(rough) else 0):
        blocks = in_doubles(frame.inv() * matrix * frame)
        change[k:, :k] = _correction(blocks, blocks[k:, :k]) * may_mix
        frame = (frame + frame * acb_mat(change.tolist())).mid()
        if np.abs(change).max() < error:
            break
    return frame


def invariant_graph(blocks: Complexes, k: int) -> Complexes:
    """The series in ζ of the K whose graph the matrix Σ blocks[m]·ζ^m keeps. At ζ = 0 it must keep that of 0."""
    size = blocks.shape[1]
    columns = np.zeros((GRAPH_TERMS, size, k), complex)  # [I; K]
    images = np.zeros_like(columns)
    columns[0, :k] = np.eye(k)
    images[0] = blocks[0] @ columns[0]
    for m in range(1, GRAPH_TERMS):
        images[m] = sum(matrix @ earlier for matrix, earlier in zip(blocks, columns[m::-1], strict=False))
        residual = images[m, k:] - (columns[:m, k:] @ images[m:0:-1, :k]).sum(axis=0)
        columns[m, k:] = _correction(blocks[0], residual)
        images[m] += blocks[0] @ columns[m]
        if m > len(blocks) and not GRAPH_ERROR < np.abs(columns[m - 1 : m + 1]).max() < 1 / GRAPH_ERROR:
            break
    return columns[: m + 1, k:]


def _correction(blocks: Complexes, residual: Complexes) -> Complexes:
    """The change of a graph that cancels this residual of Riccati's equation, to first order."""
    import scipy.linalg

    k = residual.shape[1]
    return np.asarray(scipy.linalg.solve_sylvester(blocks[k:, k:], -blocks[:k, :k], -residual))
