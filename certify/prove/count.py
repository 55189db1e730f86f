"""Prove how many eigenvalues a rectangle or a disc holds, and enclose each of them (SPEC 7.6)."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import attrs
from gmpy2 import mpq

from certify.core.census import (
    Census,
    CensusTask,
    Confinement,
    Extent,
    Member,
    Method,
    NoBoundError,
    vicinity,
)
from certify.core.cost import Cost
from certify.core.engine import JointEngine
from certify.core.errors import InputError, NotCertifiedError, TooLargeError
from certify.core.log import log_step
from certify.core.numbers import Json, round_up, shown, text
from certify.core.options import option, with_values
from certify.core.problem import Problem
from certify.core.progress import show_estimates
from certify.core.regions import Disc, Rectangle, Region, Unbounded
from certify.core.routes import NoRouteError, by_best_route
from certify.core.runners import Runner
from certify.core.search import SPARE
from certify.prove.checking import certificate_of, first_accepted, objection
from certify.prove.forecast import claims_cost, foresee
from certify.prove.ledger import expect
from certify.prove.members import census_cost, extent_of, prove, prove_missing
from certify.prove.request import Request
from certify.results.certificate import Certificate

OFFERED_REACH = mpq(10)


def certify_count(request: Request, region: Region, method: str | None, runner: Runner) -> Certificate:
    operator = request.operator
    limit = None if operator.dimension else operator.order.accumulation_point
    if limit is not None and not region.misses(Disc(limit, mpq(0))):
        raise InputError(
            f"the region holds {shown(complex(limit))}, where the eigenvalues of a compact operator accumulate: "
            "choose one that leaves that point out"
        )
    methods = _chosen_methods(operator, method)
    methods[0].require_clear(region)
    if not isinstance(region, Unbounded):
        return _count(request, region, [Confinement(method, region) for method in methods], runner)
    return _count(request, region, _confinements(operator, methods, region), runner)


def _confinements(operator: Problem, methods: Sequence[Method], region: Unbounded) -> list[Confinement]:
    """Those of all the methods that confine the region as the first does."""
    found, refusals = [], []
    for method in methods:
        try:
            found.append(method.confine(region))
        except NoBoundError as refusal:
            refusals.append(refusal)
    if found:
        return [each for each in found if each[1:] == found[0][1:]]
    sides = list(map(text, attrs.astuple(_bounded_part(operator, methods[0], region))))
    raise NotCertifiedError(
        f"{refusals[0]}.\nA bounded region needs no such bound: try {with_values('rectangle', sides)}"
    )


def _bounded_part(operator: Problem, method: Method, region: Unbounded) -> Rectangle:
    """It reaches past the nearest eigenvalue. It leaves the region only to clear one that lies on a finite side."""
    reach = OFFERED_REACH
    with suppress(InputError, NotCertifiedError):
        base = complex(region.part_within(mpq(0)).centre)
        seed = operator.seed_near(base)
        distance = abs(complex(seed.value) - base)
        reach = round_up(distance + (seed.separation / 2 if seed.separation < math.inf else 1), 1)
        if region.misses(vicinity(seed)):  # then others are seldom near a side, and a search may be long
            return region.part_within(reach)
        parts = [region.part_within(reach * (1 + mpq(k, 20))) for k in range(5)]
        discs = list(map(vicinity, operator.seeds_in(parts[-1])))
        for box in (*parts, *(parts[0].widened(reach * k / 100) for k in range(1, 20))):
            if all(box.holds(disc) or box.misses(disc) for disc in discs):
                method.require_clear(box)
                return box
    return region.part_within(reach)


def _count(request: Request, region: Region, ways: Sequence[Confinement], runner: Runner) -> Certificate:
    operator, methods, (_, shape, seeds) = request.operator, [way.method for way in ways], ways[0]
    last = operator.order.last_key(shape or region)
    remedy = f"Choose a smaller region, or fewer {option('digits')}."
    if shape:
        operator.require_discrete(shape)
    # Then the estimates are not needed for the price, and they would be slow to fail.
    if is_priced := shape is not None and all(method.is_priced_by_region for method in methods):
        foresee(partial(_region_cost, methods[0], extent_of(request, [], shape)), remedy, runner)
    seeds = seeds or (operator.seeds_in(shape) if shape else operator.seeds_past(last, SPARE))
    inside = [seed for seed in seeds if not region.misses(vicinity(seed))]
    expect(operator, inside)
    unpriced, extent = [] if is_priced else methods, extent_of(request, inside, shape)
    show_estimates(complex(seed.value) for seed in inside)
    foresee(lambda: claims_cost(request, inside).then(census_cost(unpriced, extent)), remedy, runner)
    check = partial(objection, operator)

    def counted(members: Sequence[Member], method: Method) -> Certificate:
        log_step("counting by the method %s", method.name)
        claims, missing = [m.claim for m in members], partial(prove_missing, request, members, runner)
        task = CensusTask(members, shape, last, region.misses, missing, runner, check, seeds, region, True)
        return first_accepted(operator, ([*claims, _claim(region, members, c)] for c in method.prove(task)))

    def jointly(engine: JointEngine) -> Certificate:
        engine.cost(len(inside))  # it raises unless it pays
        witnesses, method = engine.prove(inside, request.digits)
        members = [Member(seed, witness) for seed, witness in zip(inside, witnesses, strict=True) if witness]
        members += prove(request, [s for s, w in zip(inside, witnesses, strict=True) if not w], runner)
        return counted(_members_in(region, members), method)

    with suppress(NoRouteError):
        return by_best_route(request.joint_engines if any(m.is_whole for m in methods) else (), jointly)
    members = _members_in(region, prove(request, inside, runner))
    claims = [member.claim for member in members]
    try:
        return by_best_route(methods, partial(counted, members))
    except NoRouteError as error:
        problems = [f"no count by the method {name}: {reason}" for name, reason in error.reasons.items()]
    problems.append("A smaller region, with its boundary further from the eigenvalues, may succeed.")
    raise NotCertifiedError("\n".join(problems), certificate_of(operator, claims) if claims else None)


def _region_cost(method: Method, extent: Extent) -> Cost:
    try:
        return method.cost(extent)
    except TooLargeError:
        raise
    except NotCertifiedError:  # the search names any other cause better
        return Cost()


def _chosen_methods(operator: Problem, name: str | None) -> list[Method]:
    offered = [method for method in operator.methods if method.proves_counts]
    if not offered:
        raise InputError("no method can count the eigenvalues of this operator")
    if not (chosen := [method for method in offered if name in (None, method.name)]):
        raise InputError(
            f"the methods for this operator are {' and '.join(method.name for method in offered)}"
        )
    return chosen


def _members_in(region: Region, found: Sequence[Member]) -> list[Member]:
    members = [member for member in found if not region.misses(member.disc)]
    for disc in (member.disc for member in members):
        if not region.holds(disc):
            raise NotCertifiedError(
                f"the eigenvalue near {shown(complex(disc.centre))} is within {text(disc.radius)} of the "
                f"boundary, and may lie on it: move the boundary, or raise {option('digits')}"
            )
    return members


def _claim(region: Region, members: Sequence[Member], census: Census) -> Json:
    return {
        "rule": "count",
        "region": {"shape": region.shape, **region.to_json()},
        "count": sum(member.seed.multiplicity for member in members),
        "census": census.to_json(len(members)),
    }
