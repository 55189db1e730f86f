"""A census by a cover of discs that are free of spectrum (SPEC 7.2)."""

from collections.abc import Iterator, Sequence

from certify.band.cover import cover_method
from certify.core.abilities import require_basis, with_basis
from certify.core.cost import Cost
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.problem import Problem
from certify.core.regions import Shape
from certify.prove.census.members import vicinity
from certify.prove.census.method import Census, CensusTask, Extent, Method
from certify.prove.request import Request

LARGEST_CONDITION_BITS = 40  # the cells near an eigenvalue are smaller than its spacing by as much


def _serves(problem: Problem) -> bool:
    return with_basis(problem) is not None


def _in_region(task: CensusTask, region: Shape, seeds: Sequence[Seed]) -> Iterator[Census]:
    hidden = task.prove_missing([seed for seed in seeds if not region.box.misses(vicinity(seed))])
    witnesses = [member.witness for member in (*task.shown, *hidden)]
    operator = require_basis(task.request.operator)
    yield Census(hidden, [], cover_method(operator, region.box, witnesses, task.runner))


def _cost(request: Request, extent: Extent) -> Cost:
    if (bits := max((seed.condition_bits for seed in extent.seeds), default=0)) > LARGEST_CONDITION_BITS:
        raise NotCertifiedError(f"a cover cannot fill the plane round a condition number of 2^{bits:.0f}")
    return Cost()


COVER = Method("cover", _serves, _in_region, cost=_cost)
