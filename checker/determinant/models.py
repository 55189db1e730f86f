"""Taylor models: a polynomial and an error, on the unit disc (SPEC 7.4)."""

from typing import NamedTuple

from flint import acb_poly, arb


class TaylorModel(NamedTuple):
    """A function that is holomorphic on the closed unit disc, and within `error` of the polynomial there."""

    polynomial: acb_poly
    error: arb

    def times(self, other: "TaylorModel") -> "TaylorModel":
        error = self.error * (size(other.polynomial) + other.error) + size(self.polynomial) * other.error
        return TaylorModel(self.polynomial * other.polynomial, error)


def size(polynomial: acb_poly) -> arb:
    """A bound on the unit disc."""
    return sum((coefficient.abs_upper() for coefficient in polynomial.coeffs()), arb(0))
