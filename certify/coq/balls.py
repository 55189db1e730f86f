"""The arithmetic of formal/Ball.v again, so that the search knows what Coq will compute."""

from typing import NamedTuple

from flint import fmpz, fmpz_poly

from certify.core.numbers import Gaussian


class Centre(NamedTuple):
    """A polynomial in z/2, whose coefficients are Gaussian integers."""

    re: fmpz_poly
    im: fmpz_poly

    @classmethod
    def of(cls, *coefficients: Gaussian) -> "Centre":
        return cls(fmpz_poly([int(a.re) for a in coefficients]), fmpz_poly([int(a.im) for a in coefficients]))

    def plus(self, other: "Centre") -> "Centre":
        return Centre(self.re + other.re, self.im + other.im)

    def times(self, other: "Centre") -> "Centre":
        return Centre(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)

    def coefficient(self, power: int) -> Gaussian:
        return Gaussian(int(self.re[power]), int(self.im[power]))

    def size(self, power: int) -> int:
        return int(abs(self.re[power]) + abs(self.im[power]))

    def norm(self, first: int = 0) -> int:
        """Of the terms from this power on."""
        return int(sum(abs(a) for part in self for a in part.coeffs()[first:]))


class Ball(NamedTuple):
    centre: Centre
    radius: int = 0

    @classmethod
    def whole(cls, number: int, radius: int = 0) -> "Ball":
        return cls(Centre(fmpz_poly([number]), fmpz_poly([])), radius)

    @property
    def magnitude(self) -> int:
        return self.centre.norm() + self.radius

    def plus(self, other: "Ball") -> "Ball":
        return Ball(self.centre.plus(other.centre), self.radius + other.radius)

    def times(self, other: "Ball") -> "Ball":
        error = self.centre.norm() * other.radius + (2 * self.radius * other.magnitude if self.radius else 0)
        return Ball(self.centre.times(other.centre), error)

    def scaled(self, numerator: int, denominator: int, degree: int) -> "Ball":
        """Times a fraction, rounded. `degree` bounds that of the centre."""
        re, im = (part * fmpz(numerator) // fmpz_poly([denominator]) for part in self.centre)
        return Ball(Centre(re, im), self.radius * abs(numerator) // denominator + 2 * degree + 3)

    def shortened(self, degree: int) -> "Ball":
        re, im = (fmpz_poly(part.coeffs()[: degree + 1]) for part in self.centre)
        return Ball(Centre(re, im), self.radius + self.centre.norm(degree + 1))


NOTHING = Ball.whole(0)
