"""Estimates of a large matrix, of which doubles may get only some right. Those at the edge often suffice."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import attrs
import numpy as np

from certify.core.census import vicinity
from certify.core.estimates import Seed, group_estimates
from certify.core.linear import Balanced
from certify.core.numbers import Number, Real
from certify.core.order import Order
from certify.core.regions import Shape
from certify.families.matrix.estimates import judged_estimates, perturbed_eigenvalues

LARGEST_SKIN_BITS = 2000  # a larger range of scales comes from a triangular part, and says nothing of κ


class Survey(NamedTuple):
    """Each method gives no seeds if one that matters is in doubt."""

    order: Order
    seeds: Sequence[Seed] = ()
    doubtful: Sequence[Seed] = ()

    def first(self, count: int) -> list[Seed]:
        end = self.doubtful[0].index if self.doubtful else math.inf
        return [seed for seed in self.seeds if seed.index < end] if count < end else []

    def past(self, key: Real) -> list[Seed]:
        return self._unless(lambda seed: self.order.key(seed.value) <= key)

    def within(self, region: Shape) -> list[Seed]:
        return self._unless(lambda seed: not region.misses(vicinity(seed)))

    def near(self, z: Number) -> Seed | None:
        nearest = min(self.seeds, key=lambda seed: abs(seed.value - z), default=None)
        return None if nearest in self.doubtful else nearest

    def _unless(self, matters: Callable[[Seed], bool]) -> list[Seed]:
        return [] if any(map(matters, self.doubtful)) else list(self.seeds)


def survey_of(balanced: Balanced, order: Order) -> Survey:
    judged, is_trusted = judged_estimates(*perturbed_eigenvalues(balanced.a.toarray()))
    # With its true error, a doubtful value would swallow its neighbours.
    estimates = [(z, error if trusted else 0) for (z, error), trusted in zip(judged, is_trusted, strict=True)]
    wrong = {z for (z, _), trusted in zip(judged, is_trusted, strict=True) if not trusted}
    skin = float(np.ptp(balanced.logarithms or 0)) / math.log(2)
    bits = skin if skin < LARGEST_SKIN_BITS else 0
    seeds = [attrs.evolve(seed, condition_bits=bits) for seed in group_estimates(estimates, order)]
    return Survey(order, seeds, [seed for seed in seeds if seed.value in wrong])
