"""A census by the zeros of the determinant of a boundary-value problem (SPEC 8.10)."""

from collections.abc import Callable, Iterator, Sequence

from certify.core.abilities import has_determinant, has_positive_spectrum
from certify.core.cost import Cost
from certify.core.estimates import Seed
from certify.core.numbers import Json, dyadic, round_up
from certify.core.order import MODULUS
from certify.core.problem import Problem
from certify.core.regions import Disc, Shape, approx_circumcircle
from certify.prove.census.members import claimed
from certify.prove.census.method import Census, CensusTask, Extent, Method
from certify.prove.request import Request

OVERSHOOT = 1.1  # the disc is widened to keep clear of the eigenvalues, so estimates must reach past it


def _in_region(task: CensusTask, region: Shape, seeds: Sequence[Seed]) -> Iterator[Census]:
    return _in_disc(task, *approx_circumcircle(region), None, region.misses)


def _up_to(task: CensusTask, last: float, fits: Callable[[Disc], bool]) -> Iterator[Census]:
    return _in_disc(task, *_front(task.request.operator, last), fits)


def _front(operator: Problem, last: float) -> tuple[complex, float, Json]:
    from certify.determinant.ability import require_determinant
    from certify.determinant.counting import front_disc

    order = MODULUS if has_positive_spectrum(operator) else operator.order
    return front_disc(require_determinant(operator).path, order, last)


def _in_disc(
    task: CensusTask, centre: complex, radius: float, level: Json | None, fits: Callable[[Disc], bool]
) -> Iterator[Census]:
    from certify.determinant.ability import require_determinant
    from certify.determinant.counting import counting_methods
    from certify.determinant.layout import lay_out

    operator = task.request.operator
    seeds = operator.seeds_in(Disc(dyadic(centre, radius / 1024), round_up(OVERSHOOT * radius)))
    layout = lay_out(seeds, centre, radius, lambda seed: claimed(seed, task.shown) > 0, fits, OVERSHOOT)
    hidden = task.prove_missing(layout.unplaced)
    parts = [(part.disc, part.multiplicity) for part in layout.parts]
    for method in counting_methods(require_determinant(operator), layout, level):
        yield Census(hidden, parts, method)


def _cost(request: Request, extent: Extent) -> Cost:
    from certify.determinant.ability import require_determinant
    from certify.determinant.cost import count_cost

    operator, path = request.operator, require_determinant(request.operator).path
    if extent.region is None:
        centre, radius, _ = _front(operator, extent.last_key(operator))
    else:
        centre, radius = approx_circumcircle(extent.region)
    return count_cost(path, Disc(dyadic(centre, radius / 1024), round_up(radius)))


DETERMINANT = Method("determinant", has_determinant, _in_region, _up_to, _cost)
