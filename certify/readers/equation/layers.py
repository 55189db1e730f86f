"""Read a domain that gives each unknown its own part of one path."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import attrs

from certify.core.errors import InputError
from certify.core.formula.algebra import are_equal
from certify.core.formula.reading import Reader
from certify.core.formula.scope import Scope
from certify.core.formula.syntax import Syntax
from certify.core.typeset import listed
from certify.families.equation.expansion import constant, path_of
from certify.families.equation.path import surroundings
from certify.families.equation.typed import Layer
from certify.readers.equation.domain import Domain, read_domain

ONE_PATH = "the layers must lie along one path, in one direction, and only meet or overlap"


class Point(NamedTuple):
    formula: Syntax  # a corner, or the direction of a ray
    is_ray: bool = False


@attrs.define
class _Points:
    """A number for each point, however it is written."""

    scope: Scope
    known: list[Point] = attrs.Factory(list)

    def number(self, point: Point) -> int:
        value = constant(point.formula, self.scope)
        for number, other in enumerate(self.known):
            if other.is_ray == point.is_ray and are_equal(value, constant(other.formula, self.scope)):
                return number
        self.known.append(point)
        return len(self.known) - 1

    def name(self, number: int) -> str:
        formula, is_ray = self.known[number]
        return "infinity" if is_ray else formula.place.source.strip()


def read_layers(texts: Mapping[str, Sequence[str]], reader: Reader) -> tuple[Domain, tuple[Layer, ...]]:
    scope, points = reader.scope, _Points(reader.scope)
    if set(texts) != set(scope.unknowns):
        raise InputError(
            f"domain: each unknown needs one layer, but the unknowns are {listed(scope.unknowns)} "
            f"and the layers are for {listed(list(texts)) if texts else 'none'}"
        )
    domains = [read_domain(texts[name], reader, f"domain of {name}") for name in scope.unknowns]
    corners = [corner for domain in domains for corner in domain.corners]
    routes = [list(map(points.number, _route(domain, corners, scope))) for domain in domains]
    whole = _joined(routes, points)
    along = [points.known[number] for number in whole]
    if any(point.is_ray for point in along[1:-1]):
        raise InputError(f"domain: {ONE_PATH}, and they cannot meet at infinity")
    left, right = (point.formula if point.is_ray else None for point in (along[0], along[-1]))
    layers = tuple(Layer(whole.index(route[0]), whole.index(route[-1]) - 1) for route in routes)
    return Domain(tuple(point.formula for point in along if not point.is_ray), (left, right)), layers


def _route(domain: Domain, others: Sequence[Syntax], scope: Scope) -> Iterator[Point]:
    """Its own points, and the corners of other layers that lie on it."""
    path, corners = path_of(*domain, scope), list(domain.corners)
    for other in others:
        point = constant(other, scope)
        if (piece := path.piece_around(point, surroundings(scope.free, is_whole=True))) is not None:
            corners.insert(path.corner_after(piece), other)
            path = path.with_corner(piece, point)
    left, right = domain.directions
    yield from [Point(left, is_ray=True)] if left else []
    yield from map(Point, corners)
    yield from [Point(right, is_ray=True)] if right else []


def _joined(routes: Sequence[Sequence[int]], points: _Points) -> list[int]:
    steps = {step for route in routes for step in pairwise(route)}
    following, names = dict(steps), points.scope.unknowns
    starts = [number for number in range(len(points.known)) if number not in following.values()]
    if not starts or len(following) < len(steps) or len(set(following.values())) < len(steps):
        raise InputError(f"domain: {ONE_PATH}")
    parts = [[start] for start in starts]
    for part in parts:
        while part[-1] in following:
            part.append(following[part[-1]])
    if len(parts) > 1:
        spans = (
            f"{listed([name for name, route in zip(names, routes, strict=True) if route[0] in part])} "
            f"from {points.name(part[0])} to {points.name(part[-1])}"
            for part in parts
        )
        raise InputError(
            f"domain: there is a gap between the layers, with {' and with '.join(spans)}: "
            "each layer must start exactly at a point of another"
        )
    if len(parts[0]) < len(points.known):
        raise InputError(f"domain: {ONE_PATH}")
    return parts[0]
