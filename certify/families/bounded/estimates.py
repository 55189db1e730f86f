"""Find the isolated eigenvalues. Truncations suggest them, and sections with transparent ends sort them out."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from certify.core.errors import NotCertifiedError
from certify.core.estimates import GROUP_ERRORS, Estimate, Seed, group_estimates
from certify.core.order import REAL_PART
from certify.families.bounded.closure import Closure
from certify.families.bounded.entries import BoundedMatrix
from certify.families.bounded.floquet import Array
from certify.families.bounded.outlook import SLOWEST_RATE, Outlook
from certify.families.truncations import real_if_possible

MARGIN = 150  # sites that a truncation keeps on each side of a place where the lattice changes
CHANGE = 1e-4  # of the norm, from one period to the next
LARGEST_WINDOW, MOST_WINDOWS = 900, 6
EDGE_RATES = (
    0.002,
    0.006,
)  # a state that decays so slowly shows in no truncation, and is sought by the band edges
MOST_EDGE_SITES = 16  # in a period
FIRST_FOLDS, FOLDS = 3, 16  # by which a state falls within a section, as natural logarithms
HOPS = 8
NARROW, WIDEST = 3, 80  # vectors that are iterated together
LOOSE = 0.1  # a Ritz pair with a larger relative residual is not followed
# These are shares of the least singular value of the tails.
SETTLED, OFFSET, GROUP, OUTSIDE = 1e-3, 2e-3j, 4e-3, 6e-2
NOISE = 1e-11  # of the norm


class Ritz(NamedTuple):
    """From the nearest to the shift on."""

    values: Array
    residuals: NDArray[np.float64]
    conditions: NDArray[np.float64]  # within their span


@attrs.define
class Search:
    lattice: BoundedMatrix
    estimates: list[Estimate] = attrs.Factory(list)
    discs: list[tuple[complex, float]] = attrs.Factory(list)  # in which every eigenvalue has been listed

    def copy(self) -> "Search":
        return Search(self.lattice, list(self.estimates), list(self.discs))

    def follow(self, guesses: Iterable[complex]) -> None:
        waiting = list(guesses)
        while waiting:
            if view := self._settled(waiting.pop()):
                waiting += self._list_around(view)

    def seeds(self) -> list[Seed]:
        """They have no indices, and their separations heed the bands."""
        seeds = group_estimates(self.estimates, REAL_PART, scale=self.lattice.scale) if self.estimates else []
        room = (Outlook(self.lattice, seed.value).distance - self.lattice.blur for seed in seeds)
        return [
            attrs.evolve(seed, index=0, separation=min(seed.separation, distance))
            for seed, distance in zip(seeds, room, strict=True)
        ]

    def _is_known(self, z: complex) -> bool:
        return any(abs(z - centre) < radius for centre, radius in self.discs)

    def _settled(self, z: complex) -> Outlook | None:
        """At an eigenvalue that is new, if the guess leads to one."""
        for hop in range(HOPS):
            if self._is_known(z):
                break
            view = Outlook(self.lattice, z)
            if view.rate < SLOWEST_RATE or view.index or (hop and not view.is_clear):
                break
            sites = view.section(FOLDS) if hop else view.section(FIRST_FOLDS, is_rough=True)
            found = _ritz(self.lattice, sites, z, NARROW, 5)
            if found is None or not (is_good := found.residuals < LOOSE).any():
                break
            z = complex(found.values[is_good][0])
            if hop and abs(z - view.z) < SETTLED * view.floor:
                return view
        return None

    def _list_around(self, view: Outlook) -> list[complex]:
        """Note the eigenvalues close to the point, with their multiplicities. It returns guesses at others."""
        sites, width, radius = view.section(FOLDS), NARROW, GROUP * view.floor
        while found := _ritz(self.lattice, sites, view.z + OFFSET * view.floor, width, 14):
            distances = np.abs(found.values - view.z)
            if width >= min(WIDEST, len(sites) // 2) or distances.max() > OUTSIDE * view.floor:
                break
            width *= 3
        else:
            return []
        errors = np.minimum(NOISE * self.lattice.scale * found.conditions, radius / GROUP_ERRORS)
        is_good = found.residuals < LOOSE
        inside = is_good & (distances < radius)
        near = zip(found.values[inside].tolist(), errors[inside].tolist(), strict=True)
        self.estimates += [(z, error) for z, error in near if not self._is_known(z)]
        self.discs.append((view.z, radius))
        return list(found.values[is_good & ~inside].tolist())


def _ritz(lattice: BoundedMatrix, sites: range, z: complex, width: int, steps: int) -> Ritz | None:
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
    images = np.random.default_rng(0).random((size, min(width, len(inner)))) - 0.5 + 0j
    for _ in range(steps):
        vectors, right = np.linalg.qr(images)[0], np.zeros_like(images, order="F")
        right[rows[0] : rows[-1] + 1] = vectors[sources[0] : sources[-1] + 1]
        images = zgbtrs(factors, 2 * r, 2 * r, right, pivots)[0]
        if not np.isfinite(images).all():
            return None
    inverses, weights = np.linalg.eig(vectors.conj().T @ images)
    inverses[inverses == 0] = 1e-100
    residuals = np.linalg.norm(images @ weights / inverses - vectors @ weights, axis=0)
    conditions = np.linalg.norm(np.linalg.pinv(weights, 1e-300), axis=1)
    order = np.argsort(-np.abs(inverses))
    return Ritz(z + 1 / inverses[order], residuals[order], conditions[order])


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
