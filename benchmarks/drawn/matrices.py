"""Finite matrices, from random to structured and far from normal, in every order."""

import random
from collections.abc import Callable

import numpy as np

from drawn.case import Case, magnitude, selection
from drawn.dense import KEYS, Array, as_written, coefficient, decimal, overall_scale, reference, times


def full(draw: random.Random, size: int) -> Array:
    is_complex = draw.random() < 0.4
    return np.array([[coefficient(draw, -1, 1, is_complex) for _ in range(size)] for _ in range(size)])


def wild(draw: random.Random, size: int) -> Array:
    """Every entry has a magnitude of its own."""
    return np.array([[coefficient(draw, -3, 3) for _ in range(size)] for _ in range(size)])


def whole_numbers(draw: random.Random, size: int) -> Array:
    return np.array([[draw.randint(-9, 9) for _ in range(size)] for _ in range(size)], complex)


def graded(draw: random.Random, size: int) -> Array:
    scales = 10.0 ** np.round(np.linspace(0, draw.uniform(1, 6), size))
    return np.asarray(
        whole_numbers(draw, size) * scales[:, None] * scales[None, :] ** draw.choice([0, 1, -1])
    )


def symmetric(draw: random.Random, size: int) -> Array:
    """Hermitian, complex symmetric or skew."""
    upper = np.triu(full(draw, size), 1)
    diagonal = np.diag(whole_numbers(draw, size).diagonal())
    return draw.choice(
        [upper + upper.conj().T + diagonal, upper + upper.T + diagonal, upper - upper.conj().T]
    )


def toeplitz(draw: random.Random, size: int) -> Array:
    is_complex, offsets = draw.random() < 0.3, {-1, 1, *draw.sample(range(-3, 4), draw.randint(0, 3))}
    return np.asarray(sum(coefficient(draw, -1, 1, is_complex) * np.eye(size, k=d) for d in sorted(offsets)))


def banded(draw: random.Random, size: int) -> Array:
    return np.triu(np.tril(full(draw, size), draw.randint(1, 4)), -draw.randint(1, 4))


def nearly_triangular(draw: random.Random, size: int) -> Array:
    matrix = np.triu(full(draw, size))
    matrix[-1, 0] = draw.choice([0, magnitude(draw, -12, -1)])
    return matrix


def companion(draw: random.Random, size: int) -> Array:
    matrix = np.eye(size, k=-1, dtype=complex)
    matrix[0] = [coefficient(draw, -3, 3) for _ in range(size)]
    return matrix


def generator(draw: random.Random, size: int) -> Array:
    """Of a Markov chain, with rates that are far apart."""
    rates = np.ceil(1000 * np.abs(wild(draw, size))) * (whole_numbers(draw, size).real > 3)
    rates += np.roll(np.eye(size), 1, axis=1)
    return np.asarray(rates - np.diag(rates.sum(axis=1)), complex)


def defective(draw: random.Random, size: int) -> Array:
    """Jordan blocks, hidden by a change of basis in whole numbers."""
    size = min(size, 10)
    values = sorted(draw.randint(-3, 3) for _ in range(size))
    matrix = (np.diag(values) + np.diag([draw.randint(0, 1) for _ in values[1:]], 1)).astype(complex)
    for _ in range(2 * size):
        (j, k), factor = draw.sample(range(size), 2), draw.choice([1, -1])
        matrix[j] += factor * matrix[k]
        matrix[:, k] -= factor * matrix[:, j]
    return matrix


def kronecker_sum(draw: random.Random, size: int) -> Array:
    """Most of its eigenvalues are double."""
    part = whole_numbers(draw, min(6, max(2, round(size**0.5))))
    return np.asarray(np.kron(part, np.eye(len(part))) + np.kron(np.eye(len(part)), part))


KINDS: list[Callable[[random.Random, int], Array]] = [
    *(full, full, wild, whole_numbers, graded, symmetric, toeplitz, toeplitz, banded),
    *(nearly_triangular, companion, generator, defective, kronecker_sum),
]


def written(matrix: Array, scale: float = 1.0) -> list[list[str]]:
    return [[f"{scale}*{decimal(z)}" if z else "0" for z in row] for row in matrix.tolist()]


def draw_order(draw: random.Random) -> str:
    return draw.choice(["real", "real", "real", *KEYS])


def draw_case(draw: random.Random) -> Case:
    kind, scale, order = draw.choice(KINDS), overall_scale(draw), draw_order(draw)
    matrix = kind(draw, int(magnitude(draw, 0.35, 2.2 if kind in (toeplitz, banded) else 1.9)))
    indices, options = selection(draw, len(matrix))
    return Case(
        written(matrix, scale),
        indices,
        options | {"order": order},
        lambda: times(scale, reference(as_written(matrix), indices, order)),
    )
