"""Points that may be near an isolated eigenvalue. Most are not: they belong to the bands, or to a far edge."""

from collections.abc import Iterator

import numpy as np

from certify.families.bounded.entries import BoundedMatrix
from certify.families.bounded.floquet import Array
from certify.families.truncations import real_if_possible

MARGIN = 150  # sites that a truncation keeps on each side of a place where the lattice changes
CHANGE = 1e-4  # of the norm, from one period to the next
LARGEST_WINDOW, MOST_WINDOWS = 900, 6
EDGE_RATES = (
    0.002,
    0.006,
)  # a state that decays so slowly shows in no truncation, and is sought by the band edges
MOST_EDGE_SITES = 16  # in a period


def guesses(lattice: BoundedMatrix) -> Iterator[complex]:
    if (period := lattice.period * lattice.cell) <= MOST_EDGE_SITES:
        growths = np.exp(period * np.array(EDGE_RATES))
        for floquet in lattice.floquets.values():
            yield from np.linalg.eigvals(floquet.symbols(np.append(growths, -growths))).ravel().tolist()
    for window in _windows(lattice):
        yield from np.linalg.eigvals(real_if_possible(_truncation(lattice, window))).astype(complex).tolist()


def _windows(lattice: BoundedMatrix) -> Iterator[Array]:
    """The rows round each place where the lattice changes, without the periodic stretches between them."""
    period = lattice.period * lattice.cell
    core, margin = lattice.core(CHANGE * lattice.scale), -(-max(MARGIN, 8 * lattice.reach) // period)
    first = core.start // period - margin if lattice.space == "Z" else 0
    stop = -(-core.stop // period) + margin * (3 - len(lattice.ways))
    blocks = lattice.diagonals(first * period, stop * period).reshape(stop - first, -1)
    changes = np.abs(np.diff(blocks, axis=0, append=blocks[-1:])).max(axis=1) > CHANGE * lattice.scale
    changes[-first] = True
    widened = 2 * margin // len(lattice.ways)
    is_kept = np.convolve(changes, np.ones(2 * widened + 1))[widened:-widened] > 0
    rows = blocks[is_kept].reshape(-1, 2 * lattice.reach + 1)
    length = max(LARGEST_WINDOW // period, 4 * margin) * period
    starts = range(0, max(1, len(rows) - 2 * margin * period), length - 2 * margin * period)
    origin = int(is_kept[:-first].sum()) * period
    for start in sorted(starts, key=lambda start: abs(start + length // 2 - origin))[:MOST_WINDOWS]:
        yield rows[start : start + length]


def _truncation(lattice: BoundedMatrix, rows: Array) -> Array:
    """On ℤ it is a ring, since open ends would hide the states inside a loop of the bands."""
    size, r = len(rows), lattice.reach
    matrix, sites = np.zeros((size, size), complex), np.arange(size)
    for e in range(-r, r + 1):
        kept = sites if lattice.space == "Z" else sites[max(0, -e) : size - max(0, e)]
        matrix[kept, (kept + e) % size] += rows[kept, r + e]
    return matrix
