"""Cut a convex region into pieces whose discs are cheap to count (SPEC 8.10)."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from certify.core.errors import NotCertifiedError, TooLargeError
from certify.core.numbers import dyadic, round_up
from certify.core.regions import ROUNDING_ROOM, Disc, Shape, approx_circumcircle, clipped_polygon
from certify.determinant.continuum import continuum_of
from certify.determinant.cost import count_cost
from certify.determinant.path import Path

OVERSHOOT = 1.1  # a disc is widened to keep clear of the eigenvalues, so estimates must reach past it
RIM_CORNERS = 64  # of the polygon that stands for a disc, once that is cut
LARGEST_DISCS = 400
LARGEST_DEPTH = 24
CHEAP_SECONDS = 3  # no cut is tried for a disc that costs less
SAVING = 0.9  # of the cost, to which a cut must bring it
CRITICAL_SHARE = 0.45  # of the distance to a critical layer, which a radius may reach
DETOUR_SHARE = 0.95  # and of that to one which a detour passes
CONTINUUM_SHARE = 0.7  # and of that to the continuous spectrum of a ray
PLAIN_SHARE = 0.4  # with no weight: a wider disc needs more digits, so a longer ray, so more digits again
TOO_MANY = (
    f"the region needs more than {LARGEST_DISCS} discs: it is too large, or it comes too near a "
    "continuous spectrum, a cut or a pole"
)


class Piece(NamedTuple):
    """A convex polygon, and a disc that holds the part of the region that lies in it."""

    corners: tuple[complex, ...]
    centre: complex
    radius: float

    @classmethod
    def around(cls, corners: Sequence[complex]) -> Self:
        points = np.array(corners)
        centre = complex(points.real.min() + points.real.max(), points.imag.min() + points.imag.max()) / 2
        radius = float(np.abs(points - centre).max()) + ROUNDING_ROOM * abs(centre)
        return cls(tuple(corners), centre, radius or ROUNDING_ROOM)

    @classmethod
    def of(cls, shape: Shape) -> Self:
        centre, radius = approx_circumcircle(shape)
        if isinstance(shape, Disc):
            turns = np.exp(2j * np.pi * np.arange(RIM_CORNERS) / RIM_CORNERS)
            corners = (centre + radius * turns / math.cos(math.pi / RIM_CORNERS)).tolist()
        else:
            corners = [complex(shape.corners[k]) for k in (0, 2, 3, 1)]
        return cls(tuple(corners), centre, radius)

    def disc(self, stretch: float = 1) -> Disc:
        return Disc(dyadic(self.centre, self.radius / 1024), round_up(stretch * self.radius))

    def halves(self) -> list[Self]:
        """Cut across the longer side."""
        points = np.array(self.corners)
        turn = 1 if np.ptp(points.real) >= np.ptp(points.imag) else -1j
        heights = [(turn * (corner - self.centre)).real for corner in self.corners]
        return [self.around(clipped_polygon(self.corners, [sign * h for h in heights])) for sign in (1, -1)]


class Covering(NamedTuple):
    pieces: list[Piece]
    seconds: float


@lru_cache(maxsize=8)
def cover(path: Path, whole: Piece) -> Covering:
    return _cover(path, whole, _seconds(path, whole), 0, LARGEST_DISCS)


def _cover(path: Path, piece: Piece, seconds: float, depth: int, most: int) -> Covering:
    if seconds <= CHEAP_SECONDS:
        return Covering([piece], seconds)
    if most < 2 or depth == LARGEST_DEPTH:
        if math.isinf(seconds):
            raise TooLargeError(TOO_MANY)
        return Covering([piece], seconds)
    halves = piece.halves()
    prices = [_seconds(path, half) for half in halves]
    if sum(prices) > SAVING * seconds:
        return Covering([piece], seconds)
    first = _cover(path, halves[0], prices[0], depth + 1, most - 1)
    second = _cover(path, halves[1], prices[1], depth + 1, most - len(first.pieces))
    return Covering(first.pieces + second.pieces, first.seconds + second.seconds)


def _seconds(path: Path, piece: Piece) -> float:
    """It is infinite if only smaller discs can serve, and it raises if not even the centre can."""
    continuum = continuum_of(path.problem)
    critical = np.abs(continuum.critical_points - piece.centre).min(initial=math.inf)
    share = PLAIN_SHARE if path.plain_rays else CONTINUUM_SHARE
    if piece.radius > min(CRITICAL_SHARE * critical, share * continuum.distance(piece.centre)):
        return math.inf
    if path.detour:
        stated = np.abs(continuum_of(path.detour.stated).critical_points - piece.centre).min()
        if OVERSHOOT * piece.radius > DETOUR_SHARE * stated:
            return math.inf
    try:
        return count_cost(path, piece.disc()).seconds
    except NotCertifiedError:
        count_cost(path, piece._replace(radius=piece.radius / 2**10).disc())
        return math.inf
