"""Eigenvalues of square truncations that survive a change of size. The others are spurious."""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np
from flint import ctx
from numpy.typing import NDArray

from certify import band
from certify.locate.seeds import Estimate, Order, sort_estimates
from certify.numbers import from_acb, precision

Section = Callable[[int], NDArray[np.complex128]]

EDGE_WEIGHT = 1e-3  # a mode with more of its norm in the last fifth belongs to the truncation
AGREEMENT = 1e-4  # in units of the spacing nearby
NOISE = 1e-10  # doubles cannot part eigenvalues this close, in the same units


def trusted_prefix(section: Section, size: int, order: Order) -> list[Estimate]:
    return [estimate for estimate, _ in trusted_modes(section, size, order)]


def trusted_modes(section: Section, size: int, order: Order) -> list[tuple[Estimate, NDArray[np.complex128]]]:
    """The modes away from the edge, in order, up to the first on which two sizes disagree."""
    with np.errstate(all="ignore"):
        values, vectors = np.linalg.eig(_real_if_possible(section(size)))
        other = np.linalg.eigvals(_real_if_possible(section(size + size // 4 + 2)))
    inside = np.linalg.norm(vectors[size - size // 5 :], axis=0) < EDGE_WEIGHT
    found: defaultdict[complex, list[NDArray[np.complex128]]] = defaultdict(list)
    for value, vector in zip(values[inside], vectors.T[inside], strict=True):
        found[complex(value)].append(vector.astype(complex))
    estimates = _agreeing(values[inside].astype(complex), other.astype(complex), order)
    return [(estimate, found[estimate[0]].pop()) for estimate in estimates]


def precise_prefix(
    rows: Callable[[int], Sequence[band.Row]], size: int, bits: int, order: Order
) -> list[Estimate]:
    """For operators so far from normal that doubles are useless. It keeps the modes that two sizes share."""
    with precision(bits), ctx.workprec(bits):
        values, other = (
            np.array([complex(from_acb(value)) for value in band.to_acb_mat(rows(n)).eig(algorithm="approx")])
            for n in (size, size + size // 8 + 2)
        )
    return _agreeing(values, other, order)


def _agreeing(values: NDArray[np.complex128], other: NDArray[np.complex128], order: Order) -> list[Estimate]:
    if len(values) < 2:
        return []
    errors = np.abs(values[:, None] - other[None, :]).min(axis=1)
    spacings = np.sort(np.abs(values[:, None] - values[None, :]), axis=1)[:, min(4, len(values) - 1)]
    stable = dict(zip(map(complex, values), errors < AGREEMENT * spacings, strict=True))
    padded = np.minimum(errors, AGREEMENT * spacings) + NOISE * spacings + 1e-14 * np.abs(values)
    estimates = sort_estimates(list(zip(map(complex, values), map(float, padded), strict=True)), order)
    return estimates[: next((k for k, (value, _) in enumerate(estimates) if not stable[value]), None)]


def _real_if_possible(matrix: NDArray[np.complex128]) -> NDArray[np.complex128] | NDArray[np.float64]:
    return matrix if matrix.imag.any() else matrix.real
