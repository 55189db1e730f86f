"""Ways to account for all eigenvalues in a domain. Each yields attempts, until the checker accepts one."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from certify.census.members import Member, prove_missing, seeds_past
from certify.census.regions import Disc
from certify.errors import NotCertifiedError
from certify.locate.seeds import order_key
from certify.numbers import Json
from certify.operators.matrix import Matrix
from certify.pipeline import Request
from certify.runners import Runner


class Survey(NamedTuple):
    hidden: list[Member]
    parts: list[tuple[Disc, int]]  # discs that the method counts by itself
    method: Json


def by_lyapunov(request: Request, last: float, have: Sequence[Member], runner: Runner) -> Iterator[Survey]:
    """All eigenvalues whose key is at most `last`."""
    from certify.census.lyapunov import GAPS, choose_level, lyapunov_method, whole_matrix

    operator = request.operator
    seeds = seeds_past(operator, last, GAPS)
    level = choose_level(operator, seeds, last)
    try:
        if level is None:
            raise NotCertifiedError("no later eigenvalue could be located")
        method = lyapunov_method(operator, seeds, level)
        earlier = [seed for seed in seeds if order_key(seed.value, operator.order) < level]
        yield Survey(prove_missing(request, earlier, have, runner), [], method)
    except NotCertifiedError:
        if not isinstance(operator, Matrix):
            raise
    if isinstance(operator, Matrix):
        method = whole_matrix(operator.size, operator.magnitude, last)
        yield Survey(prove_missing(request, seeds, have, runner), [], method)


def by_wronskian(
    request: Request,
    disc: tuple[complex, float],
    wedge: Json | None,
    have: Sequence[Member],
    fits: Callable[[Disc], bool],
    runner: Runner,
) -> Iterator[Survey]:
    """All eigenvalues in a disc."""
    from certify.census.wronskian import SPARES, lay_out, wronskian_method

    potential = request.operator.isospectral_potential()
    if potential is None:
        raise NotCertifiedError("only a polynomial potential has a Wronskian")
    layout = lay_out(request.operator, *disc, have, fits)
    hidden = prove_missing(request, layout.unplaced, have, runner)
    for spare in SPARES:
        method = wronskian_method(potential, layout, wedge, spare)
        yield Survey(hidden, [(part.disc, part.multiplicity) for part in layout.parts], method)
