"""The claims for the eigenvalues that a census must account for, and what a census will cost."""

from collections.abc import Sequence
from functools import partial

import attrs

from certify.core.census import Extent, Member, Method, claimed
from certify.core.cost import Cost
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.numbers import shown
from certify.core.regions import Shape
from certify.core.routes import by_best_route
from certify.core.runners import Runner
from certify.prove.forecast import claims_cost
from certify.prove.request import Request
from certify.prove.targets import Target
from certify.prove.witnesses import Outcome, checked_outcomes

HIDDEN_DIGITS = 8
FEW = 25  # a census of so few eigenvalues is not priced


def members_of(outcomes: Sequence[Outcome]) -> list[Member]:
    return [Member(outcome.target.seed, outcome.witness) for outcome in outcomes if outcome.witness]


def prove_missing(
    request: Request, have: Sequence[Member], runner: Runner, seeds: Sequence[Seed]
) -> list[Member]:
    """Claims for whatever these seeds hold that no member does."""
    missing = [seed for seed in seeds if claimed(seed, have) < seed.multiplicity]
    # A group must part just as it did for the members, so it keeps the digits of the request.
    quick = attrs.evolve(request, digits=min(request.digits, HIDDEN_DIGITS))
    found = prove(quick, [seed for seed in missing if seed.multiplicity == 1], runner)
    found += prove(request, [seed for seed in missing if seed.multiplicity > 1], runner)
    return [new for new in found if all(new.disc.misses(member.disc) for member in have)]


def prove(request: Request, seeds: Sequence[Seed], runner: Runner) -> list[Member]:
    targets = [Target(seed, tuple(seed.indices)) for seed in seeds]
    outcomes, _ = checked_outcomes(attrs.evolve(request, discs_only=True), targets, runner)
    for outcome in outcomes:
        if outcome.witness is None:
            value = complex(outcome.target.seed.value)
            raise NotCertifiedError(
                f"the eigenvalue near {shown(value)} must be counted too, but {outcome.problem}"
            )
    return members_of(outcomes)


def extent_of(request: Request, seeds: Sequence[Seed], region: Shape | None = None) -> Extent:
    hidden = attrs.evolve(request, digits=HIDDEN_DIGITS, discs_only=True)
    return Extent(seeds, region, partial(claims_cost, hidden))


def census_cost(methods: Sequence[Method], extent: Extent) -> Cost:
    if not methods or not extent.seeds or extent.size <= FEW:
        return Cost()
    return by_best_route(methods, lambda method: method.cost(extent))
