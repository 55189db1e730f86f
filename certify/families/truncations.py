"""Eigenvalues of square truncations that survive a change of size. The others are spurious."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from certify.core.estimates import Estimate, sort_estimates
from certify.core.order import Order
from certify.core.search import Level

Section = Callable[[int], NDArray[np.complex128]]

EDGE_WEIGHT = 1e-3  # a mode with more of its norm in the last fifth belongs to the truncation
AGREEMENT = 1e-4  # in units of the spacing nearby
NOISE = 1e-10  # doubles cannot part eigenvalues this close, in the same units


def trusted_modes(section: Section, size: int, order: Order) -> list[tuple[Estimate, NDArray[np.complex128]]]:
    """The modes away from the edge, in order, up to the first on which two sizes disagree."""
    with np.errstate(all="ignore"):
        values, vectors = np.linalg.eig(real_if_possible(section(size)))
        other = np.linalg.eigvals(real_if_possible(section(size + size // 4 + 2)))
    inside = np.linalg.norm(vectors[size - size // 5 :], axis=0) < EDGE_WEIGHT
    found: defaultdict[complex, list[NDArray[np.complex128]]] = defaultdict(list)
    for value, vector in zip(values[inside], vectors.T[inside], strict=True):
        found[complex(value)].append(vector.astype(complex))
    estimates = _agreeing(values[inside].astype(complex), other.astype(complex), order)
    return [(estimate, found[estimate[0]].pop()) for estimate in estimates]


def compare_sizes(
    values: NDArray[np.complex128], other: NDArray[np.complex128], noise: float = NOISE
) -> list[tuple[Estimate, bool]]:
    """Each value with its error, and whether a truncation of another size has it too."""
    errors = np.abs(values[:, None] - other[None, :]).min(axis=1)
    spacings = np.sort(np.abs(values[:, None] - values[None, :]), axis=1)[:, min(4, len(values) - 1)]
    padded = np.minimum(errors, AGREEMENT * spacings) + noise * spacings + 1e-14 * np.abs(values)
    estimates = zip(map(complex, values), map(float, padded), strict=True)
    return list(zip(estimates, errors < AGREEMENT * spacings, strict=True))


def _agreeing(values: NDArray[np.complex128], other: NDArray[np.complex128], order: Order) -> list[Estimate]:
    if len(values) < 2:
        return []
    judged = compare_sizes(values, other)
    agrees = dict(judged)
    ordered = sort_estimates([estimate for estimate, _ in judged], order)
    return Level(len(values), [(estimate, agrees[estimate]) for estimate in ordered]).trusted()


def real_if_possible(matrix: NDArray[np.complex128]) -> NDArray[np.complex128] | NDArray[np.float64]:
    return matrix if matrix.imag.any() else matrix.real
