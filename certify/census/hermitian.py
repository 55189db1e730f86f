"""A census of a self-adjoint operator by one gap (SPEC 7.9)."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import cast

import attrs
from gmpy2 import mpq

from certify.band.banded import BandedOperator
from certify.core.census import Census, CensusTask, Confinement, Extent, Method, in_front
from certify.core.cost import Cost
from certify.core.errors import NotCertifiedError
from certify.core.numbers import Gaussian, Rational, Real, log2, text
from certify.core.regions import Unbounded

SPACINGS = 3  # the count ends in the widest of so many after the last eigenvalue
LARGEST_COUNT = 250  # past it the spacing is too small a share of the bound
QUALITY_FACTORS = (2, 8)


@attrs.frozen
class Hermitian(Method):
    operator: BandedOperator
    floor: Rational  # about the least value of its potential

    name = "hermitian"

    def cost(self, extent: Extent) -> Cost:
        """Each earlier eigenvalue needs a hidden claim."""
        count = max((seed.indices[-1] for seed in extent.seeds), default=0)
        if count > LARGEST_COUNT:
            raise NotCertifiedError(f"one gap counts at most {LARGEST_COUNT} eigenvalues")
        return extent.hidden_cost(extent.seeds[-1:], count)

    def confine(self, region: Unbounded) -> Confinement:
        return in_front(self, self.operator.order, region)

    def prove(self, task: CensusTask) -> Iterator[Census]:
        # The end of the last claim is taken exactly, since a double may not part the eigenvalues of a deep well.
        last = mpq(task.last) if task.counted else max(m.disc.centre.re + m.disc.radius for m in task.shown)
        seeds = self.operator.seeds_past(cast(Real, last), SPACINGS)
        values = [mpq(seed.value.real) for seed in seeds]
        ends = [max(last, self.floor), *(v for v in values if v > last)]
        if len(ends) < 2:
            raise NotCertifiedError("the eigenvalues after the last one could not be located")
        low, high = max(pairwise(ends[: SPACINGS + 1]), key=lambda pair: pair[1] - pair[0])
        unit = (high - low) / 8
        level, point = (_near(x, unit) for x in (low + unit, (self.floor + low) / 2))
        s = level - point + _near(unit, unit)
        counted = [seed for seed, value in zip(seeds, values, strict=True) if value < level]
        hidden, below = task.prove_missing(counted), sum(seed.multiplicity for seed in counted)
        for factor in QUALITY_FACTORS:
            quality = factor * max(1.0, float(s / (high - low)))
            if gap := self.operator.gap(Gaussian(point), s, below, quality):
                method = {"name": self.name, "point": text(point), "level": text(level), "gap": gap}
                yield Census(hidden, [], method)
                return
        raise NotCertifiedError(
            f"more eigenvalues may lie below {float(level):g} than the {below} that were located"
        )


def _near(number: Rational, unit: Rational) -> Rational:
    """A short number that differs by a small part of the unit."""
    step = mpq(2) ** math.floor(log2(unit) - 4)
    return number // step * step
