"""The closed sets in which a list of eigenvalues can be complete. Everything here is exact (SPEC 7.1)."""

from typing import cast

import attrs
from flint import fmpq

from checker.disc import Disc
from checker.exact import Complex, Interval, text
from checker.schema import Node

ORIGIN = Complex(fmpq(0), fmpq(0))


@attrs.frozen
class Rectangle:
    re: Interval
    im: Interval

    def __str__(self) -> str:
        return f"Re w in {self.re}, Im w in {self.im}"

    @property
    def centre(self) -> Complex:
        return Complex((self.re.low + self.re.high) / 2, (self.im.low + self.im.high) / 2)

    def holds(self, disc: Disc) -> bool:
        sides = zip((self.re, self.im), disc.centre, strict=True)
        return all(low <= x - disc.radius and x + disc.radius <= high for (low, high), x in sides)

    def misses(self, disc: Disc) -> bool:
        sides = zip((self.re, self.im), disc.centre, strict=True)
        nearest = Complex(*(low if x < low else high if high < x else x for (low, high), x in sides))
        return Disc(nearest, fmpq(0)).misses(disc)

    def halves(self) -> list["Rectangle"]:
        """Cut across the longer side, or across the real side of a square. The lower half is first."""
        (left, right), (bottom, top), (x, y) = self.re, self.im, self.centre
        if right - left >= top - bottom:
            return [Rectangle(Interval(left, x), self.im), Rectangle(Interval(x, right), self.im)]
        return [Rectangle(self.re, Interval(bottom, y)), Rectangle(self.re, Interval(y, top))]


@attrs.frozen
class Front:
    """The points that come no later than `level`: Re w ≤ level, |w| ≤ level, or |w| > level."""

    order: str
    level: fmpq

    def __str__(self) -> str:
        relation = {"real part": "Re w <=", "modulus": "|w| <=", "falling modulus": "|w| >"}[self.order]
        return f"{relation} {text(self.level)}"

    def holds(self, disc: Disc) -> bool:
        if self.order == "real part":
            return disc.centre.re + disc.radius <= self.level
        circle = Disc(ORIGIN, self.level)
        return circle.holds(disc) if self.order == "modulus" else circle.misses(disc)


Shape = Rectangle | Disc
Domain = Rectangle | Disc | Front


def read_shape(node: Node) -> Shape:
    classes = {"rectangle": "checker.census.regions.Rectangle", "disc": "checker.disc.Disc"}
    return cast(Shape, node.select("shape", classes))


def corners(box: Rectangle) -> list[Disc]:
    return [Disc(Complex(x, y), fmpq(0)) for x in box.re for y in box.im]


def lies_in(shape: Shape, domain: Domain) -> bool:
    if isinstance(domain, Front) and domain.order == "falling modulus":  # the one that is not convex
        return shape.misses(Disc(ORIGIN, domain.level))
    return all(map(domain.holds, corners(shape) if isinstance(shape, Rectangle) else [shape]))


def precedes(a: Disc, b: Disc, order: str) -> bool:
    """Whether all of a has a smaller real part, a smaller modulus, or a larger modulus, than all of b."""
    reach = a.radius + b.radius
    if order == "real part":
        return a.centre.re + reach < b.centre.re
    inner, outer = (
        disc.centre.square_distance(ORIGIN) for disc in ((a, b) if order == "modulus" else (b, a))
    )
    room = outer - inner - reach * reach  # √inner + reach < √outer, squared twice
    return room > 0 and room * room > 4 * reach * reach * inner
