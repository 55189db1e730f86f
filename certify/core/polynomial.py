"""A polynomial potential as plain data."""

from typing import NamedTuple

from certify.core.numbers import Gaussian, Rational


class PolynomialPotential(NamedTuple):
    """μp² + V(x), where μ is `kinetic`."""

    kinetic: Rational
    coefficients: tuple[Gaussian, ...]  # of V, from the constant up, with the last one not zero

    def about(self, origin: Gaussian) -> list[Gaussian]:
        """The coefficients of V(origin + x), by Horner's scheme."""
        moved = list(self.coefficients)
        for done in range(len(moved) if origin else 0):
            for j in range(len(moved) - 2, done - 1, -1):
                moved[j] += origin * moved[j + 1]
        return moved
