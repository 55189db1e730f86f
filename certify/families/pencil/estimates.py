"""The finite eigenvalues of a pencil, at whatever precision it takes."""

import numpy as np
from numpy.typing import NDArray

from certify.core.estimates import Estimate, Seed, group_whole
from certify.core.linear import Entries, Linear
from certify.core.numbers import Real
from certify.core.order import Order
from certify.families.matrix.estimates import precise_seeds, trusted_estimates


def pencil_seeds(linear: Linear, mass: Entries, finite: int, order: Order, scale: Real) -> list[Seed]:
    """`scale` is ‖A‖/‖B‖."""
    estimates = _in_doubles(linear, mass, finite)
    return group_whole(estimates, order, scale) if estimates else precise_seeds(linear, finite, order, scale)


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
