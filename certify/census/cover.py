"""A census by a cover of discs that are free of spectrum (SPEC 7.2)."""

from collections.abc import Iterator, Sequence

import attrs

from certify.core.abilities import require_basis
from certify.core.census import Census, CensusTask, Confinement, Extent, Method, NoBoundError, vicinity
from certify.core.cost import Cost, announce
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.numbers import decimal_exponent, round_to
from certify.core.order import half_plane
from certify.core.problem import Problem
from certify.core.regions import Shape, Unbounded

LARGEST_CONDITION_BITS = 40  # the cells near an eigenvalue are smaller than its spacing by as much


@attrs.frozen
class Cover(Method):
    operator: Problem
    proves_indices: bool = False  # only for a bounded operator, in an order by a real or an imaginary part

    name = "cover"
    needs_wide_discs = True

    def cost(self, extent: Extent) -> Cost:
        if (bits := max((seed.condition_bits for seed in extent.seeds), default=0)) > LARGEST_CONDITION_BITS:
            raise NotCertifiedError(f"a cover cannot fill the plane round a condition number of 2^{bits:.0f}")
        return Cost()

    def confine(self, region: Unbounded) -> Confinement:
        if self.operator.linear and self.operator.linear.b:
            raise NoBoundError("no norm bounds the eigenvalues of a pencil")
        return Confinement(self, region.within(self.operator.norm_bound()))

    def prove(self, task: CensusTask) -> Iterator[Census]:
        from certify.band.cover import cover_cost, cover_method

        region, seeds = (task.region, task.seeds) if task.region else self._front(task.last)
        hidden = task.prove_missing([seed for seed in seeds if not region.misses(vicinity(seed))])
        witnesses = [member.witness for member in (*task.shown, *hidden)]
        operator = require_basis(self.operator)
        cost = cover_cost(operator, region, witnesses)
        if task.runner.progress:
            announce(cost)
        method = cover_method(operator, region, witnesses, task.runner)
        yield Census(hidden, [], method if isinstance(task.counted, Shape) else method | {"name": "norm"})

    def _front(self, last: float) -> tuple[Shape, Sequence[Seed]]:
        """The part within the norm of a half-plane that ends halfway to the next eigenvalue."""
        order, seeds = self.operator.order, self.operator.seeds_past(last, 1)
        gap = min((key - last for seed in seeds if (key := float(order.key(seed.value))) > last), default=1)
        level = round_to(last + gap / 2, 2 - decimal_exponent(gap)).re
        return half_plane(order, level).within(self.operator.norm_bound()), seeds
