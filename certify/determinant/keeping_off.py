"""Refuse a region that the continuous spectrum reaches, and offer one that keeps off it. Nothing here is proved."""

import math

import attrs
import numpy as np
from gmpy2 import mpq

from certify.core.errors import NotCertifiedError
from certify.core.numbers import Gaussian, decimal_exponent, round_down, shown, text
from certify.core.options import IN_SHELL, with_values
from certify.core.regions import Disc, Rectangle, Region, Side, Unbounded, side_text
from certify.determinant.boundary import BoundaryProblem
from certify.determinant.continuum import PLACES, continuum_of
from certify.determinant.estimates.symbol import Array

MARGIN = 0.1  # of the region's least extent, or of 1: an offer keeps so far off
DISC_SHARE = 0.7  # of the distance from the centre, which the radius of an offer takes
FAR = 1e4  # a curve that gets so far out is taken to go on for ever


def require_off_continuum(problem: BoundaryProblem, region: Region) -> None:
    continuum = continuum_of(problem)
    points = np.concatenate([continuum.critical_points, continuum.points])
    inside = points[_holds(region, np.round(points, PLACES))]
    if len(inside):
        middle = 0 if isinstance(region, Unbounded) else complex(region.centre)
        point = inside[np.argmin(np.abs(inside - middle))]
        offer = _disc_offer(region, inside) if isinstance(region, Disc) else _rectangle_offer(region, inside)
        raise NotCertifiedError(
            f"the region meets the continuous spectrum, as at {shown(np.round(point, PLACES) + 0)}: "
            f"{continuum.cause(point)}" + (f".\nThis region keeps off it: try {offer}" if offer else "")
        )


def _holds(region: Region, points: Array) -> Array:
    if isinstance(region, Disc):
        return np.asarray(np.abs(points - complex(region.centre)) <= float(region.radius))
    left, right, bottom, top = map(float, attrs.astuple(region))
    return np.asarray(
        (left <= points.real) & (points.real <= right) & (bottom <= points.imag) & (points.imag <= top)
    )


def _disc_offer(disc: Disc, inside: Array) -> str | None:
    room = float(np.abs(inside - complex(disc.centre)).min())
    if room < MARGIN * disc.radius:
        return None
    centre = _written(disc.centre)
    is_quoted = disc.centre.im != 0 and not IN_SHELL.get()
    return with_values(
        "disc", [repr(centre) if is_quoted else centre, text(round_down(DISC_SHARE * room, 1))]
    )


def _written(point: Gaussian) -> str:
    return text(point.re) + (f"{'-' if point.im < 0 else '+'}{text(abs(point.im))}i" if point.im else "")


def _rectangle_offer(region: Rectangle | Unbounded, inside: Array) -> str | None:
    """One side moves past the points. Of the four, it is the one that loses least."""
    sides: list[Side] = list(attrs.astuple(region))
    extents = [float(high - low) for low, high in (sides[:2], sides[2:])]
    margin = MARGIN * min((extent for extent in extents if 0 < extent < math.inf), default=1)
    offers = []
    for place, parts in enumerate((inside.real, -inside.real, inside.imag, -inside.imag)):
        sign, unit = (-1) ** place, mpq(10) ** decimal_exponent(margin)
        moved = sign * unit * math.ceil((parts.max() + margin / 2) / unit)
        left_over = float(sign * (sides[place ^ 1] - moved))
        if left_over > 0 and (parts.max() < FAR or math.isfinite(extents[place // 2])):
            lost = float(sign * (moved - sides[place]))
            offers.append(((lost / left_over if lost < math.inf else lost, lost, place), moved))
    if not offers:
        return None
    (_, _, place), moved = min(offers)
    sides[place] = moved
    return with_values("rectangle", list(map(side_text, sides)))
