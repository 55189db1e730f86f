"""Solve with a sparse matrix whose band is wide: factor it once in doubles, and refine at full precision."""

from collections.abc import Sequence
from typing import Any

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from certify.band import matrices
from certify.core.basis import Solve
from certify.core.errors import NotCertifiedError
from certify.core.numbers import Number, Vector, log2
from certify.core.vectors import combine, is_real, subtract

SparseRow = dict[int, Number]

BLOCK = 24  # the most singular values that may be tiny
TINY = 1e-7  # of the largest entry
LEAST_GAIN = 4  # bits a step; with fewer, the residual has reached its rounding


def multiply(rows: Sequence[SparseRow], vector: Vector) -> Vector:
    length, zero = len(vector), mpfr(0)
    return [sum([entry * vector[k] for k, entry in row.items() if k < length], zero) for row in rows]


def adjoint(rows: Sequence[SparseRow]) -> list[SparseRow]:
    columns: list[SparseRow] = [{} for _ in range(max(len(rows), *(max(row, default=0) + 1 for row in rows)))]
    for position, row in enumerate(rows):
        for column, entry in row.items():
            columns[column][position] = entry.conjugate()
    return columns


def solver(rows: Sequence[SparseRow], z: Number) -> Solve:
    """(A − z)⁻¹ for the square part A. It is nearly singular, so a few entries are raised to make it regular,
    and Woodbury's formula takes them back."""
    size = len(rows)
    shifted = [
        {k: x for k, x in row.items() if k < size} | {j: row.get(j, 0) - z} for j, row in enumerate(rows)
    ]
    scale = max(abs(x) for row in shifted[: 2 * BLOCK] for x in row.values())
    places = _pivots(_doubles(shifted), float(scale))
    for j, k in places:
        shifted[j][k] = shifted[j].get(k, 0) + scale
    regular = _refining_solver(shifted)
    if not places:
        return regular
    pulled = [regular([mpfr(position == j) for position in range(size)]) for j, _ in places]
    small = [(0, [-column[k] for column in pulled]) for _, k in places]
    correct = matrices.solver(small, -1 / scale)

    def solve(right: Vector) -> Vector:
        x = regular(right)
        return subtract(x, -1, combine(correct([x[k] for _, k in places]), pulled))

    return solve


def factor(matrix: Any, z: complex) -> Any:
    """The LU factors of a sparse matrix minus z·I, in doubles."""
    return splu(sparse.csc_array(matrix - sparse.diags_array(np.full(matrix.shape[0], z))))


def _doubles(rows: Sequence[SparseRow]) -> "sparse.csc_array[np.complex128]":
    entries = ((complex(x), j, k) for j, row in enumerate(rows) for k, x in row.items())
    values, js, ks = map(np.array, zip(*entries, strict=True))
    return sparse.csc_array((values, (js, ks)), shape=(len(rows), len(rows)))


def _pivots(matrix: "sparse.csc_array[np.complex128]", scale: float) -> list[tuple[int, int]]:
    """The places where the left and the right vectors of the tiny singular values are largest."""
    size = matrix.shape[0]
    factors = factor(matrix, -1e-13j * scale)
    start = np.random.default_rng(0).standard_normal((size, min(size, BLOCK))) + 0j
    left = np.linalg.qr(factors.solve(start, "H"))[0]
    right, inverses, turn = np.linalg.svd(factors.solve(left), full_matrices=False)
    count = int(np.sum(inverses * TINY * scale > 1))
    if not count:
        return []
    spaces = (left @ turn.conj().T)[:, :count], right[:, :count]
    js, ks = (linalg.qr(space.T, mode="r", pivoting=True)[1][:count].tolist() for space in spaces)
    return list(zip(js, ks, strict=True))


def _refining_solver(rows: Sequence[SparseRow]) -> Solve:
    factors, real = splu(_doubles(rows)), all(is_real(list(row.values())) for row in rows)

    def solve(right: Vector) -> Vector:
        x, residual, keeps_real = [mpfr(0)] * len(rows), right, real and is_real(right)
        start = largest = max(map(abs, right))
        while largest and log2(start / largest) < gmpy2.get_context().precision - 2 * LEAST_GAIN:
            step = factors.solve(np.array([complex(entry / largest) for entry in residual]))
            x = subtract(
                x, -largest, list(map(mpfr, step.real.tolist()) if keeps_real else map(mpc, step.tolist()))
            )
            residual = subtract(right, 1, multiply(rows, x))
            previous, largest = largest, max(map(abs, residual))
            if largest and log2(previous / largest) < LEAST_GAIN:
                if previous == start:
                    raise NotCertifiedError("the truncation is too ill-conditioned to be factored in doubles")
                break
        return x

    return solve
