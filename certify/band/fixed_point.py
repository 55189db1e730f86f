"""Refine a real eigenvalue of a real band matrix, with a Jacobian in doubles and residuals in integers.

For a few hundred bits and a moderate condition number this is several times faster than elimination in gmpy2.
"""

import math
from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np
from gmpy2 import mpfr, mpq
from numpy.typing import NDArray

from certify.band.blocks import Doubles, Factors, factoriser
from certify.core.basis import Integers
from certify.core.numbers import Rational, Real

MOST_BITS = 448  # twice as many must fit the exponent of a double
MOST_ROWS = 20_000
MOST_CONDITION_BITS = 34  # past this, a step in doubles gains too little
SHIFTS = 8
SETTLED = 2**-30  # of the separation: the factors at a shift this near serve to the end
LEAST_GAIN = 6  # bits a step


@attrs.frozen(eq=False)
class IntegerBand:
    """2^bits times the matrix. Item k of a diagonal has the lesser index k, and each has one for every column."""

    diagonals: Mapping[int, Integers]
    bits: int
    doubles: Mapping[int, Doubles]  # the matrix itself

    @classmethod
    def of(cls, diagonals: Mapping[int, Integers], bits: int) -> "IntegerBand":
        return cls(diagonals, bits, {d: np.ldexp(a.astype(float), -bits) for d, a in diagonals.items()})

    def transposed(self) -> "IntegerBand":
        return IntegerBand(
            {-d: a for d, a in self.diagonals.items()}, self.bits, {-d: a for d, a in self.doubles.items()}
        )

    def eigenpair(
        self, z: float, separation: float, wanted: float, with_left: bool
    ) -> tuple[Rational, Integers, Integers | None] | None:
        """The eigenvalue near z and its vectors, with residuals of 2^−wanted. None if doubles are too coarse."""
        size = len(self.diagonals[0])
        factor = factoriser(self.doubles, size)
        start, vector, previous = z, np.cos(np.arange(size) ** 2.0), math.inf
        with np.errstate(all="ignore"):
            try:
                for _ in range(SHIFTS):
                    vector, correction = _inverse_iteration(factors := factor(z), vector)
                    z += correction
                    if not abs(z - start) < separation:
                        return None
                    if not SETTLED * separation < abs(correction) < previous / 4:
                        break
                    previous = abs(correction)
                if (right := self._newton(factors, z, vector, wanted)) is None or not with_left:
                    return right and (*right, None)
                vector, _ = _inverse_iteration(factors := factors.transposed(), vector)
                left = self.transposed()._newton(factors, z, vector, wanted)
            except np.linalg.LinAlgError:
                return None
        return left and (*right, left[1])

    def relative_residual(self, z: Rational, vector: Integers) -> Real:
        """With no row cut off."""
        residual = _shifted_image(self.diagonals, int(z * 2**self.bits), vector)
        return _norm(residual) / _norm(vector) / math.ldexp(1, self.bits)

    def _newton(
        self, factors: Factors, z: float, start: Doubles, wanted: float
    ) -> tuple[Rational, Integers] | None:
        if not np.isfinite(start).all():
            return None
        solve, previous, size = factors.bordered(start), math.inf, len(start)
        value, vector = int(math.ldexp(z, self.bits)), _integers(np.ldexp(start, self.bits))
        while True:
            residual = np.ldexp(
                _shifted_image(self.diagonals, value, vector)[:size].astype(float), -self.bits
            )
            (step, shift), largest = solve(residual, 0), np.abs(residual).max()
            if not (largest < previous / 2**LEAST_GAIN and np.isfinite(np.append(step, shift)).all()):
                return None
            value, vector, previous = value - int(shift), vector - _integers(step), largest
            # Doubles give the size of the next residual, though not its digits.
            z = math.ldexp(value, -self.bits)
            rest = residual - _shifted_image(self.doubles, z, step)[:size] + shift * start
            if np.abs(rest).max() < 2 ** (self.bits - wanted):
                return mpq(value, 2**self.bits), vector
            start = start - np.ldexp(step, -self.bits)


def _shifted_image(diagonals: Mapping[int, NDArray[Any]], z: float, vector: NDArray[Any]) -> NDArray[Any]:
    size = len(vector)
    result = np.zeros(size - min(diagonals), vector.dtype)
    result[:size] = (diagonals[0][:size] - z) * vector
    for offset, entries in diagonals.items():
        if offset < 0:
            result[-offset : size - offset] += entries[:size] * vector
        elif 0 < offset < size:
            result[: size - offset] += entries[: size - offset] * vector[offset:]
    return result


def shortened(vector: Integers, bits: int) -> Integers:
    """The integers nearest to the multiple whose largest entry is 2^bits, without the zeros at their end."""
    top = vector[np.argmax(np.abs(vector.astype(float)))]
    result = ((vector << bits + 1) + top) // (2 * top)
    return np.asarray(result[: np.flatnonzero(result)[-1] + 1])


def _inverse_iteration(factors: Factors, vector: Doubles) -> tuple[Doubles, float]:
    """Two steps, and the distance from the shift to the eigenvalue that they show."""
    for _ in range(2):
        head = vector[: len(factors.first)]
        vector, correction = factors.bordered(vector)(np.zeros_like(vector), float(head @ head))
        vector /= np.abs(vector).max()
    return vector, correction


def _integers(doubles: Doubles) -> Integers:
    return np.array(list(map(int, doubles.tolist())), object)


def _norm(vector: Integers) -> Real:
    return mpfr(math.hypot(*vector.astype(float).tolist()))
