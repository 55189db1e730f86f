"""The polygon that half-planes leave of an unbounded region, and their witness (SPEC 8.22)."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise, product
from typing import NamedTuple

from gmpy2 import mpq

from certify.core.census import NoBoundError
from certify.core.formula.tree import to_json
from certify.core.numbers import Json, Rational, round_up, text
from certify.core.regions import clipped_polygon
from certify.determinant.boundary import BoundaryProblem
from certify.determinant.energy.directions import bounds_of
from certify.determinant.energy.multipliers import Candidate
from certify.determinant.energy.program import Bound

Sides = tuple[float, float, float, float]  # left, right, bottom and top, which may be infinite

DOUBLINGS = 40
SLACK = 0.01  # of the polygon's size: it overlaps the half-planes by so much
WORTH = 1.03  # a half-plane is kept if the polygon's outline would be so much longer without it


class EnergyBound(NamedTuple):
    polygon: list[complex]  # convex, and perhaps empty; it holds each eigenvalue of the region
    reach: Rational  # if the infinite sides are cut at ±reach, each infinite cell lies in one half-plane
    witness: Json


@lru_cache(maxsize=32)
def confine(problem: BoundaryProblem, sides: Sides) -> EnergyBound:
    candidate, planes = bounds_of(problem)
    if (reach := _reach(planes, sides)) is None:
        raise NoBoundError(_unconfined(planes))
    outline = _outline(_polygon(planes, sides, reach))
    for plane in reversed(planes):
        others = [other for other in planes if other is not plane]
        wider = _reach(others, sides) if others else None
        if wider is not None and _outline(_polygon(others, sides, wider)) <= WORTH * outline:
            planes, reach = others, wider
    polygon = _polygon(planes, sides, reach, SLACK * outline / 4)
    return EnergyBound(polygon, mpq(reach), _witness(candidate, planes))


def _reach(planes: Sequence[Bound], sides: Sides) -> float | None:
    least = max(
        abs(size) for size in (*sides, *(plane.level for plane in planes), 1e-9) if math.isfinite(size)
    )
    for doublings in range(1, DOUBLINGS):
        reach = 2.0 ** (math.ceil(math.log2(least)) + doublings)
        spans = (
            pairwise([low, *[-reach] * math.isinf(low), *[reach] * math.isinf(high), high])
            for low, high in (sides[:2], sides[2:])
        )
        cells = (cell for cell in product(*spans) if not all(map(math.isfinite, (*cell[0], *cell[1]))))
        if all(any(_holds(plane, *cell) for plane in planes) for cell in cells):
            return reach
    return None


def _holds(plane: Bound, re: tuple[float, float], im: tuple[float, float]) -> bool:
    factors = (plane.turn.real, re), (-plane.turn.imag, im)
    least = sum(min(factor * side for side in span) for factor, span in factors if factor)
    return least > plane.level + 1e-4 * abs(plane.level)


def _polygon(planes: Sequence[Bound], sides: Sides, reach: float, slack: float = 0) -> list[complex]:
    left, right, bottom, top = (min(max(side, -reach), reach) for side in sides)
    polygon = [complex(left, bottom), complex(right, bottom), complex(right, top), complex(left, top)]
    for plane in planes:
        heights = [(plane.turn * z).real - plane.level - slack - 1e-4 * abs(plane.level) for z in polygon]
        polygon = clipped_polygon(polygon, heights)
    return polygon


def _outline(polygon: list[complex]) -> float:
    return sum(abs(b - a) for a, b in pairwise(polygon + polygon[:1]))


def _unconfined(planes: Sequence[Bound]) -> str:
    words = {1: "a real part above {:.4g}", -1j: "an imaginary part above {:.4g}"}
    known = [words[plane.turn].format(plane.level) for plane in planes if plane.turn in words]
    words = {-1: "a real part below {:.4g}", 1j: "an imaginary part below {:.4g}"}
    known += [words[plane.turn].format(-plane.level) for plane in planes if plane.turn in words]
    is_strip = all(plane.turn in (planes[0].turn, -planes[0].turn) for plane in planes)
    cause = (
        "the spectrum lies in no sector that an energy inequality can find, and the region runs along it to infinity"
        if is_strip
        else "the region reaches to infinity in a direction in which the spectrum may run off too"
    )
    return cause + (f" (the energy shows only that no eigenvalue has {', or '.join(known)})" if known else "")


def _witness(candidate: Candidate, planes: Sequence[Bound]) -> Json:
    multipliers = [
        {
            "rate": to_json(stretch.rate),
            "matrix": [list(map(to_json, row)) for row in stretch.matrix],
            "nodes": [text(mpq(node)) for node in stretch.track.nodes],
        }
        for stretch in candidate.stretches
    ]
    half_planes = [
        {
            "turn": [text(mpq(part)) for part in (plane.turn.real, plane.turn.imag)],
            "level": text(round_up(plane.level, 6)),
            "gauges": [[[list(map(_short, row)) for row in gauge] for gauge in own] for own in plane.gauges],
        }
        for plane in planes
    ]
    return {"multipliers": multipliers, "half-planes": half_planes}


def _short(z: complex) -> list[str]:
    return [f"{part:.7e}".replace("e+", "e") if part else "0" for part in (z.real, z.imag)]
