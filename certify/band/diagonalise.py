"""Refine LAPACK's eigenvectors all at once, with residuals from exact products of integer matrices."""

import math
from typing import Any, NamedTuple

import numpy as np
from flint import fmpz_mat
from gmpy2 import mpq
from numpy.typing import NDArray

from certify.core.formula.values import evaluate
from certify.core.linear import Entries, Linear
from certify.core.log import log_step
from certify.core.numbers import Gaussian, Rational, precision

Array = NDArray[np.complex128]

LARGEST_CONDITION = 1e9  # of ‖X‖‖Y‖; past it, an inverse in doubles says too little
LARGEST_EXPONENT = 300  # of an entry, in bits
DOUBLE_BITS = 60  # kept when doubles become integers
ROUNDING = 2.0**-52
COINCIDENT = 64 * ROUNDING  # times the condition: closer eigenvalues are refined as one group
UNDERSHOOT_BITS = (
    12  # the true error stays this far below the bound, so that real eigenvalues get real centres
)
LEAST_GAIN = 4  # bits a step


class Fixed(NamedTuple):
    """A complex array of Python integers. Whoever holds it knows its unit."""

    re: NDArray[Any]
    im: NDArray[Any]

    @classmethod
    def of(cls, array: Array, bits: int) -> "Fixed":
        """About array·2^bits."""
        shift = DOUBLE_BITS - math.frexp(np.abs(array).max())[1]
        re, im = (
            np.rint(np.ldexp(p, shift)).astype(np.int64).astype(object) for p in (array.real, array.imag)
        )
        return cls(re, im).shifted(bits - shift)

    def shifted(self, bits: int) -> "Fixed":
        return Fixed(*(part << bits if bits >= 0 else part >> -bits for part in self))

    def doubles(self, bits: int) -> Array:
        """About self/2^bits."""
        re, im = (np.ldexp(part.astype(float), -bits) for part in self)
        return np.asarray(re + 1j * im)

    def plus(self, other: "Fixed") -> "Fixed":
        return Fixed(self.re + other.re, self.im + other.im)

    def times(self, other: "Fixed") -> "Fixed":
        """The matrix product, by three real ones. Factors that came from doubles are mostly zero bits."""
        zeros = [factor.trailing_zeros() for factor in (self, other)]
        short = (*self.shifted(-zeros[0]), *other.shifted(-zeros[1]))
        a, b, c, d = (fmpz_mat(part.tolist()) for part in short)
        ac, bd = a * c, b * d
        parts = (ac - bd, (a + b) * (c + d) - ac - bd)
        arrays = (np.array(list(map(int, p.entries())), object).reshape(other.re.shape) for p in parts)
        return Fixed(*arrays).shifted(sum(zeros))

    def trailing_zeros(self) -> int:
        """The zero bits in which all the integers end."""
        union = int(np.bitwise_or.reduce(self.re | self.im, axis=None))
        return max(0, (union & -union).bit_length() - 1)


class Diagonalisation(NamedTuple):
    """AX ≈ BXD and YBX ≈ I, with X = right/2^bits. The error and the defect are what the checker will accept."""

    values: list[Gaussian]
    right: Fixed
    left: Array
    bits: int
    error: Rational
    defect: float


def diagonalise(linear: Linear, error: Rational) -> Diagonalisation | None:
    """One with at most this error. None if doubles cannot start it, as for a Jordan block or a singular B."""
    try:
        with np.errstate(all="ignore"):
            return _diagonalise(linear, error)
    except (np.linalg.LinAlgError, OverflowError):
        return None


def _diagonalise(linear: Linear, error: Rational) -> Diagonalisation | None:
    a, b = linear.array(linear.a), np.eye(linear.size) if linear.b is None else linear.array(linear.b)
    norms = [float(np.linalg.norm(matrix, 1)) for matrix in (a, b)]
    if not all(2.0**-LARGEST_EXPONENT < norm < 2.0**LARGEST_EXPONENT for norm in norms):
        return None
    a_bits, b_bits = (math.ceil(math.log2(norm)) for norm in norms)
    a, b, unit = a / 2.0**a_bits, b / 2.0**b_bits, mpq(2) ** (a_bits - b_bits)
    values, vectors = (part.astype(complex) for part in np.linalg.eig(np.linalg.solve(b, a)))
    left = np.linalg.inv(b @ vectors)
    condition = float(np.linalg.norm(left) * np.linalg.norm(vectors))
    if not condition < LARGEST_CONDITION:
        return None
    largest = max(1.0, float(np.abs(values).max()))
    bound = min(float(error / unit), ROUNDING**1.5 / condition)  # so that κ is as sharp as Y allows
    if bound < 2.0**-LARGEST_EXPONENT:
        return None
    bits = math.ceil(math.log2(condition * linear.size * largest / bound)) + UNDERSHOOT_BITS + 4
    exact_a = _fixed(linear, linear.a, bits, -a_bits)
    exact_b = None if linear.b is None else _fixed(linear, linear.b, bits, -b_bits)
    x, d, previous = Fixed.of(vectors, bits), Fixed.of(values, bits), math.inf
    differences = values[None, :] - values[:, None]
    differences[np.abs(differences) < COINCIDENT * condition * largest] = np.inf
    image = exact_a.times(x)
    while True:
        w = x if exact_b is None else exact_b.times(x).shifted(-bits)
        residual = image.plus(Fixed(w.im * d.im - w.re * d.re, -w.re * d.im - w.im * d.re))
        coupling = left @ residual.doubles(2 * bits)
        reached = float(np.linalg.norm(coupling))
        log_step("all eigenvectors together leave an error of %.1e", reached * float(unit))
        if reached < bound * 2.0**-UNDERSHOOT_BITS:
            break
        if not reached < previous * 2.0**-LEAST_GAIN:
            return None
        correction = Fixed.of(vectors @ (coupling / differences), bits)
        x, d = x.plus(correction), d.plus(Fixed.of(np.diag(coupling), bits))
        if previous < math.inf and reached * (reached / previous) < bound * 2.0 ** (-2 * UNDERSHOOT_BITS):
            break  # at the last step's gain this one is ample, and the checker will measure it
        image, previous = image.plus(exact_a.times(correction)), reached
    left = np.linalg.inv(w.doubles(bits))
    defect = 2 * float(np.linalg.norm(left @ w.doubles(bits) - np.eye(linear.size))) + ROUNDING * condition
    step = unit / 2**bits
    points = [Gaussian(re * step, im * step) for re, im in zip(*d, strict=True)]
    return Diagonalisation(points, x, left / 2.0**b_bits, bits, mpq(bound) * unit, defect)


def _fixed(linear: Linear, entries: Entries, bits: int, exponent: int) -> Fixed:
    re, im = (np.zeros((linear.size, linear.size), object) for _ in range(2))
    with precision(bits + 16):
        up, down = 1 << max(0, bits + exponent), 1 << max(0, -bits - exponent)
        for place, entry in entries.items():
            if isinstance(entry, Gaussian):
                re[place], im[place] = (
                    int(p.numerator * up // (p.denominator * down)) for p in (entry.re, entry.im)
                )
            else:
                value = evaluate(entry, 0, linear.middle) * up / down
                re[place], im[place] = int(value.real), int(value.imag)
    return Fixed(re, im)
