"""A census by a cover of discs that are free of spectrum (SPEC 7.2)."""

from collections.abc import Iterator

import attrs

from certify.core.abilities import HasBasis
from certify.core.census import Census, CensusTask, Extent, Method, vicinity
from certify.core.cost import Cost
from certify.core.errors import NotCertifiedError

LARGEST_CONDITION_BITS = 40  # the cells near an eigenvalue are smaller than its spacing by as much


@attrs.frozen
class Cover(Method):
    operator: HasBasis

    name = "cover"
    proves_indices = False

    def cost(self, extent: Extent) -> Cost:
        if (bits := max((seed.condition_bits for seed in extent.seeds), default=0)) > LARGEST_CONDITION_BITS:
            raise NotCertifiedError(f"a cover cannot fill the plane round a condition number of 2^{bits:.0f}")
        return Cost()

    def prove(self, task: CensusTask) -> Iterator[Census]:
        from certify.band.cover import cover_method

        if task.region is None:
            raise NotCertifiedError("a cover needs a bounded region")
        box = task.region.box
        hidden = task.prove_missing([seed for seed in task.seeds if not box.misses(vicinity(seed))])
        witnesses = [member.witness for member in (*task.shown, *hidden)]
        yield Census(hidden, [], cover_method(self.operator, box, witnesses, task.runner))
