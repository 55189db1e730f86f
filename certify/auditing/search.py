"""Estimates of the eigenvalues near a table's entries, and of their indices. Nothing here is proved."""

from collections.abc import Sequence

import attrs
from gmpy2 import mpfr

from certify.core.errors import InputError, NotCertifiedError
from certify.core.estimates import Seed
from certify.core.numbers import Gaussian, Rational, Real, log2
from certify.core.problem import Problem

FIRST_PROBE = 12
LARGEST_LOG2 = 500  # the search works in doubles


@attrs.define
class EigenvalueSearch:
    operator: Problem
    depth: int  # the search stops at this index, or a lost decimal point would send it on for minutes
    seeds: list[Seed] = attrs.Factory(list)
    failures: dict[Gaussian, str] = attrs.Factory(dict)
    _probes: dict[int, list[Seed]] = attrs.Factory(dict)

    def explore(self, points: Sequence[Gaussian]) -> None:
        """The last point goes first, since the search for it finds the eigenvalues before it."""
        for point in sorted(points, key=lambda z: self.operator.order.key(z.approx()), reverse=True):
            if self.seed_at(point) is not None:
                continue
            try:
                if log2(abs(point.approx())) > LARGEST_LOG2:
                    raise NotCertifiedError("it is too large to search for")
                if self._is_too_deep(point):
                    raise NotCertifiedError(
                        f"it lies beyond the first {self.depth}; if that is meant, give its index in the table"
                    )
                self._add(self.operator.seed_near(point.approx()))
            except NotCertifiedError as error:
                self.failures[point] = str(error)

    def explore_first(self, count: int) -> None:
        last = min(count, self.depth, self.operator.dimension or count)
        self._keep(self._estimates(range(1, last + 1)))

    def nearest(self, point: Gaussian) -> Seed | None:
        value = point.approx()
        return min(self.seeds, key=lambda seed: abs(seed.value - value), default=None)

    def seed_at(self, point: Gaussian) -> Seed | None:
        """The estimate that is much nearer to the point than any other eigenvalue is."""
        seed = self.nearest(point)
        return seed if seed is not None and distance(seed, point) <= seed.separation / 4 else None

    def seed_for(self, point: Gaussian, reach: Rational) -> Seed | None:
        """The estimate that an entry was meant to be, if the entry covers this disc."""
        seed = self.nearest(point)
        if seed is not None and distance(seed, point) <= max(seed.separation / 4, 2 * mpfr(reach)):
            return seed
        return None

    def _is_too_deep(self, point: Gaussian) -> bool:
        order, index = self.operator.order, FIRST_PROBE
        while self.operator.dimension is None:
            if index not in self._probes:
                self._probes[index] = self._estimates([index])
            probe = self._probes[index]
            if not probe or order.key(point.approx()) <= order.key(probe[0].value):
                break
            if index == self.depth:
                return True
            index = min(3 * index, self.depth)
        return False

    def _estimates(self, indices: Sequence[int]) -> list[Seed]:
        try:
            return self.operator.seeds(indices)
        except (NotCertifiedError, InputError):
            return []  # a spectrum may have no first eigenvalue, and digits can be judged without indices

    def _add(self, seed: Seed) -> None:
        found = [seed]
        if seed.index > max((known.index for known in self.seeds), default=0):
            last = seed.indices.stop + 1  # a coarse entry may stand for a successor
            found[:0] = self._estimates(range(1, min(last, self.operator.dimension or last) + 1))
        self._keep(found)

    def _keep(self, found: Sequence[Seed]) -> None:
        for new in found:
            if all(
                abs(new.value - old.value) >= min(new.separation, old.separation) / 2 for old in self.seeds
            ):
                self.seeds.append(new)


def distance(seed: Seed, point: Gaussian) -> Real:
    return abs(seed.value - point.approx())
