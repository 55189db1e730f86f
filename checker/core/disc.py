"""Closed discs with rational data, and how they lie to each other, decided exactly."""

import attrs
from flint import fmpq

from checker.core.exact import Complex, text


@attrs.frozen
class Disc:
    centre: Complex
    radius: fmpq

    def __str__(self) -> str:
        return self.written("w")

    def written(self, symbol: str) -> str:
        return f"|{symbol} - ({self.centre})| <= {text(self.radius)}"

    def conjugate(self) -> "Disc":
        return Disc(self.centre.conjugate(), self.radius)

    def holds(self, other: "Disc") -> bool:
        room = self.radius - other.radius
        return room >= 0 and self.centre.square_distance(other.centre) <= room * room

    def misses(self, other: "Disc") -> bool:
        return (self.radius + other.radius) ** 2 < self.centre.square_distance(other.centre)
