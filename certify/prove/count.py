"""Prove how many eigenvalues a rectangle or a disc holds, and enclose each of them (SPEC 7.6)."""

from collections.abc import Sequence
from functools import partial

from gmpy2 import mpq

from certify.core.cost import Cost
from certify.core.errors import InputError, NotCertifiedError, TooLargeError
from certify.core.estimates import Seed
from certify.core.log import log_step
from certify.core.numbers import Json, shown, text
from certify.core.options import option
from certify.core.problem import Problem
from certify.core.regions import Disc, Shape
from certify.core.runners import Runner
from certify.prove.census.determinant import DETERMINANT
from certify.prove.census.members import Member, census_json, prove, vicinity
from certify.prove.census.method import Census, CensusTask, Extent, Method
from certify.prove.census.methods import census_cost, methods_for
from certify.prove.checking import certificate_of, first_accepted
from certify.prove.forecast import claims_cost, foresee
from certify.prove.ledger import expect
from certify.prove.request import Request
from certify.results.certificate import Certificate


def certify_count(request: Request, region: Shape, method: str | None, runner: Runner) -> Certificate:
    operator = request.operator
    limit = None if operator.dimension else operator.order.accumulation_point
    if limit is not None and not region.misses(Disc(limit, mpq(0))):
        raise InputError(
            f"the region holds {shown(complex(limit))}, where the eigenvalues of a compact operator accumulate"
        )
    methods = _chosen_methods(operator, method)
    remedy = f"Choose a smaller region, or fewer {option('digits')}."
    # This method needs no estimates for its price, and they would be slow to fail.
    if is_priced := methods == [DETERMINANT]:
        foresee(partial(_determinant_cost, request, region), remedy, runner)
    seeds = operator.seeds_in(region)
    expect(operator, (seed for seed in seeds if not region.misses(vicinity(seed))))
    inside = [seed for seed in seeds if not region.misses(vicinity(seed))]
    foresee(
        lambda: claims_cost(request, inside).then(
            census_cost(request, [] if is_priced else methods, Extent(inside, region))
        ),
        remedy,
        runner,
    )
    task = CensusTask(request, _members_in(request, region, inside, runner), runner)
    claims = [member.claim for member in task.shown]
    problems = []
    for each in methods:
        log_step("counting by the method %s", each.name)
        try:
            censuses = each.in_region(task, region, seeds)
            return first_accepted(
                operator, ([*claims, _claim(region, task.shown, census)] for census in censuses)
            )
        except NotCertifiedError as error:
            problems.append(f"no count by the method {each.name}: {error}")
    problems.append("A smaller region, with its boundary further from the eigenvalues, may succeed.")
    raise NotCertifiedError("\n".join(problems), certificate_of(operator, claims) if claims else None)


def _determinant_cost(request: Request, region: Shape) -> Cost:
    try:
        return DETERMINANT.cost(request, Extent([], region))
    except TooLargeError:
        raise
    except NotCertifiedError:  # the search names any other cause better
        return Cost()


def _chosen_methods(operator: Problem, name: str | None) -> list[Method]:
    offered = methods_for(operator)
    if not offered:
        raise InputError("no method can count the eigenvalues of this operator")
    if not (chosen := [method for method in offered if name in (None, method.name)]):
        raise InputError(
            f"the methods for this operator are {' and '.join(method.name for method in offered)}"
        )
    return chosen


def _members_in(request: Request, region: Shape, seeds: Sequence[Seed], runner: Runner) -> list[Member]:
    found = prove(request, seeds, runner)
    members = [member for member in found if not region.misses(member.disc)]
    for disc in (member.disc for member in members):
        if not region.holds(disc):
            raise NotCertifiedError(
                f"the eigenvalue near {complex(disc.centre):g} is within {text(disc.radius)} of the "
                f"boundary, and may lie on it: move the boundary, or raise {option('digits')}"
            )
    return members


def _claim(region: Shape, members: Sequence[Member], census: Census) -> Json:
    return {
        "rule": "count",
        "region": {"shape": region.shape, **region.to_json()},
        "count": sum(member.seed.multiplicity for member in members),
        "census": census_json(len(members), census.hidden, census.method),
    }
