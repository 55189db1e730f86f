"""The closed sets in which a list of eigenvalues can be complete. Everything here is exact (SPEC 7.1)."""

import attrs
from flint import fmpq

from checker.core.disc import Disc
from checker.core.exact import Complex, Interval
from checker.core.order import Front
from checker.core.schema import Node


@attrs.frozen
class Rectangle:
    re: Interval
    im: Interval

    def written(self, symbol: str) -> str:
        return f"Re {symbol} in {self.re}, Im {symbol} in {self.im}"

    @property
    def centre(self) -> Complex:
        return Complex((self.re.low + self.re.high) / 2, (self.im.low + self.im.high) / 2)

    def holds(self, disc: Disc) -> bool:
        sides = zip((self.re, self.im), disc.centre, strict=True)
        return all(low <= x - disc.radius and x + disc.radius <= high for (low, high), x in sides)

    def misses(self, disc: Disc) -> bool:
        sides = zip((self.re, self.im), disc.centre, strict=True)
        nearest = Complex(*(min(max(x, low), high) for (low, high), x in sides))
        return Disc(nearest, fmpq(0)).misses(disc)

    def halves(self) -> list["Rectangle"]:
        """Cut across the longer side, or across the real side of a square. The lower half is first."""
        (left, right), (bottom, top), (x, y) = self.re, self.im, self.centre
        if right - left >= top - bottom:
            return [Rectangle(Interval(left, x), self.im), Rectangle(Interval(x, right), self.im)]
        return [Rectangle(self.re, Interval(bottom, y)), Rectangle(self.re, Interval(y, top))]


class Plane:
    """All of the complex plane."""

    def holds(self, disc: Disc) -> bool:
        return True


Shape = Rectangle | Disc
Domain = Rectangle | Disc | Front | Plane


def read_shape(node: Node) -> Shape:
    name, rest = node.tagged("shape", ("rectangle", "disc"))
    return rest.read(Rectangle) if name == "rectangle" else rest.read(Disc)


def corners(box: Rectangle) -> list[Disc]:
    return [Disc(Complex(x, y), fmpq(0)) for x in box.re for y in box.im]


def lies_in(shape: Shape, domain: Domain) -> bool:
    if isinstance(domain, Front) and (hole := domain.hole) is not None:
        return shape.misses(hole)
    return all(map(domain.holds, corners(shape) if isinstance(shape, Rectangle) else [shape]))
