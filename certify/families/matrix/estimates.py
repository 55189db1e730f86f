"""All eigenvalues of a finite matrix, at whatever precision it takes."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from flint import ctx, fmpq, fmpq_mat
from gmpy2 import mpc, mpfr
from numpy.typing import NDArray

from certify.band import matrices
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Estimate
from certify.core.numbers import Number, Rational, Real, from_acb, precision

LARGEST_PRECISE = 500
LARGEST_BITS = 8192


def double_estimates(rows: Sequence[matrices.Row]) -> list[Estimate] | None:
    """The eigenvalues in doubles, unless a small perturbation shows that they are not to be trusted."""
    size = len(rows)
    matrix = matrices.to_array(rows, size)
    norm = float(np.abs(matrix).sum(axis=1).max()) or 1.0
    noise = np.random.default_rng(0).standard_normal((size, size)) * 1e-15 * norm
    plain = matrix if matrix.imag.any() else matrix.real
    values, other = np.linalg.eigvals(plain), np.linalg.eigvals(plain + noise)
    return trusted_estimates(values, other, norm)


def trusted_estimates(values: NDArray[Any], other: NDArray[Any], norm: float) -> list[Estimate] | None:
    """`other` are the eigenvalues after a perturbation at the level of rounding."""
    size = len(values)
    errors = np.abs(values[:, None] - other[None, :]).min(axis=1) + 1e-14 * norm
    distances = np.abs(values[:, None] - values[None, :]) + np.diag(np.full(size, np.inf))
    parted = distances.min(axis=1) > 1e4 * errors
    # Repeated eigenvalues that do not move are semisimple, and are parted or joined later.
    if np.all(parted | (errors < 1e-12 * norm)) and (size > 64 or parted.all()):
        return [
            (complex(v), float(e) * (1 if p else 1e3)) for v, e, p in zip(values, errors, parted, strict=True)
        ]
    return None


def exact_estimates(size: int, entries: Mapping[tuple[int, int], Rational]) -> list[Estimate]:
    """The roots of the characteristic polynomial of a real rational matrix, with their multiplicities."""
    matrix = fmpq_mat(size, size)
    for place, entry in entries.items():
        matrix[place] = fmpq(int(entry.numerator), int(entry.denominator))
    polynomial, bits = matrix.charpoly().numer(), 128
    while True:
        with ctx.workprec(bits), precision(bits):
            found: list[Any] = polynomial.complex_roots()  # pairs, whatever the stub says
            roots = [(mpc(from_acb(root)), count) for root, count in found]
            errors = [abs(root) * mpfr(2) ** (8 - bits) for root, _ in roots]
            gaps = [min((abs(a - b) for b, _ in roots if b is not a), default=1) for a, _ in roots]
        if all(gap > 2**32 * error for gap, error in zip(gaps, errors, strict=True)):
            return [
                (root, error)
                for (root, count), error in zip(roots, errors, strict=True)
                for _ in range(count)
            ]
        bits *= 2


def precise_estimates(rows: Callable[[], Sequence[matrices.Row]], size: int) -> list[Estimate]:
    def solve() -> tuple[list[Number], Real]:
        matrix = rows()
        values = matrices.to_acb_mat(matrix).eig(algorithm="approx")
        norm = max(abs(x) for _, entries in matrix for x in entries) or mpfr(1)
        return [mpc(from_acb(value)) for value in values], norm

    return settled_estimates(solve, size)


def settled_estimates(solve: Callable[[], tuple[list[Number], Real]], size: int) -> list[Estimate]:
    """Double the precision of a dense solver until two runs agree. A Jordan block scatters, ever less.

    The solver returns the eigenvalues, and the norm of the matrix.
    """
    previous, bits = None, 128
    while bits <= LARGEST_BITS and size <= LARGEST_PRECISE:
        with ctx.workprec(bits), precision(bits):
            values, norm = solve()
            scale = max(map(abs, values)) or mpfr(1)
            if previous is not None:
                floor = norm * mpfr(2) ** (-bits // 2)
                errors = [min(abs(value - old) for old in previous) + floor for value in values]
                if max(errors) < max(1e-12 * scale, 1e-30 * norm):
                    return list(zip(values, errors, strict=True))
        previous, bits = values, 2 * bits
    raise NotCertifiedError(
        f"the eigenvalues are too ill-conditioned for doubles, and higher precision is limited to "
        f"{LARGEST_PRECISE} rows and {LARGEST_BITS} bits"
    )
