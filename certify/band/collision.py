"""Find the parameter at which two real eigenvalues meet and leave the real axis."""

from itertools import pairwise
from typing import NamedTuple, Self, cast

import attrs
import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from certify.band.banded import BandedBasis
from certify.band.subspace import Subspace, invariant_subspace, working_bits
from certify.core.abilities import (
    HasBasis,
    HasFreeParameter,
    require_basis,
    with_band_matrix,
    with_free_parameter,
)
from certify.core.errors import InputError, NotCertifiedError
from certify.core.estimates import Seed
from certify.core.formula.parameters import FreeParameter
from certify.core.numbers import BITS_PER_DIGIT, Number, Rational, Real, log2, precision, round_to
from certify.core.problem import Problem

SAMPLES = 64
BISECTIONS = 36
SECANT_STEPS = 24


class NoSymmetryError(NotCertifiedError):
    def __init__(self) -> None:
        super().__init__(
            "the operator lacks the symmetry: the proof needs an antiunitary one that the checker detects, "
            "so that eigenvalues are real or come in conjugate pairs"
        )


class Collision(NamedTuple):
    at: Rational
    seed: Seed  # of the two eigenvalues together


@attrs.frozen
class ParameterScan:
    """An operator as a function of its free parameter."""

    operator: HasBasis
    varying: HasFreeParameter
    free: FreeParameter

    @classmethod
    def of(cls, problem: Problem) -> Self:
        varying = with_free_parameter(problem)
        if (
            varying is None
            or varying.parameter is None
            or not with_band_matrix(problem)
            or problem.dimension == 1
        ):
            raise InputError("an exceptional point needs a lattice, or a matrix with at least two rows")
        return cls(require_basis(problem), varying, varying.parameter)

    def between(self, low: Rational, high: Rational) -> Problem:
        return self.varying.with_parameter(FreeParameter(self.free.name, low, high))

    def at(self, value: Rational) -> HasBasis:
        return require_basis(self.between(value, value))

    def array(self, at: Rational, z: complex) -> NDArray[np.complex128]:
        """A truncation in doubles, of a size that does not depend on the parameter."""
        with precision(53):
            size = self.operator.discretise(abs(z) + 1, 64).size
            return cast(BandedBasis, self.at(at).discretise(z, 64)).with_size(size).array()

    def nearest(self, at: Rational, z: complex) -> NDArray[np.complex128]:
        values = np.linalg.eigvals(self.array(at, z))
        return np.asarray(values[np.argsort(np.abs(values - z))], complex)

    def pair(self, at: Rational, seed: Seed, bits: float) -> Subspace:
        """It computes at the current precision."""
        return invariant_subspace(self.at(at).discretise(seed.value, bits + 16), seed, bits)

    def working_bits(self, seed: Seed, bits: float) -> int:
        with precision(64):
            return working_bits(self.operator.discretise(seed.value, bits + 16), seed, bits)


def find_collision(scan: ParameterScan, z: complex) -> Collision:
    """In doubles: of the places where (λ₁ − λ₂)² changes sign, the one whose pair is nearest z."""
    low, high = scan.free.low, scan.free.high
    margin = (high - low) / 10**6  # so that a collision at an end of the range is seen
    points = [low - margin + (high - low + 2 * margin) * k / SAMPLES for k in range(SAMPLES + 1)]
    spectra = [scan.nearest(at, z.real) for at in points]
    if sum(map(_is_symmetric, spectra)) < SAMPLES // 2:
        raise NoSymmetryError
    found = [
        collision
        for (a, before), (b, after) in pairwise(zip(points, map(_is_real_pair, spectra), strict=True))
        if before != after and (collision := _bisect(scan, z.real, *((a, b) if before else (b, a))))
    ]
    if not found:
        raise NotCertifiedError(
            f"the range holds no collision that could be found: the two eigenvalues nearest {z.real:g} never "
            "meet and leave the real axis. Eigenvalues that merely cross are not an exceptional point"
        )
    return min(found, key=lambda collision: abs(collision.seed.value - z))


def _is_symmetric(values: NDArray[np.complex128]) -> bool:
    mismatch = np.abs(values[:2, None].conj() - values[None, :]).min(axis=1).max()
    return bool(mismatch <= 1e-9 * np.abs(values).max())


def _is_real_pair(values: NDArray[np.complex128]) -> bool:
    difference = values[0] - values[1]
    return bool(abs(difference.imag) <= abs(difference.real) + 1e-13 * np.abs(values).max())


def _bisect(scan: ParameterScan, z: float, real: Rational, other: Rational) -> Collision | None:
    """None if the sign changed only because another eigenvalue came nearer."""
    start = max(abs(np.subtract(*scan.nearest(at, z)[:2])) for at in (real, other))
    for _ in range(BISECTIONS):
        middle = (real + other) / 2
        values = scan.nearest(middle, z)
        real, other = (middle, other) if _is_real_pair(values) else (real, middle)
    mean = float((values[0] + values[1]).real / 2)
    separation = float(np.abs(values[2:] - mean).min()) if len(values) > 2 else max(1.0, abs(mean))
    if abs(values[0] - values[1]) > min(start / 16, separation / 256):
        return None
    return Collision(real, Seed(mean, separation, 0, 2))


def discriminant(pair: Subspace) -> Real:
    (a, b), (c, d) = pair.matrix
    square: Number = (a - d) ** 2 + 4 * b * c
    return square.real


def polish(scan: ParameterScan, collision: Collision, places: int) -> Collision:
    """The secant method on (λ₁ − λ₂)², until the parameter is good to this many decimal places."""
    seed, bits = collision.seed, places * BITS_PER_DIGIT + 48
    with precision(scan.working_bits(seed, bits)):
        old = collision.at + (scan.free.high - scan.free.low) / 2**32
        at, before = collision.at, discriminant(scan.pair(old, seed, bits))
        for _ in range(SECANT_STEPS):
            pair = scan.pair(at, seed, bits)
            value, seed = discriminant(pair), attrs.evolve(seed, value=pair.mean.real)
            if value == before:
                break
            step = value * (at - old) / (value - before)
            old, before, at = at, value, round_to(at - step, places + 3).re
            if abs(step) < mpq(10) ** -places:
                return Collision(at, seed)
            if log2(at - collision.at) > log2(scan.free.high - scan.free.low):
                break
    raise NotCertifiedError(
        "the two eigenvalues do not part like a square root: they may cross with independent eigenvectors, "
        "which is not an exceptional point"
    )
