"""Aberth's iteration: Newton's method on all roots of a polynomial at once, each repelled by the others."""

from collections.abc import Callable

import numpy as np
from flint import acb, acb_poly
from numpy.typing import NDArray

SWEEPS = 200


def move_to_roots(
    polynomial: acb_poly,
    roots: NDArray[np.complex128],
    tolerance: Callable[[complex], float],
    least_slope: float = -np.inf,
) -> NDArray[np.float64] | None:
    """Move the guesses in place, and return their last steps.

    None if they do not settle, or if log₂ of the slope at one falls to `least_slope`, where noise hides it.
    """
    slope, steps, moving = polynomial.derivative(), np.zeros(len(roots)), list(range(len(roots)))
    for _ in range(SWEEPS):
        for k in moving:
            point = acb(complex(roots[k]))
            value, derivative = polynomial(point).mid(), slope(point).mid()
            if float(abs(derivative).log()) / np.log(2) < least_slope:
                return None
            ratio = np.complex128(complex((value / derivative).mid()))
            step = ratio / (1 - ratio * np.sum(1 / (roots[k] - np.delete(roots, k))))
            steps[k] = abs(step)
            if np.isfinite(step):
                roots[k] -= step
        if not (moving := [k for k in moving if steps[k] > tolerance(roots[k])]):
            return steps if np.isfinite(steps).all() else None
    return None
