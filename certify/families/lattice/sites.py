"""Which sites of a lattice can carry an eigenvalue, by Gershgorin's theorem on all of them."""

import math

import attrs
import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

from certify.core.errors import NotCertifiedError
from certify.core.options import option
from certify.families.lattice.entries import LatticeMatrix

Sites = NDArray[np.int64]

FURTHEST_SITE = 2_000_000


@attrs.frozen
class Ranking:
    """Ranks eigenvalues by their distance from a point, or by their real part if there is no point."""

    lattice: LatticeMatrix
    point: complex | None = None

    def key(self, values: NDArray[np.complex128]) -> NDArray[np.float64]:
        return values.real if self.point is None else np.abs(values - self.point)

    def first_level(self, count: int) -> float:
        """The lowest level that `count` sites reach."""
        level = np.sort(self.floors(self.lattice.centre + np.arange(count)))[-1]
        return float(np.partition(self.floors(self._within_horizon(level, count)), count - 1)[count - 1])

    def sites_up_to(self, level: float) -> Sites:
        """An eigenvector whose key is at most the level decays away from these sites."""
        sites = self._within_horizon(level, 1)
        return sites[self.floors(sites) <= level]

    def floors(self, sites: Sites) -> NDArray[np.float64]:
        """For each site, the least key in its Gershgorin disc."""
        lattice = self.lattice
        floors = self.key(lattice.entries(0, sites)) - float(lattice.decay_norm(0))
        for distance in {abs(offset) for offset in lattice.bands} - {0}:
            for starts in (sites, sites - distance):
                out, back = lattice.bond(distance, starts)
                # The real part feels only the Hermitian part of the hopping.
                floors -= (abs(out + back.conj()) if self.point is None else abs(out) + abs(back)) / 2
        return floors

    def _within_horizon(self, level: float, least: int) -> Sites:
        lattice = self.lattice
        ends = [max(least, self._horizon(level, way)) for way in lattice.ways]
        sites = lattice.centre + np.arange(-ends[1] if len(ends) > 1 else 0, ends[0] + 1)
        return sites if lattice.space == "Z" else sites[sites >= 0]

    def _horizon(self, level: float, way: int) -> int:
        """Further out in this direction, every floor is above the level."""
        lattice, point = self.lattice, self.point
        diagonal = lattice.real_part_bound(way) if point is None else lattice.modulus_bound(way) - abs(point)
        excess: Polynomial = diagonal - lattice.hopping_bound() - level
        if excess.coef[-1] <= 0 or excess.degree() < 1:
            raise NotCertifiedError(
                "the hopping grows as fast as the real part of the diagonal, so no bound shows which "
                f"eigenvalue is first: choose eigenvalues with {option('near')}"
            )
        roots = excess.roots()
        last = max(roots.real[np.abs(roots.imag) <= 0.01 * np.abs(roots)], default=0.0)
        if last > FURTHEST_SITE:
            raise NotCertifiedError(
                f"its eigenvector may lie as far out as site {lattice.centre + way * last:.3g}, and the "
                f"search ends {FURTHEST_SITE} sites from the well"
            )
        return math.ceil(1.02 * last) + 2
