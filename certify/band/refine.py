"""Refine one simple eigenvalue and its two eigenvectors. The results are candidates, not proofs."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import attrs
import gmpy2
from gmpy2 import mpc, mpfr

from certify.band import fixed_point
from certify.band.newton import eigenpair
from certify.core.abilities import HasBasis
from certify.core.basis import Basis, Integers
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.log import log_step
from certify.core.numbers import (
    ABOVE,
    BELOW,
    BITS_PER_DIGIT,
    Gaussian,
    Json,
    Number,
    Rational,
    Real,
    Vector,
    log2,
    precision,
    round_down,
    round_to,
    round_up,
    text,
)
from certify.core.vectors import inner, norm, quantise, subtract

LARGEST_BITS = 60_000
GUARD_BITS = 48
PASSES = 12
FUTILE_BITS = 4_000_000  # a vector this long that finds nothing near its seed is not doubled again
DRIFT = 0.45  # an iteration that moves this much of the separation has found something else
SLACK_BITS = 4  # each stage aims this much further than the next one needs, since rounding costs a little
SHORTFALL_FACTOR = 1.2  # a truncation that fell short is likely to do so again, so it grows by more
TRUSTED_OVERLAP = 1.3  # an overlap is believed once the residual has this many times its bits
CONDITION_MARGIN = 0.5  # bits added to a measured log₂ κ, so that the next pass is the last
CONDITION_GROWTH = 1.5  # of the guess at log₂ κ while the overlap is noise
CONDITION_STEP = 8  # bits that move a guess at log₂ κ even when it is 0
HOPELESS_CONDITION_BITS = 64  # past this, more precision does not rescue the largest truncation
SURPLUS_BITS = 14  # of a residual in integers, so that the rounding alone decides what is stored


@attrs.frozen(eq=False)
class Trial:
    """A vector as the certificate stores it, with bounds on its relative residual."""

    vector: Json
    coordinates: Vector
    low: Rational
    high: Rational

    def to_json(self) -> Json:
        return {"vector": self.vector, "residual": [text(self.low), text(self.high)]}


@attrs.frozen(eq=False)
class Candidate:
    point: Gaussian
    basis: Basis
    right: Trial
    left: Trial | None
    overlap: Real
    precision: int  # enough for the checker to confirm the residuals

    @property
    def residual(self) -> Rational:
        return self.right.high if self.left is None else max(self.right.high, self.left.high)


class Converged(NamedTuple):
    """An eigenvalue, and for each of its vectors the function that rounds it for a given point."""

    z: Number
    right: Callable[[Gaussian], Trial]
    left: Callable[[Gaussian], Trial] | None


def refine(
    operator: HasBasis,
    seed: Seed,
    needed_bits: Callable[[float], float],
    effort: int = 0,
    fixed: Basis | None = None,
) -> Candidate:
    """Raise the truncation and the precision until the residual is at most 2^−needed_bits(log₂ κ).

    Where the largest truncation falls short, the candidate that it gives is returned.
    """
    condition, shortfall, z = seed.condition_bits, 0.0, seed.value
    for _ in range(PASSES):
        bits = needed_bits(condition) + SLACK_BITS
        if bits > LARGEST_BITS:
            break
        with precision(64):
            basis = fixed or operator.discretise(z, bits + shortfall)
            checking = math.ceil(bits + max(0, basis.magnitude) + GUARD_BITS) << effort
        # Rounding moves an eigenvalue by κ times as much, which matters if it could move off the real axis.
        with precision(checking + (0 if basis.left_from_right and basis.is_real else math.ceil(condition))):
            found = _in_integers(basis, z, seed.separation, bits, condition, checking) or _in_floats(
                basis, z, seed.separation, bits
            )
            if found is None or abs(found.z - seed.value) > DRIFT * seed.separation:
                log_step("the iteration in %d rows did not settle near its estimate", basis.size)
                if basis.is_largest and (found is not None or condition > HOPELESS_CONDITION_BITS):
                    break
                if basis.size * bits > FUTILE_BITS:
                    break
                condition, z = 2 * (condition + CONDITION_STEP), seed.value
                continue
            z = found.z
            candidate = _rounded(basis, found, bits, checking)
        measured = min(-log2(candidate.overlap), bits)
        reached = -log2(candidate.residual)
        log_step(
            "refined in %d rows: residual 2^-%.0f, condition number 2^%.0f", basis.size, reached, measured
        )
        if reached >= needed_bits(measured) or (basis.is_largest and reached < bits - SLACK_BITS):
            return candidate
        if reached < bits - SLACK_BITS:
            shortfall += SHORTFALL_FACTOR * (bits - reached) + SLACK_BITS
        # An overlap near the residual is noise, and the true one may be far smaller.
        if TRUSTED_OVERLAP * measured + CONDITION_STEP < reached:
            condition = measured + CONDITION_MARGIN
        else:
            condition = max(condition, CONDITION_GROWTH * measured + CONDITION_STEP)
    raise NotCertifiedError(
        "the iteration did not settle on a simple eigenvalue within the limits of the search"
    )


def _in_integers(
    basis: Basis, z: Number, separation: Real, bits: float, condition: float, checking: int
) -> Converged | None:
    """The quick way, where it serves."""
    is_small = checking <= fixed_point.MOST_BITS and basis.size <= fixed_point.MOST_ROWS
    if not (is_small and condition <= fixed_point.MOST_CONDITION_BITS and abs(z.imag) < separation / 4):
        return None
    if (diagonals := basis.integer_diagonals(checking)) is None:
        return None
    band, with_left = fixed_point.IntegerBand.of(diagonals, checking), basis.left_from_right is None
    if (
        found := band.eigenpair(float(z.real), DRIFT * float(separation), bits + SURPLUS_BITS, with_left)
    ) is None:
        return None

    def rounded(matrix: fixed_point.IntegerBand, vector: Integers, point: Gaussian) -> Trial:
        kept = fixed_point.shortened(vector, _kept_bits(basis, bits))
        stored, residual = {"re": list(map(str, kept)), "im": None}, matrix.relative_residual(point.re, kept)
        return _trial(basis, stored, kept.tolist(), residual, bits)

    value, f, g = found
    left = None if g is None else partial(rounded, band.transposed(), g)
    return Converged(mpfr(value), partial(rounded, band, f), left)


def _in_floats(basis: Basis, z: Number, separation: Real, bits: float) -> Converged | None:
    # A real matrix has its other eigenvalues in pairs, so one that is alone near the axis is on it.
    z = mpfr(z.real) if basis.is_real and abs(z.imag) < separation / 4 else mpc(z)
    if (right := eigenpair(basis, z, separation, bits + SLACK_BITS)) is None:
        return None
    z, rounded = right[0], partial(round_trial, basis, right[1], bits=bits)
    if basis.left_from_right:
        return Converged(z, rounded, None)
    if (left := eigenpair(basis, z.conjugate(), separation, bits + SLACK_BITS, adjoint=True)) is None:
        return None
    return Converged(z, rounded, partial(round_trial, basis, left[1], bits=bits, adjoint=True))


def _rounded(basis: Basis, found: Converged, bits: float, checking: int) -> Candidate:
    point = round_to(found.z, math.ceil((bits + SLACK_BITS) / BITS_PER_DIGIT))
    if abs(log2(point.im)) > bits and abs(point.im) < 1:
        point = Gaussian(point.re)
    right, left = found.right(point), None if found.left is None else found.left(point)
    u = right.coordinates
    v = basis.left_from_right(u) if basis.left_from_right else left.coordinates if left else []
    return Candidate(point, basis, right, left, abs(inner(basis.mass(u), v)) / (norm(u) * norm(v)), checking)


def round_trial(
    basis: Basis, coefficients: Vector, point: Gaussian, bits: float, adjoint: bool = False
) -> Trial:
    """Keep only the bits that a residual of 2^−bits needs, and measure the residual of what is kept."""
    vector, entries = quantise(coefficients, gmpy2.exp2(_kept_bits(basis, bits)) / max(coefficients, key=abs))
    u = basis.coordinates(entries, adjoint)
    z = (point.conjugate() if adjoint else point).approx()
    residual = norm(subtract(basis.image(entries, adjoint), z, basis.mass(u, adjoint))) / norm(u)
    return _trial(basis, vector, u, residual, bits)


def _kept_bits(basis: Basis, bits: float) -> int:
    return math.ceil(bits + max(0, basis.magnitude) + math.log2(basis.size) / 2 + 2)


def _trial(basis: Basis, vector: Json, u: Vector, residual: Real, bits: float) -> Trial:
    noise = gmpy2.exp2(-math.ceil(bits) - 16)
    low = round_down(max(0, BELOW * residual - ABOVE * basis.error - noise))
    return Trial(vector, u, low, round_up(ABOVE * (residual + basis.error) + noise))
