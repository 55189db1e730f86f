"""A periodic tail in doubles: its Bloch bands, and the solutions that decay along it."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from certify.families.truncations import real_if_possible

Array = NDArray[np.complex128]

DEGENERATE = 1e-12  # relative to the norm; the point then lies on a flat band
FASTEST_RATE = 8.0  # a tail that is cut into pieces has solutions that vanish outright
SAMPLED_POINTS, FEWEST_ANGLES = 768, 4  # on all bands of a tail together, and on each


class Modes(NamedTuple):
    """The solutions of a tail at one point of the plane."""

    rate: float  # the slowest one grows or falls by e^rate a site. It is 0 on a band
    winding: int  # the tail's share of the Fredholm index
    conditions: NDArray[Any]  # on the 2r sites round the tail's start; the solutions that decay meet them
    angles: NDArray[np.float64]  # by which the solutions turn in one period


def strip(rows: NDArray[Any], z: Any) -> NDArray[Any]:
    """These rows of H − z as a matrix, with r more columns on each side."""
    count, width = rows.shape
    matrix, places = np.zeros((count, count + width - 1), rows.dtype), np.arange(count)
    matrix[places[:, None], places[:, None] + np.arange(width)] = rows
    matrix[places, places + width // 2] -= z
    return matrix


@attrs.frozen(slots=False, eq=False)
class Floquet:
    rows: Array  # one period, outward: the entry H[j, j + e] is at [j, r + e]

    @property
    def reach(self) -> int:
        return int(self.rows.shape[1] // 2)

    @cached_property
    def norm(self) -> float:
        return float(np.abs(self.rows).max(axis=0).sum())

    def starting_at(self, site: int) -> "Floquet":
        return Floquet(np.roll(self.rows, -site, axis=0))

    def adjoint(self) -> "Floquet":
        r = self.reach
        columns = [np.roll(self.rows[:, r - e], -e) for e in range(-r, r + 1)]
        return Floquet(np.array(columns).T.conj())

    def modes(self, z: complex) -> Modes:
        """The 2r solutions of one period's rows give a small pencil, which needs no inverse of a hopping."""
        from scipy.linalg import ordqz  # loaded late, since SciPy is slow to import

        period, r = len(self.rows), self.reach
        on_band = Modes(0.0, 0, np.zeros((r, 2 * r)), np.zeros(1))
        unitary, triangle = np.linalg.qr(real_if_possible(strip(self.rows, z)).conj().T, "complete")
        first, last = unitary[: 2 * r, period:], unitary[-2 * r :, period:]
        try:
            _, _, above, below, _, vectors = ordqz(last, first, "iuc", check_finite=False)
        except ValueError:  # the two kinds of solutions are too close to part
            return on_band
        is_dependent = np.abs(triangle.diagonal()).min() <= DEGENERATE * (self.norm + abs(z))
        if is_dependent or np.hypot(abs(above), abs(below)).min() < DEGENERATE:
            return on_band
        growths = np.log(abs(above) + 1e-17) - np.log(abs(below) + 1e-17)
        decaying = int(np.sum(growths < 0))
        others = np.linalg.qr(first @ vectors[:, :decaying], "complete")[0][:, decaying:]
        rate = min(FASTEST_RATE, np.abs(growths).min() / period)
        slowest = np.argsort(np.abs(growths))[:FEWEST_ANGLES]
        return Modes(rate, decaying - r, others.conj().T, np.angle(above * below.conj())[slowest])

    def symbols(self, multipliers: NDArray[Any]) -> Array:
        """The Bloch matrix for solutions that one period multiplies by each of these numbers."""
        period, r = len(self.rows), self.reach
        matrices, sites = np.zeros((len(multipliers), period, period), complex), np.arange(period)
        for e in range(-r, r + 1):
            periods, columns = np.divmod(sites + e, period)
            matrices[:, sites, columns] += self.rows[:, r + e] * (multipliers[:, None] + 0j) ** periods
        return matrices

    def _circle(self, points: int) -> Array:
        count = 2 * max(FEWEST_ANGLES // 2, points // (2 * len(self.rows)))
        return np.exp(2j * math.pi * np.arange(count + 1) / count)

    def least_singular(self, z: complex, modes: Modes) -> float:
        """Of the Bloch matrices minus z. No gap at z can be larger."""
        multipliers = np.append(self._circle(SAMPLED_POINTS // 12), np.exp(1j * modes.angles))
        shifted = self.symbols(multipliers) - z * np.eye(len(self.rows))
        return float(np.linalg.svd(shifted, compute_uv=False).min())

    def nearest_on_band(self, z: complex, modes: Modes) -> complex:
        values = np.append(self.curves, np.linalg.eigvals(self.symbols(np.exp(1j * modes.angles))))
        return complex(values[np.abs(values - z).argmin()])

    @cached_property
    def curves(self) -> Array:
        """A row for each Bloch band, once round the Brillouin zone."""
        first, *later = np.linalg.eigvals(self.symbols(self._circle(SAMPLED_POINTS * min(self.reach, 3))))
        lines = [first]
        for values in later:
            distances, followed = np.abs(lines[-1][:, None] - values), np.empty_like(values)
            for _ in values:  # the closest pairs first
                old, new = divmod(int(distances.argmin()), len(values))
                followed[old] = values[new]
                distances[old] = distances[:, new] = np.inf
            lines.append(followed)
        return np.array(lines).T
