"""All eigenvalues of a finite matrix, at whatever precision it takes."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, cast

import numpy as np
from flint import ctx, fmpq, fmpq_mat, fmpq_poly, fmpz_poly
from gmpy2 import mpc, mpfr, mpq
from numpy.typing import NDArray

from certify.band import matrices
from certify.core.estimates import Estimate
from certify.core.formula.tree import ONE
from certify.core.linear import Entries, Linear
from certify.core.numbers import Gaussian, Number, Rational, Real, from_acb, precision, round_up
from certify.core.search import Level, search

LARGEST_PRECISE = 500
LARGEST_GAUSSIAN = 48  # rows, for the exact polynomial of a complex matrix or a pencil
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


def has_exact_estimates(linear: Linear) -> bool:
    return linear.is_exact and linear.size <= (
        LARGEST_PRECISE if linear.b is None and _is_real(linear) else LARGEST_GAUSSIAN
    )


def exact_estimates(linear: Linear) -> list[Estimate]:
    """The roots of the exact characteristic polynomial, with their multiplicities. A Jordan block costs nothing."""
    if _is_real(linear):
        return _roots(_polynomial(linear, None), 0)
    # The real form has the conjugates too. Once the spectrum is lifted above the axis, they are all below it.
    both: list[Any] = _polynomial(linear, 0).complex_roots()
    lift = 2 * max(mpq(abs(from_acb(root))) for root, _ in both) or mpq(1)
    return _roots(_polynomial(linear, lift := round_up(lift, 1)), lift)


def _is_real(linear: Linear) -> bool:
    return not any(isinstance(z, Gaussian) and z.im for z in (*linear.a.values(), *(linear.b or {}).values()))


def _polynomial(linear: Linear, lift: Rational | int | None) -> fmpz_poly:
    """That of A − λB if they are real and there is no lift, and else that of the real form of A + i·lift·B − λB."""
    size, copies = linear.size, 1 if lift is None else 2

    def real_form(entries: Entries, factor: Gaussian) -> fmpq_mat:
        matrix = fmpq_mat(copies * size, copies * size)
        for (j, k), entry in entries.items():
            z = factor * cast(Gaussian, entry)
            re, im = (fmpq(int(part.numerator), int(part.denominator)) for part in (z.re, z.im))
            matrix[j, k] = re
            if copies == 2:
                matrix[size + j, size + k], matrix[size + j, k], matrix[j, size + k] = re, im, -im
        return matrix

    mass = linear.b or {(k, k): ONE for k in range(size)}
    a = real_form(linear.a, ONE) + real_form(mass, Gaussian(0, lift or 0))
    if linear.b is None:
        return a.charpoly().numer()
    b = real_form(mass, ONE)
    shift = next(k for k in range(a.nrows() + 1) if (a - k * b).det() != 0)
    reciprocal = fmpq_poly((a - shift * b).solve(b).charpoly().coeffs()[::-1])
    return reciprocal(fmpq_poly([-shift, 1])).numer()


def _roots(polynomial: fmpz_poly, lift: Rational | int) -> list[Estimate]:
    bits = 128
    while True:
        with ctx.workprec(bits), precision(bits):
            found: list[Any] = polynomial.complex_roots()  # pairs, whatever the stub says
            kept = [(mpc(from_acb(root)), count) for root, count in found if not lift or root.imag > 0]
            errors = [abs(root) * mpfr(2) ** (8 - bits) for root, _ in kept]
            roots = [(root - mpc(0, lift), count) for root, count in kept]
            gaps = [min((abs(a - b) for b, _ in roots if b is not a), default=1) for a, _ in roots]
        if all(gap > 2**32 * error for gap, error in zip(gaps, errors, strict=True)):
            return [
                (root, error)
                for (root, count), error in zip(roots, errors, strict=True)
                for _ in range(count)
            ]
        bits *= 2


def qr_steps() -> int:
    """On a Jordan block the QR iteration gains only a bit or so at each step, and Arb's own limit is too low."""
    return 4 * ctx.prec


def precise_estimates(rows: Callable[[], Sequence[matrices.Row]], size: int) -> list[Estimate]:
    def solve() -> tuple[list[Number], Real]:
        matrix = rows()
        values = matrices.to_acb_mat(matrix).eig(algorithm="approx", maxiter=qr_steps())
        norm = max(abs(x) for _, entries in matrix for x in entries) or mpfr(1)
        return [mpc(from_acb(value)) for value in values], norm

    return settled_estimates(solve, size)


def settled_estimates(solve: Callable[[], tuple[list[Number], Real]], size: int) -> list[Estimate]:
    """Double the precision of a dense solver until two runs agree. A Jordan block scatters, ever less.

    The solver returns the eigenvalues, and the norm of the matrix.
    """
    return search(
        [_precisions(solve, size)],
        bool,
        f"they are too ill-conditioned for doubles, and higher precision is limited to {LARGEST_PRECISE} rows "
        f"and {LARGEST_BITS} bits. Try a smaller size, or a basis in which the matrix is nearer to normal",
        least=size,
    )


def _precisions(solve: Callable[[], tuple[list[Number], Real]], size: int) -> Iterator[Level]:
    previous, bits = None, 128
    while bits <= LARGEST_BITS and size <= LARGEST_PRECISE:
        with ctx.workprec(bits), precision(bits):
            values, norm = solve()
            floor = norm * mpfr(2) ** (-bits // 2)
            errors = (
                [min(abs(value - old) for old in previous) + floor for value in values] if previous else []
            )
            tolerance = max(1e-12 * (max(map(abs, values)) or mpfr(1)), 1e-30 * norm)
        if errors:
            yield Level(size, [(pair, max(errors) < tolerance) for pair in zip(values, errors, strict=True)])
        previous, bits = values, 2 * bits
