"""A census by a cover of discs that are free of spectrum (SPEC 7.2)."""

from collections.abc import Iterator

import attrs

from certify.core.abilities import require_basis
from certify.core.census import Census, CensusTask, Confinement, Extent, Method, NoBoundError, vicinity
from certify.core.cost import Cost
from certify.core.errors import NotCertifiedError
from certify.core.problem import Problem
from certify.core.regions import Unbounded

LARGEST_CONDITION_BITS = 40  # the cells near an eigenvalue are smaller than its spacing by as much


@attrs.frozen
class Cover(Method):
    operator: Problem

    name = "cover"
    proves_indices = False

    def cost(self, extent: Extent) -> Cost:
        if (bits := max((seed.condition_bits for seed in extent.seeds), default=0)) > LARGEST_CONDITION_BITS:
            raise NotCertifiedError(f"a cover cannot fill the plane round a condition number of 2^{bits:.0f}")
        return Cost()

    def confine(self, region: Unbounded) -> Confinement:
        if self.operator.linear and self.operator.linear.b:
            raise NoBoundError("no norm bounds the eigenvalues of a pencil")
        return Confinement(self, region.within(self.operator.norm_bound()))

    def prove(self, task: CensusTask) -> Iterator[Census]:
        from certify.band.cover import cover_method

        if task.region is None:
            raise NotCertifiedError("a cover needs a bounded region")
        box = task.region.box
        hidden = task.prove_missing([seed for seed in task.seeds if not box.misses(vicinity(seed))])
        witnesses = [member.witness for member in (*task.shown, *hidden)]
        method = cover_method(require_basis(self.operator), box, witnesses, task.runner)
        yield Census(hidden, [], method | {"name": "norm"} if isinstance(task.counted, Unbounded) else method)
