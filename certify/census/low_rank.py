"""A census of a matrix or a pencil by a Lyapunov matrix of low rank, which locates no later eigenvalue (SPEC 10.6)."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import attrs

from certify.core.census import Census, CensusTask, Confinement, Method, NoBoundError
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed, total
from certify.core.linear import Balanced
from certify.core.numbers import decimal_exponent, round_to
from certify.core.order import BY_PARTS, ORDERS, Order
from certify.core.problem import Problem
from certify.core.regions import Region, Unbounded

LARGEST_UNSHOWN = 200  # eigenvalues before a region; a cover of the region is quicker than so many claims
GAPS = 5  # the level goes in the first wide gap among so many
LEVEL_SHARE = 0.2537  # of that gap; a round level might equal an entry, and so make a pivot 0


@attrs.frozen
class LowRank(Method):
    operator: Problem
    balanced: Callable[[], Balanced]

    name = "lyapunov"

    def confine(self, region: Unbounded) -> Confinement:
        if all(math.isinf(order.last_key(region)) for order in BY_PARTS):
            raise NoBoundError("a Lyapunov matrix counts a half-plane, and not the whole plane")
        self._require_finite_eigenvalues()
        return Confinement(self, region.within(self.operator.norm_bound()))

    def prove(self, task: CensusTask) -> Iterator[Census]:
        from certify.band.low_rank import Front, low_rank_method  # loaded late, since SciPy is slow to import

        self._require_finite_eigenvalues()
        order, last, seeds = self.operator.order, task.last, task.seeds
        if task.counted is None:
            seeds = self.operator.seeds_past(last, GAPS)
        else:
            order = _shortest_way(task.counted, seeds)
            last = order.last_key(task.counted)
        keys = sorted(float(order.key(seed.value)) for seed in seeds)
        key = _level(keys, last, order)
        level = round_to(key, 4 - decimal_exponent(min(abs(other - key) for other in (*keys, last)))).re
        earlier = [seed for seed in seeds if order.key(seed.value) < level]
        if task.counted and len(earlier) > len(task.shown) + LARGEST_UNSHOWN:
            raise NotCertifiedError(f"more than {LARGEST_UNSHOWN} eigenvalues come before the region")
        method = low_rank_method(self.balanced(), seeds, Front(order, level))
        yield Census(task.prove_missing(earlier), [], method)

    def _require_finite_eigenvalues(self) -> None:
        if self.operator.linear and self.operator.dimension != self.operator.linear.size:
            raise NoBoundError(
                "the pencil has infinite eigenvalues, so no Lyapunov matrix bounds the finite ones"
            )


def _shortest_way(region: Region, seeds: Sequence[Seed]) -> Order:
    """The order in which the fewest eigenvalues come before the end of the region."""
    lasts = {order: order.last_key(region) for order in ORDERS.values()}
    return min(
        (
            order
            for order, last in lasts.items()
            if last < (math.inf if order.accumulation_point is None else 0)
        ),
        key=lambda order: total([seed for seed in seeds if order.key(seed.value) <= lasts[order]]),
    )


def _level(keys: Sequence[float], last: float, order: Order) -> float:
    """A key past `last`, early in a wide gap. The further the later eigenvalues are, the lower is the rank."""
    start = max((key for key in keys if key <= last), default=last)
    ends = [start, *(key for key in keys if key > last)][: GAPS + 1]
    if len(ends) <= GAPS:  # so the level can go past all of them
        is_falling_modulus = order.accumulation_point is not None
        ends.append(0 if is_falling_modulus else max(ends[-1], last) + (max(map(abs, (last, *keys))) or 1))
    gaps = [(max(low, last), high) for low, high in pairwise(ends)]
    if not (widest := max(high - low for low, high in gaps)) > 0:
        raise NotCertifiedError(f"no gap parts the next eigenvalues by {order}")
    low, high = next((low, high) for low, high in gaps if high - low >= widest / 4)
    return low + LEVEL_SHARE * (high - low)
