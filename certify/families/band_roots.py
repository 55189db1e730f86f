"""The eigenvalues of a narrow band that doubles get wrong, as the roots of its characteristic polynomial.

The polynomial is interpolated from determinants at high precision, and Aberth's iteration moves all the wrong
values at once. That takes about n² steps, where the QR iteration takes n³.
"""

import math
from collections.abc import Callable, Collection, Mapping
from typing import Any

import gmpy2
import numpy as np
from flint import acb, acb_poly, ctx
from gmpy2 import mpc
from numpy.typing import NDArray

from certify.core.aberth import move_to_roots
from certify.core.estimates import Estimate
from certify.core.linear import Place
from certify.core.log import log_step
from certify.core.numbers import Number, log2, precision, to_acb

Array = NDArray[np.complex128]
Entries = Mapping[Place, Number]

LARGEST_SIZE = 800
LARGEST_PRODUCTS = 12_000_000  # in the determinants
BITS_PER_ROW = (3, 6, 12)  # the polynomial is so much larger on the circle than between its roots
GUARD_BITS = 160
JITTER = 1e-9  # parts guesses that are equal, and lets a conjugate pair become real
SETTLED = 1e-14  # a step, relative to the root
SMALLEST_ROOT = 1e-3  # of the radius; a smaller root needs no more digits than this one


def is_narrow(size: int, places: Collection[Place]) -> bool:
    """Whether this way is open, and faster than a dense solver."""
    offsets = [0, *(k - j for j, k in places)]
    products = (1 + max(offsets)) * (1 - min(offsets))
    return 2 * products < size <= LARGEST_SIZE and size * size * products < LARGEST_PRODUCTS


def band_estimates(entries: Callable[[], Entries], guesses: Array) -> list[Estimate] | None:
    """`entries` works at the current precision. None if the roots do not settle, as on a long Jordan chain."""
    size, draw = len(guesses), np.random.default_rng(0)
    centre = complex(guesses.real.max() + guesses.real.min(), guesses.imag.max() + guesses.imag.min()) / 2
    radius = 1.1 * float(np.abs(guesses - centre).max()) + JITTER * abs(centre)
    if not 0 < radius < math.inf:
        return None
    roots = (guesses - centre) / radius + JITTER * np.exp(2j * np.pi * draw.random(size))
    for bits in (GUARD_BITS + size * share for share in BITS_PER_ROW):
        log_step("finding the %d roots of the characteristic polynomial, at %d bits", size, bits)
        with precision(bits), ctx.workprec(bits):
            polynomial, largest = _polynomial(entries(), size, centre, radius)
            with np.errstate(all="ignore"):
                errors = move_to_roots(
                    polynomial,
                    roots,
                    lambda root: SETTLED * max(abs(root), SMALLEST_ROOT),
                    least_slope=largest + GUARD_BITS / 4 - bits - math.log2(SETTLED),
                )
        if errors is not None:
            values = centre + radius * roots
            padded = 4 * radius * errors + SETTLED * (np.abs(values) + abs(centre))
            return list(zip(map(complex, values), map(float, padded), strict=True))
    return None


def _polynomial(entries: Entries, size: int, centre: complex, radius: float) -> tuple[acb_poly, float]:
    """det(H − centre − radius·w), and log₂ of its greatest modulus on the unit circle."""
    points = [mpc(centre) + radius * gmpy2.root_of_unity(size + 1, k) for k in range(size + 1)]
    values = _determinants(entries, size, np.array(points, object))
    return acb_poly([c.mid() / (size + 1) for c in acb.dft(list(map(to_acb, values)))]), max(
        map(log2, values)
    )


def _determinants(entries: Entries, size: int, points: NDArray[Any]) -> NDArray[Any]:
    """At all points together. They lie outside the spectrum, and the precision is high, so no rows are swapped."""
    rows: list[dict[int, Any]] = [{} for _ in range(size)]
    for (j, k), entry in entries.items():
        rows[j][k] = entry
    below, product = max(j - k for j, k in ((0, 0), *entries)), np.ones(len(points), object)
    for k in range(size):
        row, rows[k] = rows[k], {}
        pivot = row.pop(k, 0) - points
        product *= pivot
        for later in (later for later in rows[k + 1 : k + 1 + below] if k in later):
            multiplier = later.pop(k) / pivot
            for column, entry in row.items():
                later[column] = later.get(column, 0) - multiplier * entry
    return product
