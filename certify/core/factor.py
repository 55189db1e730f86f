"""The polynomial whose roots are a group of eigenvalues. Unlike them, it is smooth where they collide."""

from collections.abc import Sequence
from typing import Self

import attrs
import gmpy2
import numpy as np
from flint import acb_poly
from gmpy2 import mpc, mpfr

from certify.core.numbers import Number, Real, from_acb, to_acb

NEWTON_STEPS = 8  # from the accuracy of doubles to several thousand digits


@attrs.frozen
class Factor:
    """Σ coefficients[k]·(λ − mean)^(m − k), of which the first is 1 and the second 0."""

    mean: Number
    coefficients: Sequence[Number]

    @classmethod
    def about(cls, centre: Number, monic: acb_poly) -> Self:
        """From a polynomial in λ − centre, at the current precisions of gmpy2 and FLINT."""
        m = monic.degree()
        shift = from_acb(-monic[m - 1] / m)
        moved = monic(acb_poly([to_acb(shift), 1]))
        return cls(centre + shift, [mpfr(1), mpfr(0), *(from_acb(moved[m - k]) for k in range(2, m + 1))])

    def size(self, k: int) -> Real:
        """About how far from the mean the roots must lie, to give this coefficient."""
        return gmpy2.root(abs(self.coefficients[k]), k)

    @property
    def spread(self) -> Real:
        return max(map(self.size, range(1, len(self.coefficients))))

    def roots(self) -> list[Number]:
        """At the current precision, if they are simple."""
        if not (unit := self.spread):
            return [self.mean] * (len(self.coefficients) - 1)
        scaled = [c / unit**k for k, c in enumerate(self.coefficients)]
        return [self.mean + unit * _polished(scaled, mpc(z)) for z in np.roots(list(map(complex, scaled)))]


def _polished(coefficients: Sequence[Number], root: Number) -> Number:
    for _ in range(NEWTON_STEPS):
        value: Number = mpfr(0)
        slope: Number = mpfr(0)
        for c in coefficients:
            value, slope = value * root + c, slope * root + value
        root -= value / slope if slope else 0
    return root
