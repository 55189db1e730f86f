"""The finite eigenvalues of a pencil, at whatever precision it takes."""

import math

import numpy as np
from gmpy2 import mpc, mpfr
from numpy.typing import NDArray

from certify.core.estimates import Estimate
from certify.core.linear import Entries, Linear
from certify.core.numbers import Number, Real, from_acb, to_acb
from certify.families.matrix.estimates import (
    exact_estimates,
    has_exact_estimates,
    qr_steps,
    settled_estimates,
    trusted_estimates,
)

SHIFT = complex(math.e / 7, math.pi / 5)  # in units of the eigenvalues' scale; it is nothing special


def pencil_estimates(linear: Linear, mass: Entries, finite: int, scale: Real) -> list[Estimate]:
    """`scale` is ‖A‖/‖B‖."""
    if estimates := _in_doubles(linear, mass, finite):
        return estimates
    if has_exact_estimates(linear):
        return exact_estimates(linear)
    return settled_estimates(lambda: (_precisely(linear, mass, finite, scale), scale), linear.size)


def _in_doubles(linear: Linear, mass: Entries, finite: int) -> list[Estimate] | None:
    from scipy.linalg import eigvals  # loaded late, since SciPy is slow to import

    a, b = linear.array(linear.a), linear.array(mass)
    norms = [float(np.abs(matrix).sum(axis=1).max()) for matrix in (a, b)]
    if not all(1e-100 < norm < 1e100 for norm in norms):
        return None

    def least(noise: float) -> NDArray[np.complex128]:
        generator = np.random.default_rng(0)
        left, right = (matrix * (1 + noise * generator.standard_normal(a.shape)) for matrix in (a, b))
        values = eigvals(left, right)
        return np.asarray(values[np.argsort(np.abs(values))[:finite]], complex)

    with np.errstate(all="ignore"):
        values, other = least(0), least(2e-15)
    if not (np.isfinite(values).all() and np.isfinite(other).all()):
        return None
    return trusted_estimates(values, other, max(norms[0] / norms[1], float(np.abs(values).max())))


def _precisely(linear: Linear, mass: Entries, finite: int, scale: Real) -> list[Number]:
    shift, b = mpc(SHIFT) * mpfr(scale), linear.balls(mass)
    inverse = (linear.balls(linear.a) - b * to_acb(shift)).solve(b, algorithm="approx")
    values = sorted(
        (mpc(from_acb(value)) for value in inverse.eig(algorithm="approx", maxiter=qr_steps())),
        key=abs,
        reverse=True,
    )
    return [shift + 1 / value for value in values[:finite]]
