"""Closed rectangles and discs with rational data, and how they lie to each other, decided exactly."""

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

    @classmethod
    def from_json(cls, fields: Json) -> Self:
        return cls(*map(rational, [*fields["re"], *fields["im"]]))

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

    def halves(self) -> list["Rectangle"]:
        """Cut across the longer side, as the checker does."""
        middle = self.centre
        if self.right - self.left >= self.top - self.bottom:
            return [attrs.evolve(self, right=middle.re), attrs.evolve(self, left=middle.re)]
        return [attrs.evolve(self, top=middle.im), attrs.evolve(self, bottom=middle.im)]


Shape = Rectangle | Disc


def approx_circumcircle(region: Shape) -> tuple[complex, float]:
    """The centre and the radius, in doubles, of a disc that holds the region in spite of their rounding."""
    centre = complex(region.centre)
    radius = float(region.radius) if isinstance(region, Disc) else abs(complex(region.corners[0]) - centre)
    return centre, radius + ROUNDING_ROOM * abs(centre) or ROUNDING_ROOM
