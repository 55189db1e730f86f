"""A few eigenvalues of a matrix that is too large for a dense solver, by Arnoldi's method in doubles."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from certify.core.errors import NotCertifiedError
from certify.core.estimates import Estimate, Seed, group_estimates
from certify.core.order import Order
from certify.core.search import movements

LARGEST_COUNT = 200
EXTRA_RITZ_VALUES = 5  # Arnoldi's method shows no others, so the wanted ones need these as neighbours
RESTARTS = 5000
WHICH = {
    "real part": "SR",
    "falling real part": "LR",
    "imaginary part": "SI",
    "falling imaginary part": "LI",
    "falling modulus": "LM",
}


def first_seeds(matrix: Any, order: Order, count: int) -> list[Seed]:
    if count > LARGEST_COUNT:
        raise NotCertifiedError(f"at most {LARGEST_COUNT} eigenvalues of so large a matrix can be located")
    which = WHICH.get(order.name)
    # For a real matrix ARPACK takes the modulus of the imaginary part.
    matrix = matrix.astype(complex) if which in ("LI", "SI") else matrix
    estimates = _estimates(
        matrix, count + EXTRA_RITZ_VALUES, **({"which": which} if which else {"sigma": _off(matrix, 0)})
    )
    return [seed for seed in group_estimates(estimates, order) if seed.index <= count]


def seed_near(matrix: Any, order: Order, z: complex) -> Seed:
    """Its index means nothing."""
    estimates = _estimates(matrix.astype(complex), 1 + EXTRA_RITZ_VALUES, sigma=_off(matrix, z))
    return min(group_estimates(estimates, order), key=lambda seed: abs(seed.value - z))


def _off(matrix: Any, z: complex) -> complex:
    """A shift must not be an eigenvalue."""
    return z + 1e-9 * float(abs(matrix).max())


def _estimates(matrix: Any, count: int, **target: Any) -> list[Estimate]:
    """Two runs from different starts show the errors."""
    matrix, runs = _balanced(matrix), []
    for seed in range(2):
        start = np.random.default_rng(seed).standard_normal(matrix.shape[0])
        try:
            options: Any = {"ncv": 3 * count + 40, "maxiter": RESTARTS, "return_eigenvectors": False}
            runs.append(np.asarray(linalg.eigs(matrix, count, v0=start, **options, **target)))
        except RuntimeError:
            raise NotCertifiedError(
                "Arnoldi's method did not locate the eigenvalues of this large matrix"
            ) from None
    floor = 1e-13 * float(abs(matrix).max())
    errors = movements(runs[0], runs[1])
    # The runs may end on different halves of a pair, which says nothing about rounding.
    errors = np.minimum(errors, 100 * np.median(errors)) + floor
    return list(zip(map(complex, runs[0]), errors.tolist(), strict=True))


def _balanced(matrix: Any) -> Any:
    """A diagonal similarity that evens out |A[j, k]| and |A[k, j]| along a tree, if it lowers the norm.

    Convection makes eigenvalues exponentially ill-conditioned, and this undoes it.
    """
    moduli = abs(matrix).tocsr()
    visited, parents = csgraph.breadth_first_order(moduli.multiply(moduli.T), 0)
    logs = np.zeros(matrix.shape[0])
    for k in visited[1:]:
        logs[k] = logs[parents[k]] + np.log(moduli[k, parents[k]] / moduli[parents[k], k]) / 2
    cells = matrix.tocoo()
    with np.errstate(all="ignore"):
        data = cells.data * np.exp(logs[cells.col] - logs[cells.row])
        is_better = np.linalg.norm(data) < np.linalg.norm(cells.data)
    return sparse.csc_array((data, (cells.row, cells.col)), shape=matrix.shape) if is_better else matrix
