"""Refuse a request that cannot fit before any proof starts, and announce one that will be long."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from certify.core.cost import Cost, announce, require_affordable
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.log import log_step
from certify.core.routes import NoRouteError, by_best_route
from certify.core.runners import Runner
from certify.prove.request import Request

SAMPLES = 3  # of the estimates; the cost of the others lies between theirs
# A request within these is modest, and is priced by one eigenvalue at most.
FEW_SEEDS, FEW_DIGITS, LOW_INDEX, LOW_CONDITION_BITS, SMALL_MATRIX = 30, 60, 120, 500, 150


def claims_cost(request: Request, seeds: Sequence[Seed], count: int | None = None) -> Cost:
    """Of proving `count` eigenvalues like these. It raises only if no engine can prove the first of them."""
    count = count or len(seeds)
    is_modest = (
        count <= FEW_SEEDS
        and request.digits <= FEW_DIGITS
        and all(seed.index <= LOW_INDEX and seed.condition_bits <= LOW_CONDITION_BITS for seed in seeds)
    )
    if not seeds or (is_modest and _is_always_quick(request, count)):
        return Cost()
    with suppress(NoRouteError):
        return by_best_route(request.joint_engines, lambda engine: engine.cost(count))
    places = [0] if is_modest else sorted({(len(seeds) - 1) * k // (SAMPLES - 1) for k in range(SAMPLES)})
    try:
        return _total(request, [seeds[place] for place in places], count)
    except NotCertifiedError:
        if is_modest:  # the attempt itself will say more exactly what is wrong
            return Cost()
        raise


def _is_always_quick(request: Request, count: int) -> bool:
    """Pricing is then not worth its time. An engine that has a fallback keeps to a budget of its own."""
    if (linear := request.operator.linear) is not None:
        return linear.size <= SMALL_MATRIX
    return len(request.engines) > 1 or (request.engines[0].name == "determinant" and count < SAMPLES)


def _total(request: Request, sample: Sequence[Seed], count: int) -> Cost:
    costs = [_cost(request, sample[0])]
    for seed in sample[1:]:
        try:
            costs.append(_cost(request, seed))
        except NotCertifiedError:  # its own attempt will say why, and the others are still worth proving
            costs.append(costs[-1])
    total = Cost()
    for cost in costs:
        total = total.then(cost, count / len(costs))
    return total


def _cost(request: Request, seed: Seed) -> Cost:
    return by_best_route(request.engines, lambda engine: engine.cost(request.operator, seed, request.digits))


def foresee(price: Callable[[], Cost], remedy: str, runner: Runner) -> None:
    """`remedy` says what the user can do instead."""
    try:
        cost = require_affordable(price(), runner.width)
    except NotCertifiedError as error:
        raise NotCertifiedError(f"the request cannot be met: {error}.\n{remedy}") from None
    if cost.seconds:
        log_step("the proof should take about %.2g s and %.2g MB", cost.seconds, cost.memory / 1e6)
    if runner.progress:
        announce(cost)
