"""The form ‖(H − z)u‖² of some rows, and the vector that makes it least."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certify.families.bounded.floquet import Array

NOISE = 1e-14  # of the form's largest entry
CLOSENESS = 1.002  # of the shift to the least eigenvalue, which may be the first of a dense band
STEPS = 4


def gram_band(rows: NDArray[Any], z: Any) -> NDArray[Any]:
    """For rows as those of `Floquet`, on their sites and r more at each end. Its entry (j, j + d) is at [j, d]."""
    count, width = rows.shape
    shifted, band = rows.copy(), np.zeros((count + width - 1, width), rows.dtype)
    shifted[:, width // 2] -= z
    for e in range(width):
        band[e : e + count, : width - e] += shifted[:, e : e + 1].conj() * shifted[:, e:]
    return band


def least_pair(band: Array) -> tuple[Array, float]:
    """A unit vector and its value, for a form with no negative one. A value near the noise is too large."""
    from scipy.linalg.lapack import zpbtrf, zpbtrs  # loaded late, since SciPy is slow to import

    def factors(shift: float) -> Array | None:
        lower = np.asfortranarray(band.conj().T)
        lower[0] -= shift
        found, failed = zpbtrf(lower, lower=True)
        return None if failed else found

    high = float(band[:, 0].real.max()) or 1.0
    low = NOISE * high
    if (best := factors(low)) is None:
        best, high = factors(-low), low
    while high > CLOSENESS * low:
        middle = math.sqrt(low) * math.sqrt(high)
        if (found := factors(middle)) is None:
            high = middle
        else:
            best, low = found, middle
    vector = np.random.default_rng(0).random(len(band)) - np.complex128(0.5)
    for _ in range(STEPS):
        vector = zpbtrs(best, vector * low, lower=True)[0]
        vector /= np.linalg.norm(vector)
    return vector, high
