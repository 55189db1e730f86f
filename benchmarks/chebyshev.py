"""Print the unstable mode of plane Poiseuille flow, by Chebyshev collocation: chebyshev.py SOLVER SIZE

With u = (1 − y²)q and q(±1) = 0 the matrices are regular (Trefethen, Spectral Methods in MATLAB, chapter 14).
"""

import sys
from collections.abc import Callable
from typing import Any

BITS = 160
REYNOLDS = 10_000


def pencil(y: list[Any], matrix: Callable[[list[list[Any]]], Any], product: Any, i: Any) -> tuple[Any, Any]:
    """A and B of Au = cBu at the inner points of y, for α = 1."""
    n = len(y)
    weights = [(-1) ** k * (2 if k in (0, n - 1) else 1) for k in range(n)]
    rows = [[weights[j] / (y[j] - y[k]) / weights[k] if j != k else 0 for k in range(n)] for j in range(n)]
    for j, row in enumerate(rows):
        row[j] = -sum(row)
    first = matrix(rows)
    second = product(first, first)
    third, fourth = product(second, first), product(second, second)

    def entries(j: int, k: int) -> tuple[Any, Any]:
        flow, same = 1 - y[j] ** 2, int(j == k)
        clamped = (flow * fourth[j, k] - 8 * y[j] * third[j, k] - 12 * second[j, k]) / (1 - y[k] ** 2)
        laplacian = second[j, k] - same
        return flow * laplacian + 2 * same + i * (clamped - 2 * second[j, k] + same) / REYNOLDS, laplacian

    pairs = [[entries(j, k) for k in range(1, n - 1)] for j in range(1, n - 1)]
    left, right = (matrix([[pair[side] for pair in row] for row in pairs]) for side in (0, 1))
    return left, right


def by_flint(size: int) -> list[str]:
    from flint import acb, acb_mat, arb, ctx

    ctx.prec = BITS
    points = [(arb(k) / size).cos_pi() for k in range(size + 1)]
    left, right = pencil(points, acb_mat, lambda a, b: (a * b).mid(), acb(0, 1))
    values = right.solve(left, algorithm="approx").eig(algorithm="approx")
    mode = max(values, key=lambda z: float(z.imag))
    return [part.mid().str(40, radius=False) for part in (mode.real, mode.imag)]


def by_scipy(size: int) -> list[str]:
    import numpy as np
    from scipy.linalg import eigvals

    points = np.cos(np.pi * np.arange(size + 1) / size).tolist()
    mode = max(eigvals(*pencil(points, np.array, np.matmul, 1j)), key=lambda z: z.imag)
    return [repr(float(mode.real)), repr(float(mode.imag))]


if __name__ == "__main__":
    print(*{"flint": by_flint, "scipy": by_scipy}[sys.argv[1]](int(sys.argv[2])))
