"""The closed sets in which a list of eigenvalues can be complete. Everything here is exact (SPEC 7.1)."""

from typing import NamedTuple

import attrs
from flint import fmpq

from checker.core.disc import Disc
from checker.core.exact import Complex, Interval, text
from checker.core.order import ORDERS, Front
from checker.core.schema import Node


class Span(NamedTuple):
    """A closed interval. An end that is None is infinite."""

    low: fmpq | None = None
    high: fmpq | None = None

    def holds(self, other: "Span") -> bool:
        is_above = self.low is None or (other.low is not None and self.low <= other.low)
        return is_above and (self.high is None or (other.high is not None and other.high <= self.high))

    def nearest(self, x: fmpq) -> fmpq:
        if self.low is not None and x < self.low:
            return self.low
        return self.high if self.high is not None and self.high < x else x

    def texts(self) -> list[str]:
        return [
            "-inf" if self.low is None else text(self.low),
            "inf" if self.high is None else text(self.high),
        ]

    def written(self, part: str) -> str:
        low, high = self.texts()
        if self.low is None:
            return f"{part} <= {high}"
        return f"{part} >= {low}" if self.high is None else f"{part} in [{low}, {high}]"


@attrs.frozen
class Box:
    """A rectangle whose sides may be infinite."""

    re: Span
    im: Span

    @property
    def is_bounded(self) -> bool:
        return all(end is not None for end in (*self.re, *self.im))

    def conditions(self, symbol: str) -> list[str]:
        parts = ((f"Re {symbol}", self.re), (f"Im {symbol}", self.im))
        return [span.written(part) for part, span in parts if span != Span()]

    def holds(self, other: "Disc | Box") -> bool:
        if isinstance(other, Disc):
            other = Box(*(Span(x - other.radius, x + other.radius) for x in other.centre))
        return self.re.holds(other.re) and self.im.holds(other.im)

    def misses(self, disc: Disc) -> bool:
        nearest = Complex(self.re.nearest(disc.centre.re), self.im.nearest(disc.centre.im))
        return Disc(nearest, fmpq(0)).misses(disc)

    def corners(self) -> list[Disc]:
        """Those that are finite."""
        points = (Complex(x, y) for x in self.re for y in self.im if x is not None and y is not None)
        return [Disc(point, fmpq(0)) for point in points]


@attrs.frozen
class Rectangle:
    """A bounded box, which a cover can halve."""

    re: Interval
    im: Interval

    @property
    def box(self) -> Box:
        return Box(Span(*self.re), Span(*self.im))

    @property
    def centre(self) -> Complex:
        return Complex((self.re.low + self.re.high) / 2, (self.im.low + self.im.high) / 2)

    def halves(self) -> list["Rectangle"]:
        """Cut across the longer side, or across the real side of a square. The lower half is first."""
        (left, right), (bottom, top), (x, y) = self.re, self.im, self.centre
        if right - left >= top - bottom:
            return [Rectangle(Interval(left, x), self.im), Rectangle(Interval(x, right), self.im)]
        return [Rectangle(self.re, Interval(bottom, y)), Rectangle(self.re, Interval(y, top))]


PLANE = Box(Span(), Span())
Shape = Box | Disc
Domain = Box | Disc | Front


def read_shape(node: Node) -> Shape:
    name, rest = node.tagged("shape", ("rectangle", "disc"))
    return rest.read(Box) if name == "rectangle" else rest.read(Disc)


def half_plane(front: Front) -> Box | None:
    """The same set, if its order is by a real or an imaginary part."""
    if (turn := ORDERS[front.order].turn) is None:
        return None
    span = Span(high=front.level) if turn.re - turn.im > 0 else Span(low=-front.level)
    return Box(span, Span()) if turn.im == 0 else Box(Span(), span)


def lies_in(shape: Shape, domain: Domain) -> bool:
    if isinstance(domain, Front) and (hole := domain.hole) is not None:
        return shape.misses(hole)
    if isinstance(domain, Front):
        domain = half_plane(domain) or domain
    if isinstance(shape, Disc):
        return domain.holds(shape)
    if isinstance(domain, Box):
        return domain.holds(shape)
    return shape.is_bounded and all(map(domain.holds, shape.corners()))  # the domain is a disc
