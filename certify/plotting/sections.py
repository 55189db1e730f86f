"""Truncations of an operator, for the parts of pictures that are only computed."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from certify.band import matrices
from certify.band.banded import BandedBasis, BandedOperator
from certify.core.abilities import HasBands
from certify.core.errors import InputError
from certify.core.numbers import Number, precision
from certify.core.problem import Problem

LARGEST_SIZE = 300
BATCH = 64  # matrices in memory at once


def infinite_band(operator: Problem, z: Number, bits: float) -> BandedBasis:
    """The basis that the producer would choose for an eigenvalue near z."""
    if isinstance(operator, HasBands):
        raise InputError(
            "this picture needs a discrete spectrum: for a bounded lattice, draw the picture spectrum"
        )
    if not isinstance(operator, BandedOperator) or operator.dimension is not None:
        raise InputError(
            "this picture needs an infinite band matrix, such as that of a potential or a lattice"
        )
    with precision(64):
        return operator.discretise(z, bits)


def approx_tall(basis: BandedBasis, size: int) -> NDArray[np.complex128]:
    """The first columns, with every row that meets them."""
    if not 2 <= size <= LARGEST_SIZE:
        raise InputError(f"the size of a truncation must be from 2 to {LARGEST_SIZE}")
    with precision(53):
        return matrices.to_array(basis.with_size(size).tall(False), size)


def approx_least_singular(matrix: NDArray[np.complex128], points: NDArray[Any]) -> NDArray[np.float64]:
    """The least singular value of matrix − z at each point, and no less than the rounding error."""
    identity, flat = np.eye(*matrix.shape), points.reshape(-1, 1, 1)
    values = np.concatenate(
        [
            np.linalg.svd(matrix - flat[start : start + BATCH] * identity, compute_uv=False)
            for start in range(0, len(flat), BATCH)
        ]
    )
    return np.asarray(np.maximum(values[:, -1], 1e-16 * values[:, 0]).reshape(points.shape), float)
