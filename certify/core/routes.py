"""A route is one way to a proof. A problem lists its routes in order of preference, and one loop tries them.

There are three kinds, each with a `cost` and a `prove`. An `Engine` encloses one eigenvalue, a `JointEngine`
encloses many at once, and a `Method` takes the census on which a count or an index rests.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from certify.core.errors import NotCertifiedError, WorkLostError
from certify.core.log import log_step
from certify.core.progress import stage


class Route:
    """It must pickle. Its `cost` raises NotCertifiedError if it would pass a limit, and its `prove` if it fails."""

    name: str


R = TypeVar("R", bound=Route)
T = TypeVar("T")


class NoRouteError(NotCertifiedError):
    """Every route failed. `reasons` says why, by the name of the route."""

    def __init__(self, reasons: Mapping[str, str]) -> None:
        super().__init__("; ".join(reasons.values()))
        self.reasons = reasons


def by_best_route(
    routes: Iterable[R], attempt: Callable[[R], T], shortfall: Callable[[T], float] = lambda result: 0
) -> T:
    """The first result that leaves nothing to a later route, or else the one with the least shortfall."""
    results, reasons = [], {}
    for route in routes:
        try:
            with stage(f"{route.name} method"):
                results.append(attempt(route))
        except WorkLostError:  # it says nothing about the route
            raise
        except NotCertifiedError as error:
            log_step("the route %s does not serve: %s", route.name, error)
            reasons[route.name] = str(error)
            continue
        if not shortfall(results[-1]):
            break
    if not results:
        raise NoRouteError(reasons)
    return min(results, key=shortfall)
