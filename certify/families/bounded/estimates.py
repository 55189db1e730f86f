"""Find the isolated eigenvalues. Truncations suggest them, and sections with transparent ends sort them out."""

import heapq
import math
from collections.abc import Callable, Iterable

import attrs
import numpy as np

from certify.core.errors import NotCertifiedError
from certify.core.estimates import GROUP_ERRORS, Estimate, Seed, group_estimates
from certify.core.numbers import shown
from certify.core.order import REAL_PART
from certify.families.bounded.entries import BoundedMatrix
from certify.families.bounded.outlook import SLOWEST_RATE, Outlook
from certify.families.bounded.ritz import Ritz, ritz

FIRST_FOLDS, FOLDS = 2, 16  # by which a state falls within a section, as natural logarithms
HOPS = 8
NARROW, WIDEST = 3, 80  # vectors that are iterated together
FIRST_LOOSE, LOOSE = 0.5, 0.1  # a Ritz pair with a larger relative residual is not followed
# These are shares of the least singular value of the tails.
SETTLED, OFFSET, GROUP, OUTSIDE = 1e-3, 2e-3j, 4e-3, 3e-2
ASIDE, REPEATED = 0.013 + 0.021j, 1e-7
FILLED = 1e11  # a resolvent that is so many times larger than that of the tails may not exist
NOISE = 1e-11  # of the norm
LARGEST_WORK = 20_000_000  # sites times solutions; a potential like 1/n has eigenvalues without end
SPARE_REACH = 1.5  # a guess may be so many times as far away as its eigenvalue


def is_filled(view: Outlook) -> bool:
    """Whether an arbitrary point nearby is an eigenvalue too. Two opposite skin effects do that at index 0."""
    found = ritz(view.lattice, view.section(FOLDS), view.z + ASIDE * view.floor, 1, 2)
    return found is None or bool(found.growth * view.floor > FILLED)


def require_unfilled(view: Outlook) -> None:
    if is_filled(view):
        raise NotCertifiedError(
            f"every point near {shown(view.z)} seems to be an eigenvalue, as where two opposite skin effects meet. "
            "None of them is isolated, and since the Fredholm index is 0 the region cannot be proved to be spectrum"
        )


@attrs.define
class Search:
    lattice: BoundedMatrix
    estimates: list[Estimate] = attrs.Factory(list)
    discs: list[tuple[complex, float]] = attrs.Factory(list)  # in which every eigenvalue has been listed
    work: int = 0
    views: dict[complex, Outlook] = attrs.Factory(dict)

    @property
    def is_cut_short(self) -> bool:
        return self.work > LARGEST_WORK

    def everywhere(self, guesses: Iterable[complex]) -> list[Seed]:
        """The most localised states come first, in case the work runs out."""
        self._follow(guesses, lambda z: -self._view(z).rate, lambda: -SLOWEST_RATE)
        return self._seeds()

    def around(self, guesses: Iterable[complex], centre: complex, reach: float) -> list[Seed]:
        self._follow(guesses, lambda z: abs(z - centre), lambda: SPARE_REACH * reach)
        return self._seeds()

    def nearest(self, guesses: Iterable[complex], view: Outlook, furthest: float) -> Seed | None:
        def reach() -> float:
            """To the nearest eigenvalue, and on to its neighbour or to the bands."""
            first, *others = sorted(abs(z - view.z) for z, _ in self.estimates) or [math.inf]
            first = min(first, furthest)
            apart = (other for other in others if other > first + GROUP * view.floor)
            return SPARE_REACH * (2 * first + min(view.distance, next(apart, math.inf)))

        self._follow([view.z, *guesses], lambda z: abs(z - view.z), reach)
        seeds = (seed for seed in self._seeds() if abs(seed.value - view.z) <= furthest)
        return min(seeds, key=lambda seed: abs(seed.value - view.z), default=None)

    def _follow(
        self, guesses: Iterable[complex], key: Callable[[complex], float], last: Callable[[], float]
    ) -> None:
        """By their rising keys, up to the last."""
        waiting = sorted((key(z), z.real, z.imag) for z in guesses)
        while waiting and waiting[0][0] <= last() and not self.is_cut_short:
            if view := self._settled(complex(*heapq.heappop(waiting)[1:])):
                for z in self._list_around(view):
                    heapq.heappush(waiting, (key(z), z.real, z.imag))

    def _seeds(self) -> list[Seed]:
        """They have no indices, and their separations heed the bands."""
        seeds = group_estimates(self.estimates, REAL_PART, scale=self.lattice.scale) if self.estimates else []
        room = (Outlook(self.lattice, seed.value).distance - self.lattice.blur for seed in seeds)
        return [
            attrs.evolve(seed, index=0, separation=min(seed.separation, distance))
            for seed, distance in zip(seeds, room, strict=True)
        ]

    def _view(self, z: complex) -> Outlook:
        return self.views.setdefault(z, Outlook(self.lattice, z))

    def _is_known(self, z: complex) -> bool:
        return any(abs(z - centre) < radius for centre, radius in self.discs)

    def _ritz(self, sites: range, z: complex, width: int, steps: int) -> Ritz | None:
        self.work += len(sites) * width * steps
        return ritz(self.lattice, sites, z, width, steps)

    def _settled(self, z: complex) -> Outlook | None:
        """At an eigenvalue that is new, if the guess leads to one."""
        for hop in range(HOPS):
            view = self._view(z)
            if self._is_known(z) or view.rate < SLOWEST_RATE or view.index or (hop and not view.is_clear):
                break
            if hop:
                found = self._ritz(view.section(FOLDS), z, NARROW, 5)
            else:
                found = self._ritz(view.section(FIRST_FOLDS, is_rough=True), z, 1, 6)
            if found is None or not (is_good := found.residuals < (LOOSE if hop else FIRST_LOOSE)).any():
                break
            z = complex(found.values[is_good][0])
            # A short section has states of its own, which lie just across a band.
            if not hop and abs(z - view.z) > view.distance:
                break
            if hop and abs(z - view.z) < SETTLED * view.floor:
                return None if self._is_known(z) else view
        return None

    def _list_around(self, view: Outlook) -> list[complex]:
        """Note the eigenvalues close to the point, with their multiplicities. It returns guesses at others."""
        sites, width, radius = view.section(FOLDS), NARROW, GROUP * view.floor
        while found := self._ritz(sites, view.z + OFFSET * view.floor, width, 14):
            distances = np.abs(found.values - view.z)
            if width >= min(WIDEST, len(sites) // 2) or distances.max() > OUTSIDE * view.floor:
                break
            width *= 3
        else:
            return []
        if is_filled(view):  # then rounding makes Ritz values too, but they move with the shift
            again = self._ritz(sites, view.z - OFFSET * view.floor, width, 14)
            if again is None or np.abs(again.values - found.values[0]).min() > REPEATED * view.floor:
                return []
        errors = np.minimum(NOISE * self.lattice.scale * found.conditions, radius / GROUP_ERRORS)
        is_good = found.residuals < LOOSE
        inside = is_good & (distances < radius)
        near = zip(found.values[inside].tolist(), errors[inside].tolist(), strict=True)
        self.estimates += [(z, error) for z, error in near if not self._is_known(z)]
        self.discs.append((view.z, radius))
        return list(found.values[is_good & ~inside].tolist())
