"""Closed rectangles and discs with rational data, and how they lie to each other, decided exactly."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import ClassVar, Self

import attrs
from gmpy2 import mpq

from certify.core.numbers import Gaussian, Json, Rational, rational, text

ROUNDING_ROOM = 1e-6  # relative; far above the rounding of a double


def square_distance(a: Gaussian, b: Gaussian) -> Rational:
    return (a.re - b.re) ** 2 + (a.im - b.im) ** 2


@attrs.frozen
class Disc:
    centre: Gaussian
    radius: Rational

    @classmethod
    def from_json(cls, fields: Json) -> Self:
        return cls(Gaussian.from_json(fields["centre"]), rational(fields["radius"]))

    shape: ClassVar[str] = "disc"

    def to_json(self) -> Json:
        return {"centre": self.centre.to_json(), "radius": text(self.radius)}

    def __str__(self) -> str:
        re, im = self.centre.re, self.centre.im
        centre = text(re) + (f" {'-' if im < 0 else '+'} {text(abs(im))}i" if im else "")
        return f"disc of radius {text(self.radius)} about {centre}"

    @property
    def box(self) -> "Rectangle":
        re, im, r = self.centre.re, self.centre.im, self.radius
        return Rectangle(re - r, re + r, im - r, im + r)

    def holds(self, disc: "Disc") -> bool:
        room = self.radius - disc.radius
        return bool(room >= 0 and square_distance(self.centre, disc.centre) <= room * room)

    def misses(self, disc: "Disc") -> bool:
        return bool(square_distance(self.centre, disc.centre) > (self.radius + disc.radius) ** 2)


@attrs.frozen
class Rectangle:
    left: Rational
    right: Rational
    bottom: Rational
    top: Rational

    shape: ClassVar[str] = "rectangle"

    def to_json(self) -> Json:
        return {"re": [text(self.left), text(self.right)], "im": [text(self.bottom), text(self.top)]}

    def __str__(self) -> str:
        return f"rectangle [{text(self.left)}, {text(self.right)}] + [{text(self.bottom)}, {text(self.top)}]i"

    @property
    def box(self) -> "Rectangle":
        return self

    @property
    def centre(self) -> Gaussian:
        return Gaussian((self.left + self.right) / 2, (self.bottom + self.top) / 2)

    @property
    def corners(self) -> list[Gaussian]:
        return [Gaussian(re, im) for re in (self.left, self.right) for im in (self.bottom, self.top)]

    def holds(self, disc: Disc) -> bool:
        box = disc.box
        across = self.left <= box.left and box.right <= self.right
        return bool(across and self.bottom <= box.bottom and box.top <= self.top)

    def misses(self, disc: Disc) -> bool:
        re, im = disc.centre.re, disc.centre.im
        nearest = Gaussian(min(max(re, self.left), self.right), min(max(im, self.bottom), self.top))
        return Disc(nearest, mpq(0)).misses(disc)

    def lies_in(self, disc: Disc) -> bool:
        return all(disc.holds(Disc(corner, mpq(0))) for corner in self.corners)

    def widened(self, room: Rational) -> "Rectangle":
        return Rectangle(self.left - room, self.right + room, self.bottom - room, self.top + room)

    def halves(self) -> list["Rectangle"]:
        """Cut across the longer side, as the checker does."""
        middle = self.centre
        if self.right - self.left >= self.top - self.bottom:
            return [attrs.evolve(self, right=middle.re), attrs.evolve(self, left=middle.re)]
        return [attrs.evolve(self, top=middle.im), attrs.evolve(self, bottom=middle.im)]


Side = Rational | float  # a float only if it is infinite


@attrs.frozen
class Unbounded:
    """A rectangle with at least one infinite side."""

    left: Side
    right: Side
    bottom: Side
    top: Side

    shape: ClassVar[str] = "rectangle"

    @property
    def sides(self) -> tuple[Side, Side, Side, Side]:
        return self.left, self.right, self.bottom, self.top

    def to_json(self) -> Json:
        sides = [None if isinstance(side, float) else text(side) for side in self.sides]
        return {"re": sides[:2], "im": sides[2:]}

    def __str__(self) -> str:
        return "rectangle [{}, {}] + [{}, {}]i".format(*map(side_text, self.sides))

    def holds(self, disc: Disc) -> bool:
        return self.clipped(disc.box) == disc.box

    def misses(self, disc: Disc) -> bool:
        near = self.clipped(disc.box)
        return near is None or near.misses(disc)

    def clipped(self, box: Rectangle) -> Rectangle | None:
        """The part of it that lies in the box, if there is one."""
        left, right = max(box.left, self.left), min(box.right, self.right)
        bottom, top = max(box.bottom, self.bottom), min(box.top, self.top)
        return Rectangle(*map(mpq, (left, right, bottom, top))) if left <= right and bottom <= top else None

    def within(self, bound: Rational) -> Rectangle:
        """It holds all the points of a modulus up to the bound, and each side that was infinite is past those."""
        left, bottom = (min(-bound, high) if isinstance(low, float) else low for low, high in self._spans)
        right, top = (max(bound, low) if isinstance(high, float) else high for low, high in self._spans)
        return Rectangle(*map(mpq, (left, right, bottom, top)))

    @property
    def _spans(self) -> list[tuple[Side, Side]]:
        return [(self.left, self.right), (self.bottom, self.top)]

    def part_within(self, reach: Rational) -> Rectangle:
        """A bounded part: each infinite side is put so far from the side that faces it, or else from 0."""
        return Rectangle(*_ends(self.left, self.right, reach), *_ends(self.bottom, self.top, reach))


def _ends(low: Side, high: Side, reach: Rational) -> tuple[Rational, Rational]:
    finite = [end for end in (low, high) if not isinstance(end, float)] or [mpq(0)]
    return mpq(finite[0] - reach * (low == -math.inf)), mpq(finite[-1] + reach * (high == math.inf))


def side_text(side: Side) -> str:
    return str(side) if isinstance(side, float) else text(side)


def rectangle_of(*sides: Side) -> Rectangle | Unbounded:
    is_bounded = not any(isinstance(side, float) for side in sides)
    return Rectangle(*map(mpq, sides)) if is_bounded else Unbounded(*sides)


Shape = Rectangle | Disc
Region = Shape | Unbounded


def region_from_json(fields: Json) -> Region:
    """An infinite side is null in a certificate, and a word in a report."""
    if fields["shape"] == Disc.shape:
        return Disc.from_json(fields)
    sides = zip(fields["re"] + fields["im"], (-math.inf, math.inf) * 2, strict=True)
    return rectangle_of(*(end if side in (None, str(end)) else rational(side) for side, end in sides))


def approx_circumcircle(region: Shape) -> tuple[complex, float]:
    """The centre and the radius, in doubles, of a disc that holds the region in spite of their rounding."""
    centre = complex(region.centre)
    radius = float(region.radius) if isinstance(region, Disc) else abs(complex(region.corners[0]) - centre)
    return centre, radius + ROUNDING_ROOM * abs(centre) or ROUNDING_ROOM


def clipped_polygon(corners: Sequence[complex], heights: Sequence[float]) -> list[complex]:
    """The part of a convex polygon where a linear function, with these values at its corners, is at most 0."""
    points, kept = list(zip(corners, heights, strict=True)), []
    for (a, above), (b, next_above) in pairwise(points + points[:1]):
        if above <= 0:
            kept.append(a)
        if above * next_above < 0:
            kept.append(a + (b - a) * above / (above - next_above))
    return kept
