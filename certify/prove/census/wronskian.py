"""A census by the zeros of the Wronskian of a polynomial potential (SPEC 7.4 and 7.5)."""

from collections.abc import Callable, Iterator, Sequence

from certify.core.abilities import wronskian_potential
from certify.core.cost import Cost
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.log import log_step
from certify.core.numbers import Json, dyadic, round_up
from certify.core.polynomial import PolynomialPotential
from certify.core.problem import Problem
from certify.core.regions import Disc, Shape, approx_circumcircle
from certify.determinant.layout import lay_out
from certify.determinant.rays import SPARES, wronskian_cost, wronskian_method
from certify.determinant.wedge import find_wedge
from certify.prove.census.members import claimed
from certify.prove.census.method import Census, CensusTask, Extent, Method
from certify.prove.request import Request

OVERSHOOT = 1.05  # the disc is widened to keep clear of the eigenvalues, so estimates must reach past it
SPARE_SEEDS = 3


def _serves(problem: Problem) -> bool:
    return wronskian_potential(problem) is not None


def _in_region(task: CensusTask, region: Shape, seeds: Sequence[Seed]) -> Iterator[Census]:
    return _in_disc(task, *approx_circumcircle(region), None, region.misses)


def _up_to(task: CensusTask, last: float, fits: Callable[[Disc], bool]) -> Iterator[Census]:
    wedge = find_wedge(_potential(task.request), last)
    return _in_disc(task, wedge.centre, wedge.radius, wedge.witness, fits)


def _in_disc(
    task: CensusTask, centre: complex, radius: float, wedge: Json | None, fits: Callable[[Disc], bool]
) -> Iterator[Census]:
    seeds = task.request.operator.seeds_past(centre.real + OVERSHOOT * radius, SPARE_SEEDS)
    layout = lay_out(seeds, centre, radius, lambda seed: claimed(seed, task.shown) > 0, fits)
    hidden = task.prove_missing(layout.unplaced)
    parts = [(part.disc, part.multiplicity) for part in layout.parts]
    for spare in SPARES:
        log_step("counting the Wronskian's zeros in %d parts, with a margin of e^%d", len(parts), spare)
        yield Census(hidden, parts, wronskian_method(_potential(task.request), layout, wedge, spare))


def _cost(request: Request, extent: Extent) -> Cost:
    potential = _potential(request)
    if extent.region is None:
        _, centre, radius = find_wedge(potential, extent.last_key(request.operator))
    else:
        centre, radius = approx_circumcircle(extent.region)
    return wronskian_cost(potential, Disc(dyadic(centre, radius / 1024), round_up(radius)), extent.size)


def _potential(request: Request) -> PolynomialPotential:
    if (potential := wronskian_potential(request.operator)) is None:
        raise NotCertifiedError("only a polynomial potential has a Wronskian")
    return potential


WRONSKIAN = Method("wronskian", _serves, _in_region, _up_to, _cost)
