"""Cut a convex region into pieces whose discs are cheap to count (SPEC 8.10)."""

import math
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple, Self

import numpy as np

from certify.core.errors import NotCertifiedError, TooLargeError
from certify.core.numbers import dyadic, round_up
from certify.core.regions import ROUNDING_ROOM, Disc, Shape, approx_circumcircle, clipped_polygon
from certify.determinant.continuum import Continuum, continuum_of
from certify.determinant.cost import count_cost
from certify.determinant.estimates.symbol import Array
from certify.determinant.layout import clear_disc
from certify.determinant.path import Path

OVERSHOOT = 1.1  # a disc is widened to keep clear of the eigenvalues, so estimates must reach past it
LEAST_OVERSHOOT = 1.02  # beside a critical layer
SHIFTS = np.add.outer(np.linspace(-1, 1, 17), np.linspace(-1j, 1j, 17)).ravel()  # of a centre, in radii
RIM_CORNERS = 64  # of the polygon that stands for a disc, once that is cut
LARGEST_DISCS = 400
LARGEST_DEPTH = 24
CHEAP_SECONDS = 3  # no cut is tried for a disc that costs less
TINY = 2**10  # a disc that is so many times smaller stands for a point
SAVING = 0.9  # of the cost, to which a cut must bring it
CRITICAL_SHARE = 0.6  # of the distance to a critical layer, which a radius may reach
DETOUR_SHARE = 0.98  # and of that to one which a detour passes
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
    overshoot: float = OVERSHOOT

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

    def layout_disc(self) -> Disc:
        """The one that is counted, unless an eigenvalue is near its rim."""
        return clear_disc([], self.centre, self.radius, self.overshoot)

    def halves(self) -> list[Self]:
        """Cut across the longer side."""
        points, middle = np.array(self.corners), self.around(self.corners).centre
        turn = 1 if np.ptp(points.real) >= np.ptp(points.imag) else -1j
        heights = [(turn * (corner - middle)).real for corner in self.corners]
        return [self.around(clipped_polygon(self.corners, [sign * h for h in heights])) for sign in (1, -1)]


class Covering(NamedTuple):
    pieces: list[Piece]
    seconds: float


@lru_cache(maxsize=8)
def cover(path: Path, whole: Piece) -> Covering:
    least = cache(lambda: _seconds(path, whole._replace(radius=whole.radius / TINY)))
    return _cover(path, _alone(path, whole), least, 0, LARGEST_DISCS)


def _cover(path: Path, whole: Covering, least: Callable[[], float], depth: int, most: int) -> Covering:
    """`least` gives about the cost of any disc, however small."""
    if whole.seconds <= CHEAP_SECONDS or (
        math.isfinite(whole.seconds) and SAVING * whole.seconds < 2 * least()
    ):
        return whole
    if most < 2 or depth == LARGEST_DEPTH:
        if math.isinf(whole.seconds):
            raise TooLargeError(TOO_MANY)
        return whole
    halves = [_alone(path, half) for half in whole.pieces[0].halves()]
    if sum(half.seconds for half in halves) > SAVING * whole.seconds:
        return whole
    first = _cover(path, halves[0], least, depth + 1, most - 1)
    second = _cover(path, halves[1], least, depth + 1, most - len(first.pieces))
    return Covering(first.pieces + second.pieces, first.seconds + second.seconds)


def _alone(path: Path, piece: Piece) -> Covering:
    """By one disc. Its cost is infinite if only smaller discs can serve."""
    placed = _placed(path, piece)
    return Covering([placed], _seconds(path, placed)) if placed else Covering([piece], math.inf)


def _placed(path: Path, piece: Piece) -> Piece | None:
    """With a disc that keeps off the continuous spectrum. If it must, its centre moves away from that."""
    moved = piece.centre + piece.radius * SHIFTS
    radii = np.abs(moved[:, None] - piece.corners).max(axis=1) + ROUNDING_ROOM * np.abs(moved)
    centres, radii = (
        np.append(piece.centre, moved[np.argsort(radii)]),
        np.append(piece.radius, np.sort(radii)),
    )

    def distances(points: Array) -> Array:
        return np.asarray(np.abs(centres[:, None] - np.unique(points)).min(axis=1, initial=math.inf))

    continuum, share = continuum_of(path.problem), PLAIN_SHARE if path.plain_rays else CONTINUUM_SHARE
    room = np.minimum(
        CRITICAL_SHARE * distances(continuum.critical_points), share * distances(_waves(continuum))
    )
    passed = continuum_of(path.detour.stated).critical_points if path.detour else np.zeros(0)
    overshoots = np.minimum(OVERSHOOT, DETOUR_SHARE * distances(passed) / radii)
    for k in np.flatnonzero((radii <= room) & (overshoots >= LEAST_OVERSHOOT)):
        return Piece(piece.corners, complex(centres[k]), float(radii[k]), float(overshoots[k]))
    return None


def _waves(continuum: Continuum) -> Array:
    """Where a rate of decay vanishes. In Rayleigh's equation none does, and a ray only adds one critical value."""
    return continuum.points[~np.isin(continuum.points.round(6), continuum.critical_points.round(6))]


def _seconds(path: Path, piece: Piece) -> float:
    """It is infinite if only smaller discs can serve, and it raises if not even the centre can."""
    try:
        return count_cost(path, piece.layout_disc()).seconds
    except NotCertifiedError:
        count_cost(path, piece._replace(radius=piece.radius / TINY).disc())
        return math.inf
