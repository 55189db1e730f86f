"""The orders in which eigenvalues are numbered."""

import math
from abc import ABC, abstractmethod

import attrs
from gmpy2 import isqrt, mpq

from certify.core.numbers import Gaussian, Number, Rational, Real
from certify.core.regions import Disc, Region, Side, Unbounded, square_distance

LARGEST_DOUBLE = mpq(10) ** 300
MODULUS_STEPS = 1000  # a modulus is bounded to this share of the radius


class Order(ABC):
    """An order is given by its key, a real function of the eigenvalue that rises with the index."""

    name: str
    quantity: str  # what the key measures, for messages
    tie_quantity = "imaginary part"  # it rises among eigenvalues with the same key

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return repr(self.name)

    def __eq__(self, other: object) -> bool:
        """It equals its name, by which users know it."""
        return isinstance(other, Order | str) and self.name == str(other)

    def __hash__(self) -> int:
        return hash(self.name)

    @abstractmethod
    def key(self, value: Number) -> Real: ...

    def tie_key(self, value: Number) -> tuple[Real, Real]:
        return value.imag, value.real

    @abstractmethod
    def key_range(self, disc: Disc) -> tuple[Rational, Rational]:
        """Exact bounds on the key over a disc."""

    @abstractmethod
    def last_key(self, region: Region) -> float:
        """About the largest key in a region. It is infinite if no front holds the region."""

    @property
    def turn(self) -> complex | None:
        """The key is Re(turn·λ), unless the order is by modulus."""
        return None

    @property
    def accumulation_point(self) -> Gaussian | None:
        """Where infinitely many eigenvalues in this order must gather, unless that is at infinity."""
        return None


@attrs.frozen(eq=False, repr=False)
class ByRealPart(Order):
    name: str
    is_falling: bool
    quantity = "real part"

    @property
    def turn(self) -> complex:
        return -1 if self.is_falling else 1

    def key(self, value: Number) -> Real:
        return -value.real if self.is_falling else value.real

    def key_range(self, disc: Disc) -> tuple[Rational, Rational]:
        return (-disc.box.right, -disc.box.left) if self.is_falling else (disc.box.left, disc.box.right)

    def last_key(self, region: Region) -> float:
        box = region.box if isinstance(region, Disc) else region
        return float(-box.left if self.is_falling else box.right)


@attrs.frozen(eq=False, repr=False)
class ByImaginaryPart(Order):
    name: str
    is_falling: bool
    quantity = "imaginary part"
    tie_quantity = "real part"

    @property
    def turn(self) -> complex:
        return 1j if self.is_falling else -1j

    def key(self, value: Number) -> Real:
        return -value.imag if self.is_falling else value.imag

    def tie_key(self, value: Number) -> tuple[Real, Real]:
        return value.real, value.imag

    def key_range(self, disc: Disc) -> tuple[Rational, Rational]:
        return (-disc.box.top, -disc.box.bottom) if self.is_falling else (disc.box.bottom, disc.box.top)

    def last_key(self, region: Region) -> float:
        box = region.box if isinstance(region, Disc) else region
        return float(-box.bottom if self.is_falling else box.top)


@attrs.frozen(eq=False, repr=False)
class ByModulus(Order):
    name: str
    is_falling: bool
    quantity = "modulus"

    def key(self, value: Number) -> Real:
        return -abs(value) if self.is_falling else abs(value)

    def key_range(self, disc: Disc) -> tuple[Rational, Rational]:
        step = (disc.radius or 1 / LARGEST_DOUBLE) / MODULUS_STEPS
        modulus = isqrt(square_distance(disc.centre, Gaussian()) // step**2) * step
        low, high = modulus - disc.radius, modulus + step + disc.radius
        return (-high, -low) if self.is_falling else (low, high)

    def last_key(self, region: Region) -> float:
        if isinstance(region, Disc):
            return self.key(complex(region.centre)) + float(region.radius)
        if self.is_falling:
            across, up = max(region.left, -region.right, mpq(0)), max(region.bottom, -region.top, mpq(0))
            return self.key(complex(Gaussian(mpq(across), mpq(up))))
        if isinstance(region, Unbounded):
            return math.inf
        return max(self.key(complex(corner)) for corner in region.corners)

    @property
    def accumulation_point(self) -> Gaussian | None:
        return Gaussian() if self.is_falling else None


REAL_PART: Order = ByRealPart("real part", is_falling=False)
IMAGINARY_PART: Order = ByImaginaryPart("imaginary part", is_falling=False)
MODULUS: Order = ByModulus("modulus", is_falling=False)
FALLING_MODULUS: Order = ByModulus("falling modulus", is_falling=True)
FALLING_REAL_PART: Order = ByRealPart("falling real part", is_falling=True)
FALLING_IMAGINARY_PART: Order = ByImaginaryPart("falling imaginary part", is_falling=True)
BY_PARTS = (REAL_PART, FALLING_REAL_PART, IMAGINARY_PART, FALLING_IMAGINARY_PART)
ORDERS = {order.name: order for order in (*BY_PARTS, MODULUS, FALLING_MODULUS)}


def half_plane(order: Order, level: Rational) -> Unbounded:
    """The points whose key is at most the level, in an order by a real or an imaginary part."""
    sides: list[Side] = [-math.inf, math.inf] * 2
    place = [FALLING_REAL_PART, REAL_PART, FALLING_IMAGINARY_PART, IMAGINARY_PART].index(order)
    sides[place] = level if place % 2 else -level
    return Unbounded(*sides)
