"""The witnesses that one diagonalisation gives for the simple eigenvalues of a matrix (SPEC 10.1)."""

import math
from functools import cached_property

import attrs
import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from certify.band.diagonalise import DOUBLE_BITS, Diagonalisation, Fixed
from certify.band.isolation import short_disc
from certify.core.estimates import Seed
from certify.core.numbers import (
    ABOVE,
    JUST_ABOVE,
    Gaussian,
    Json,
    Rational,
    decimal_exponent,
    round_down,
    round_up,
    text,
)
from certify.core.regions import Disc
from certify.core.witness import Witness

REGULAR_SHARE = 1 / 32  # K is so wide that the resolvent's regular part adds this share of κ to C_K
NOISE = 1e-14  # of a norm in doubles
APART = 1e-12  # of the largest eigenvalue: doubles measure a greater distance well


@attrs.frozen(slots=False)
class Spectrum:
    whole: Diagonalisation

    @cached_property
    def radius(self) -> Rational:
        return round_up(self.whole.error, 2)

    @cached_property
    def points(self) -> list[Gaussian]:
        """The diagonal of D, in decimals."""
        places = 4 + len(str(len(self.whole.values))) - decimal_exponent(self.whole.error)
        unit = mpq(10) ** -places
        return [Gaussian(z.re // unit * unit, z.im // unit * unit) for z in self.whole.values]

    @cached_property
    def _doubles(self) -> NDArray[np.complex128]:
        return np.array(list(map(complex, self.whole.values)))

    @cached_property
    def _norms(self) -> list[NDArray[np.float64]]:
        right = self.whole.right.doubles(self.whole.bits)
        return [np.linalg.norm(right, axis=0), np.linalg.norm(self.whole.left, axis=1)]

    def _separation(self, column: int) -> float:
        return float(np.delete(np.abs(self._doubles - self._doubles[column]), column).min())

    def column_of(self, seed: Seed) -> int | None:
        """None unless the seed is one eigenvalue that stands clear of the others."""
        distances = np.abs(self._doubles - complex(seed.value))
        column = int(distances.argmin())
        is_clear = self._separation(column) > APART * np.abs(self._doubles).max()
        return (
            column
            if seed.multiplicity == 1 and is_clear and distances[column] < seed.separation / 4
            else None
        )

    def witness(self, column: int, is_first: bool) -> Witness:
        """The first claim of a certificate carries the diagonalisation."""
        right, left = self._norms
        x, y = float(right[column]), float(left[column])
        xi, omega = (ABOVE * float(np.linalg.norm(norms)) for norms in (right, left))
        g, eps = self._separation(column) / ABOVE, float(self.radius)
        t = eps / (g - 2 * eps)
        spread = ABOVE * (xi * t / x + omega * (self.whole.defect + t) / y) + NOISE
        low, high = x * y * (1 - spread), x * y * (1 + spread) / (1 - spread * spread)
        regular = 3 * xi * omega / (g / 2 - eps)
        rho = round_down(REGULAR_SHARE * high / regular, 2)
        centre, radius = short_disc(self.points[column], self.radius)
        shown = max(3, 2 - decimal_exponent(spread))
        constant = round_up(JUST_ABOVE * (high + (float(rho) + eps) * regular), 4)
        claim = {
            "rule": "spectrum",
            "centre": centre.to_json(),
            "radius": text(radius),
            "index": None,
            "ltp": {"radius": text(rho), "constant": text(constant)},
            "angle": text(round_up(xi * t / x, 2)),
            "condition": [text(round_down(low, shown)), text(round_up(high, shown))],
            "column": column,
            "diagonalisation": self._to_json() if is_first else None,
        }
        return Witness(Disc(centre, radius), 1, claim, Disc(self.points[column], rho))

    def _to_json(self) -> Json:
        whole = self.whole
        left_bits = DOUBLE_BITS - math.frexp(np.abs(whole.left).max())[1]
        return {
            "values": [point.to_json() for point in self.points],
            "right": _vectors(Fixed(whole.right.re.T, whole.right.im.T)),
            "left": _vectors(Fixed.of(whole.left, left_bits)),
            "unit": text(mpq(2) ** -(left_bits + whole.bits)),
            "precision": whole.bits + 16,
        }


def _vectors(rows: Fixed) -> list[Json]:
    return [{"re": list(map(str, re)), "im": list(map(str, im))} for re, im in zip(*rows, strict=True)]
