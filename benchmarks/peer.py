"""Print the first ten eigenvalues of a square truncation of p² + ix³, by a dense solver: peer.py SOLVER SIZE"""

import sys
from collections.abc import Callable
from typing import Any

BITS = 200
SCALE = (3, 8)  # ℓ


def entries(size: int, sqrt: Callable[[int], Any], ell: Any) -> list[list[Any]]:
    """In the basis where p = (a + a*)/(2ℓ) and ix = ℓ(a* − a), the matrix is real."""
    rows = [[0 * ell] * size for _ in range(size)]
    for k in range(size):
        rows[k][k] = (2 * k + 1) / (4 * ell * ell)
        below = {
            1: 3 * (k + 1) * sqrt(k + 1) * ell**3,
            2: sqrt((k + 1) * (k + 2)) / (4 * ell * ell),
            3: -sqrt((k + 1) * (k + 2) * (k + 3)) * ell**3,
        }
        for distance, entry in below.items():
            if k + distance < size:
                rows[k + distance][k], rows[k][k + distance] = entry, (-1) ** distance * entry
    return rows


def by_flint(size: int, algorithm: str | None) -> list[tuple[complex, str]]:
    from flint import acb_mat, arb, ctx

    ctx.prec = BITS
    matrix = acb_mat(entries(size, lambda k: arb(k).sqrt(), arb(SCALE[0]) / SCALE[1]))
    return [(complex(z), z.real.mid().str(45, radius=False)) for z in matrix.eig(algorithm=algorithm)]


def by_mpmath(size: int) -> list[tuple[complex, str]]:
    import mpmath

    mpmath.mp.prec = BITS
    matrix = mpmath.matrix(entries(size, mpmath.sqrt, mpmath.mpf(SCALE[0]) / SCALE[1]))
    return [(complex(z), mpmath.nstr(z.real, 45)) for z in mpmath.eig(matrix, right=False)]


def by_scipy(size: int) -> list[tuple[complex, str]]:
    from scipy.linalg import eigvals

    return [(z, repr(float(z.real))) for z in eigvals(entries(size, lambda k: k**0.5, SCALE[0] / SCALE[1]))]


SOLVERS: dict[str, Callable[[int], list[tuple[complex, str]]]] = {
    "flint-approximate": lambda size: by_flint(size, "approx"),
    "flint-rigorous": lambda size: by_flint(size, None),
    "mpmath": by_mpmath,
    "scipy": by_scipy,
}

if __name__ == "__main__":
    values = SOLVERS[sys.argv[1]](int(sys.argv[2]))
    print(*[digits for _, digits in sorted(values, key=lambda pair: abs(pair[0]))[:10]], sep="\n")
