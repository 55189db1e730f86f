"""All eigenvalues of a finite matrix or pencil, at whatever precision it takes."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, cast

import numpy as np
from flint import ctx, fmpq, fmpq_mat, fmpq_poly, fmpz_poly
from gmpy2 import mpc, mpfr, mpq
from numpy.typing import NDArray

from certify.band import matrices
from certify.core.estimates import Estimate, Seed, group_whole
from certify.core.formula.tree import ONE
from certify.core.linear import Entries, Linear
from certify.core.numbers import Gaussian, Number, Rational, Real, from_acb, precision, round_up, to_acb
from certify.core.order import Order
from certify.core.search import Candidate, Goal, Level, movements, search

LARGEST_PRECISE = 500
LARGEST_GAUSSIAN = 48  # rows, for the exact polynomial of a complex matrix or a pencil
LARGEST_BITS = 8192
SHIFT = complex(math.e / 7, math.pi / 5)  # in units of the eigenvalues' scale; it is nothing special


def double_estimates(rows: Sequence[matrices.Row]) -> list[Estimate] | None:
    """The eigenvalues in doubles, unless a small perturbation shows that they are not to be trusted."""
    return trusted_estimates(*perturbed_eigenvalues(matrices.to_array(rows, len(rows))))


def perturbed_eigenvalues(matrix: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any], float]:
    """The eigenvalues, those after a perturbation at the level of rounding, and the norm."""
    norm = float(np.abs(matrix).sum(axis=1).max()) or 1.0
    noise = np.random.default_rng(0).standard_normal(matrix.shape) * 1e-15 * norm
    plain = matrix if matrix.imag.any() else matrix.real
    return np.linalg.eigvals(plain), np.linalg.eigvals(plain + noise), norm


def trusted_estimates(values: NDArray[Any], other: NDArray[Any], norm: float) -> list[Estimate] | None:
    estimates, is_trusted = judged_estimates(values, other, norm)
    return estimates if all(is_trusted) else None


def judged_estimates(
    values: NDArray[Any], other: NDArray[Any], norm: float
) -> tuple[list[Estimate], list[bool]]:
    """The estimates, and whether each can be trusted. `other` are the eigenvalues after a perturbation."""
    errors = movements(values, other) + 1e-14 * norm
    distances = np.abs(values[:, None] - values[None, :])
    np.fill_diagonal(distances, np.inf)
    parted = distances.min(axis=1) > 1e4 * errors
    # Repeated eigenvalues that do not move are semisimple, and are parted or joined later.
    is_trusted = parted | ((errors < 1e-12 * norm) & (len(values) > 64))
    estimates = zip(map(complex, values), np.where(parted, errors, 1e3 * errors).tolist(), strict=True)
    return list(estimates), is_trusted.tolist()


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


def precise_seeds(linear: Linear, finite: int, order: Order, scale: Real) -> list[Seed]:
    """The `finite` eigenvalues of a matrix or a pencil for which doubles fail. `scale` is ‖A‖/‖B‖."""
    if has_exact_estimates(linear):
        return group_whole(exact_estimates(linear), order, scale)
    return search(Goal.first(finite, order, scale), _precisions(linear, finite, scale)).or_refuse(
        f"they are too ill-conditioned for doubles, and higher precision is limited to {LARGEST_PRECISE} rows "
        f"and {LARGEST_BITS} bits. Try a smaller size, or a basis in which the matrix is nearer to normal"
    )


def _precisions(linear: Linear, finite: int, scale: Real) -> Iterator[Level]:
    """Each has twice the bits of the last. A Jordan block scatters, ever less."""
    previous: list[Number] = []
    bits = 128
    while bits <= LARGEST_BITS and linear.size <= LARGEST_PRECISE:
        with ctx.workprec(bits), precision(bits):
            values = _by_qr(linear, finite, scale)
            floor = scale * mpfr(2) ** (-bits // 2)
            errors = [min((abs(z - old) for old in previous), default=math.inf) + floor for z in values]
            agree = max(errors) < max(1e-12 * (max(map(abs, values)) or mpfr(1)), 1e-30 * scale)
        estimates: Any = zip(values, errors, strict=True)  # beyond doubles, which the numbering allows
        yield Level(linear.size, [Candidate(z, error, is_settled=agree) for z, error in estimates])
        previous, bits = values, 2 * bits


def _by_qr(linear: Linear, finite: int, scale: Real) -> list[Number]:
    """A pencil is shifted and inverted, which sends its infinite eigenvalues to 0."""
    matrix, shift = linear.balls(linear.a), mpc(SHIFT) * mpfr(scale)
    if linear.b is not None:
        mass = linear.balls(linear.b)
        matrix = (matrix - mass * to_acb(shift)).solve(mass, algorithm="approx")
    # On a Jordan block each step gains only a bit or so, and Arb's own limit on the steps is too low.
    values: list[Number] = [mpc(from_acb(z)) for z in matrix.eig(algorithm="approx", maxiter=4 * ctx.prec)]
    if linear.b is None:
        return values
    return [shift + 1 / value for value in sorted(values, key=abs, reverse=True)[:finite]]
