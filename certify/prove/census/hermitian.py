"""A census of a self-adjoint operator by one gap (SPEC 7.9)."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import cast

import attrs
from gmpy2 import mpq

from certify.core.abilities import require_basis, self_adjoint_floor
from certify.core.cost import Cost
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.numbers import Gaussian, Rational, Real, log2, text
from certify.core.problem import Problem
from certify.core.regions import Disc, Shape
from certify.prove.census.members import HIDDEN_DIGITS
from certify.prove.census.method import Census, CensusTask, Extent, Method
from certify.prove.forecast import claims_cost
from certify.prove.request import Request

SPARE_SEEDS = 3  # the count ends in the widest of the spacings between these
LARGEST_COUNT = 250  # past it the spacing is too small a share of the bound
QUALITY_FACTORS = (2, 8)


def _serves(problem: Problem) -> bool:
    return self_adjoint_floor(problem) is not None


def _in_region(task: CensusTask, region: Shape, seeds: Sequence[Seed]) -> Iterator[Census]:
    return _below(task, mpq(task.request.operator.order.last_key(region)))


def _up_to(task: CensusTask, last: float, fits: Callable[[Disc], bool]) -> Iterator[Census]:
    """The level is taken exactly, since a double may not part the eigenvalues of a deep well."""
    return _below(task, max(member.disc.centre.re + member.disc.radius for member in task.shown))


def _below(task: CensusTask, last: Rational) -> Iterator[Census]:
    operator = task.request.operator
    floor, seeds = self_adjoint_floor(operator), operator.seeds_past(cast(Real, last), SPARE_SEEDS)
    values = [mpq(seed.value.real) for seed in seeds]
    ends = [max([last, *([] if floor is None else [floor])]), *(v for v in values if v > last)]
    if floor is None or len(ends) < 2:
        raise NotCertifiedError("the eigenvalues after the last one could not be located")
    low, high = max(pairwise(ends[: SPARE_SEEDS + 1]), key=lambda pair: pair[1] - pair[0])
    unit = (high - low) / 8
    level, point = (_near(x, unit) for x in (low + unit, (floor + low) / 2))
    s = level - point + _near(unit, unit)
    counted = [seed for seed, value in zip(seeds, values, strict=True) if value < level]
    hidden, below = task.prove_missing(counted), sum(seed.multiplicity for seed in counted)
    for factor in QUALITY_FACTORS:
        quality = factor * max(1.0, float(s / (high - low)))
        if gap := require_basis(operator).gap(Gaussian(point), s, below, quality):
            yield Census(
                hidden, [], {"name": "hermitian", "point": text(point), "level": text(level), "gap": gap}
            )
            return
    raise NotCertifiedError(
        f"more eigenvalues may lie below {float(level):g} than the {below} that were located"
    )


def _cost(request: Request, extent: Extent) -> Cost:
    """Each earlier eigenvalue needs a hidden claim."""
    count = max((seed.indices[-1] for seed in extent.seeds), default=0)
    if count > LARGEST_COUNT:
        raise NotCertifiedError(f"one gap counts at most {LARGEST_COUNT} eigenvalues")
    return claims_cost(attrs.evolve(request, digits=HIDDEN_DIGITS), extent.seeds[-1:], count)


def _near(number: Rational, unit: Rational) -> Rational:
    """A short number that differs by a small part of the unit."""
    step = mpq(2) ** math.floor(log2(unit) - 4)
    return number // step * step


HERMITIAN = Method("hermitian", _serves, _in_region, _up_to, _cost)
