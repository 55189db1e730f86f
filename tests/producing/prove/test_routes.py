"""The loop that tries a problem's routes."""

from typing import NamedTuple

import pytest

from certify.core.errors import NotCertifiedError, WorkLostError
from certify.core.routes import NoRouteError, by_best_route


class Planned(NamedTuple):
    name: str
    result: object


def best(*results):
    def attempt(route):
        if isinstance(route.result, Exception):
            raise route.result
        return route.result

    return by_best_route(map(Planned, "abcd", results), attempt, shortfall=abs)


def test_no_route_is_tried_after_one_that_does_everything():
    assert best(NotCertifiedError("far"), 2, 0, AssertionError()) == 0


def test_the_first_of_the_best_partial_results_is_kept():
    assert best(3, -1, NotCertifiedError("far"), 1) == -1


def test_each_route_gives_its_reason():
    with pytest.raises(NoRouteError, match="far; wide") as failure:
        best(NotCertifiedError("far"), NotCertifiedError("wide"))
    assert failure.value.reasons == {"a": "far", "b": "wide"}


def test_lost_workers_are_no_reason_to_try_another_route():
    with pytest.raises(WorkLostError):
        best(WorkLostError("gone"), 0)
