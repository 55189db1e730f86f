"""What one certificate proves about the spectrum: its discs, their order, and where there is nothing else."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from gmpy2 import mpq

from certify.core.numbers import Gaussian, Rational
from certify.core.problem import Problem
from certify.core.regions import Disc
from certify.results.boxes import BoxFinder
from certify.results.digits import ExactInterval
from certify.results.discs import Convention, ProvedDisc

LARGEST_DOUBLE = mpq(10) ** 300
DOUBLE_ERROR = 1e-14  # relative, and generous, for a distance that is computed in doubles


class ProvedSpectrum:
    """It asks the operator only for its order and dimension, and never for an estimate."""

    def __init__(self, discs: Sequence[ProvedDisc], operator: Problem, convention: Convention) -> None:
        self.discs, self.convention = discs, convention
        self.finder = BoxFinder([disc.intervals(convention) for disc in discs])
        self.by_index = {index: disc for disc in discs for index in disc.proved_indices}
        self._order, self._dimension = operator.order, operator.dimension
        self._keys = {disc: self._key(disc.centre, disc.radius) for disc in discs}
        self._offsets = np.array([self._offset(disc.centre) for disc in discs], complex)
        self._run_starts, self._run_ends = self._runs()
        self._has_all = sum(disc.multiplicity for disc in discs) == operator.dimension

    def nearest(self, point: Gaussian) -> ProvedDisc:
        offset = self._offset(point)
        distances = np.abs(self._offsets - offset)
        least = distances.min()
        tied = np.flatnonzero(distances <= least + DOUBLE_ERROR * (least + abs(offset))).tolist()
        if least > np.abs(self._offsets).max() / DOUBLE_ERROR:  # from so far, all the discs are one point
            tied = tied[:1]
        candidates: list[ProvedDisc] = [self.discs[place] for place in tied]
        return min(candidates, key=lambda disc: disc.square_distance(point))

    def accounts_for(self, centre: Gaussian, radius: Rational) -> bool:
        """Whether every eigenvalue within this radius of the centre is proved to lie in one of the discs."""
        if self._has_all:
            return True
        key = self._key(centre, radius)
        run = bisect_left(self._run_starts, key.low) - 1
        if run >= 0 and key.high < self._run_ends[run]:
            return True
        ltp = self.nearest(centre).claim.ltp  # its disc K holds no further eigenvalue
        if ltp is None:
            return False
        room, apart = ltp.disc.radius - radius, centre + -ltp.disc.centre
        return bool(room > 0 and apart.re**2 + apart.im**2 < room**2)

    def ranks(self) -> dict[ProvedDisc, range]:
        """The indices that each disc could have, if the operator had no eigenvalues but these."""
        by_high = sorted(self.discs, key=lambda disc: self._keys[disc].high)
        by_low = sorted(self.discs, key=lambda disc: -self._keys[disc].low)
        highs = [self._keys[disc].high for disc in by_high]
        negated_lows = [-self._keys[disc].low for disc in by_low]
        before = [0, *accumulate(disc.multiplicity for disc in by_high)]
        after = [0, *accumulate(disc.multiplicity for disc in by_low)]
        return {
            disc: range(
                1 + before[bisect_left(highs, key.low)],
                1 + before[-1] - after[bisect_left(negated_lows, -key.high)],
            )
            for disc, key in self._keys.items()
        }

    def _runs(self) -> tuple[list[Rational | float], list[Rational | float]]:
        """The open intervals of the key in which consecutive proved indices leave no room for another."""
        starts, ends = [], []
        for index, disc in sorted(self.by_index.items()):
            if index - 1 not in self.by_index:
                starts.append(-np.inf if index == 1 else self._keys[disc].high)
            if index + 1 not in self.by_index:
                ends.append(np.inf if index == self._dimension else self._keys[disc].low)
        return starts, ends

    def _key(self, centre: Gaussian, radius: Rational) -> ExactInterval:
        return ExactInterval(*self._order.key_range(Disc(centre, radius)))

    def _offset(self, point: Gaussian) -> complex:
        """From the first disc, so that doubles still part the discs of a spectrum with a large shift."""
        offset = point + -self.discs[0].centre
        re, im = (float(max(-LARGEST_DOUBLE, min(part, LARGEST_DOUBLE))) for part in (offset.re, offset.im))
        return complex(re, im)
