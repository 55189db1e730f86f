"""A census by the inertia of a Lyapunov matrix (SPEC 7.3)."""

from collections.abc import Callable, Iterator, Sequence

from certify.core.abilities import require_basis, with_compact_section, with_real_part_section
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.problem import Problem
from certify.core.regions import Disc, Shape
from certify.prove.census.method import Census, CensusTask, Method


def _serves(problem: Problem) -> bool:
    return with_real_part_section(problem) is not None or with_compact_section(problem) is not None


def _in_region(task: CensusTask, region: Shape, seeds: Sequence[Seed]) -> Iterator[Census]:
    return _up_to(task, task.request.operator.order.last_key(region))


def _up_to(task: CensusTask, last: float, fits: Callable[[Disc], bool] | None = None) -> Iterator[Census]:
    # Loaded late, since SciPy is slow to import.
    from certify.band.lyapunov import GAPS, choose_level, lyapunov_method, whole_matrix

    operator = task.request.operator
    seeds = operator.seeds_past(last, GAPS)
    level = choose_level(operator, seeds, last)
    try:
        if level is None:
            raise NotCertifiedError("no later eigenvalue could be located")
        method = lyapunov_method(operator, seeds, level)
        earlier = [seed for seed in seeds if operator.order.key(seed.value) < level]
        yield Census(task.prove_missing(earlier), [], method)
    except NotCertifiedError:
        if operator.dimension is None:
            raise
    if operator.dimension is not None:
        whole = require_basis(operator).discretise(0, 0)
        yield Census(task.prove_missing(seeds), [], whole_matrix(whole.size, whole.magnitude, last))


LYAPUNOV = Method("lyapunov", _serves, _in_region, _up_to)
