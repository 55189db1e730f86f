"""A census by the inertia of a Lyapunov matrix (SPEC 7.3)."""

from collections.abc import Iterator

import attrs

from certify.core.basis import Sections
from certify.core.census import Census, CensusTask, Confinement, Method, in_front
from certify.core.errors import NotCertifiedError
from certify.core.problem import Problem
from certify.core.regions import Unbounded


@attrs.frozen
class Lyapunov(Method):
    operator: Problem
    sections: Sections

    name = "lyapunov"

    def confine(self, region: Unbounded) -> Confinement:
        return in_front(self, self.operator.order, region)

    def prove(self, task: CensusTask) -> Iterator[Census]:
        # Loaded late, since SciPy is slow to import.
        from certify.band.lyapunov import GAPS, choose_level, lyapunov_method

        operator = self.operator
        seeds = operator.seeds_past(task.last, GAPS)
        level = choose_level(operator, seeds, task.last)
        if level is None:
            raise NotCertifiedError("no later eigenvalue could be located")
        method = lyapunov_method(operator, self.sections, seeds, level)
        earlier = [seed for seed in seeds if operator.order.key(seed.value) < level]
        yield Census(task.prove_missing(earlier), [], method)
