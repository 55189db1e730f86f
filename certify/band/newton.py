"""Newton's method for HT = BTΛ, where T has an eigenvector or spans an invariant subspace. It proves nothing.

Some entries of T are held fixed, and Λ takes their place among the unknowns, so the Jacobian is H − zB with a
border. Residuals have the full precision. The Jacobian needs only doubles, unless the problem is ill-conditioned.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpc, mpfr
from numpy.typing import NDArray

from certify.core.basis import Basis
from certify.core.numbers import Number, Real, Vector, log2, precision
from certify.core.vectors import arbitrary, inner, scaled, subtract

Array = NDArray[np.complex128]

START_OFFSET, START_STEPS = 2.0**-10, 8  # of the separation; so many steps reach the accuracy of doubles
LEAST_GAIN = 6  # bits a step; any less shows that a Jacobian in doubles is too coarse
FACTORISATIONS = 12
FACTORISATION_STEPS = 3  # a new precise Jacobian costs about as much as so many steps
ERROR_BITS = 8  # a residual that is this far below the basis's own error is as good as none


class Iterate(NamedTuple):
    """The columns of T, and those of Λ."""

    vectors: list[Vector]
    values: list[Vector]


class Jacobian(NamedTuple):
    start: Iterate
    step: Callable[[Vector], tuple[Vector, Vector]]  # from a column of the residual to the errors of T and Λ
    gain: float = math.inf  # bits a step, if that is known
    moved: Real = 0  # by how much Λ last changed on the way to the start


def eigenpair(
    basis: Basis, z: Number, separation: Real, bits: float, adjoint: bool = False
) -> tuple[Number, Vector] | None:
    """The simple eigenvalue near z and its vector, with a residual of 2^−bits. A real z stays real."""
    if (found := by_doubles(basis, z, separation, 1, bits, adjoint)) is not None:
        return found.values[0][0], found.vectors[0]
    value, vector, gain = z, arbitrary(basis.size, adjoint), 0.0
    for _ in range(FACTORISATIONS):
        if (jacobian := _precise_jacobian(basis, value, separation, vector, adjoint)) is None:
            break
        # While each new Jacobian gains much, and the aim is far, a residual would only say to take the next.
        is_early, gain = 2 * gain < jacobian.gain < bits / (2 * FACTORISATION_STEPS), jacobian.gain
        if is_early:
            current, is_done = jacobian.start, False
        else:
            current, is_done = _newton(basis, jacobian, bits, FACTORISATION_STEPS, adjoint)
        [vector], [[value]] = current
        if is_done:
            return value, vector
        if not abs(value - z) < separation:
            break
    return None


def by_doubles(
    basis: Basis, z: Number, separation: Real, count: int, bits: float, adjoint: bool
) -> Iterate | None:
    """For `count` eigenvalues near z. None if the band is narrow, or if doubles are too coarse."""
    if (matrix := basis.doubles()) is None:
        return None
    try:
        with np.errstate(all="ignore"):
            jacobian = _double_jacobian(matrix.conj().T if adjoint else matrix, z, float(separation), count)
            found, is_done = _newton(basis, jacobian, bits, bits / LEAST_GAIN, adjoint)
    except (np.linalg.LinAlgError, RuntimeError):  # a matrix is singular in doubles
        return None
    return found if is_done else None


def _newton(
    basis: Basis, jacobian: Jacobian, bits: float, patience: float, adjoint: bool
) -> tuple[Iterate, bool]:
    """The last iterate, and whether it is good enough. It stops once it foresees more steps than its patience."""
    current, step, gain, moved = jacobian
    wanted, previous = min(bits, ERROR_BITS - log2(basis.error)), None
    while True:
        residuals, reached = _residuals(basis, current, adjoint)
        gain, previous = gain if previous is None else reached - previous, reached
        is_stalled = not gain >= 1
        if reached >= wanted:
            # An ill-conditioned eigenvalue may still be moving when the residual is small.
            if is_stalled or gain - log2(moved) >= wanted:
                return current, True
        elif is_stalled or gain * patience < wanted - reached:
            return current, False
        vectors, values = zip(*map(step, residuals), strict=True)
        moved = max(map(_largest, values))
        current = Iterate(
            [subtract(u, 1, error) for u, error in zip(current.vectors, vectors, strict=True)],
            [subtract(u, 1, error) for u, error in zip(current.values, values, strict=True)],
        )


def _residuals(basis: Basis, current: Iterate, adjoint: bool) -> tuple[list[Vector], float]:
    """The columns of HT − BTΛ in the square truncation, and the bits by which they are smaller than T."""
    coordinates = [basis.coordinates(vector, adjoint) for vector in current.vectors]
    masses, residuals = [basis.mass(u, adjoint) for u in coordinates], []
    for vector, weights in zip(*current, strict=True):
        residual = basis.image(vector, adjoint)
        for weight, mass in zip(weights, masses, strict=True):
            residual = subtract(residual, weight, mass)
        residuals.append(residual[: basis.size])
    return residuals, log2(_largest(coordinates[0])) - log2(max(map(_largest, residuals)))


def _precise_jacobian(
    basis: Basis, z: Number, separation: Real, vector: Vector, adjoint: bool
) -> Jacobian | None:
    """By elimination at the current precision. Two steps of inverse iteration give the start and the border."""
    solve = basis.coordinate_solver(z, adjoint)
    first = solve(basis.mass(basis.coordinates(vector, adjoint), adjoint))
    second = solve(basis.mass(basis.coordinates(first, adjoint), adjoint))
    with precision(53):
        held = max(range(basis.size), key=lambda k: abs(second[k]))
    if first[held] == 0 or second[held] == 0:
        return None
    shift, start = first[held] / second[held], scaled(second, 1 / second[held])

    def step(residual: Vector) -> tuple[Vector, Vector]:
        free = solve(residual)
        return subtract(free, free[held], start), [-free[held] * shift]

    better = shift
    if basis.left_from_right:  # the two-sided Rayleigh quotient doubles the bits of the value
        left = basis.left_from_right(u := basis.coordinates(second))
        if (overlap := inner(u, left)) != 0:
            better = inner(basis.coordinates(first), left) / overlap
    moved = abs(shift - vector[held] / first[held])
    return Jacobian(Iterate([start], [[z + better]]), step, log2(separation) - log2(shift), moved)


def _double_jacobian(matrix: Any, z: Number, separation: float, count: int) -> Jacobian:
    start: Any = np.random.default_rng(0).standard_normal((matrix.shape[0], count)) + 0j
    nearby = _inverse(matrix, complex(z) + separation * START_OFFSET, [], start[:, :0])
    for _ in range(START_STEPS):
        start = np.linalg.qr(nearby(start))[0]
    mean = np.trace(start.conj().T @ (matrix @ start)) / count
    held = []
    for k in range(count):  # Gauss-Jordan elimination makes the rows that are held those of the identity
        held.append(int(np.abs(start[:, k]).argmax()))
        column = start[:, k] / start[held[-1], k]
        start -= np.outer(column, start[held[-1]])
        start[:, k] = column
    solve = _inverse(matrix, mean, held, start)

    def lifted(array: Array) -> Vector:
        if not np.isfinite(array).all():
            raise np.linalg.LinAlgError
        return list(map(mpfr, array.real.tolist()) if isinstance(z, mpfr) else map(mpc, array.tolist()))

    def step(residual: Vector) -> tuple[Vector, Vector]:
        unit = _largest(residual) or mpfr(1)  # it may be below the range of doubles
        errors = solve(np.array([complex(entry / unit) for entry in residual]))
        of_values, errors[held] = errors[held], 0
        return scaled(lifted(errors), unit), scaled(lifted(of_values), unit)

    return Jacobian(Iterate(list(map(lifted, start.T)), list(map(lifted, (matrix @ start)[held].T))), step)


def _inverse(matrix: Any, z: complex, held: list[int], border: Array) -> Callable[[Array], Array]:
    """Of a dense or sparse matrix minus z, with minus the border in place of the columns that are held."""
    size = matrix.shape[0]
    if isinstance(matrix, np.ndarray):
        shifted = matrix - z * np.eye(size)
        shifted[:, held] = -border
        inverse = np.linalg.inv(shifted)
        return lambda right: inverse @ right
    from scipy import sparse  # loaded late, since SciPy is slow to import
    from scipy.sparse.linalg import splu

    shifted = sparse.lil_array(matrix - sparse.diags_array(np.full(size, z)), dtype=complex)
    shifted[:, held] = -border
    return splu(shifted.tocsc()).solve


def _largest(vector: Vector) -> Real:
    with precision(53):
        largest: Real = max(map(abs, vector))
    return largest
