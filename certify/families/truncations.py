"""Eigenvalues of square truncations that survive a change of size. The others are spurious."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from certify.core.estimates import Estimate
from certify.core.search import compare, settled_start

Section = Callable[[int], NDArray[np.complex128]]

EDGE_WEIGHT = 1e-3  # a mode with more of its norm in the last fifth belongs to the truncation


def trusted_modes(section: Section, size: int) -> list[tuple[Estimate, NDArray[np.complex128]]]:
    """The modes away from the edge, by their real parts, up to the first on which two sizes disagree."""
    with np.errstate(all="ignore"):
        values, vectors = np.linalg.eig(real_if_possible(section(size)))
        other = np.linalg.eigvals(real_if_possible(section(size + size // 4 + 2)))
    inside = np.flatnonzero(np.linalg.norm(vectors[size - size // 5 :], axis=0) < EDGE_WEIGHT)
    inside = inside[np.lexsort((values[inside].imag, values[inside].real))]
    settled = settled_start(compare(values[inside], other)) if len(inside) > 1 else []
    return [
        ((one.value, one.error), vectors[:, k].astype(complex))
        for one, k in zip(settled, inside, strict=False)
    ]


def real_if_possible(matrix: NDArray[np.complex128]) -> NDArray[np.complex128] | NDArray[np.float64]:
    return matrix if matrix.imag.any() else matrix.real
