"""Pencils, with a regular or a singular B, and matrix polynomials, judged at high precision."""

import random

import numpy as np
from scipy import linalg

from drawn import matrices
from drawn.case import Case, magnitude, selection
from drawn.dense import Array, as_written, by_index, coefficient, overall_scale, precise, times


def _regular(draw: random.Random, size: int) -> Array:
    kinds = [matrices.full, matrices.full, matrices.wild, matrices.banded, matrices.toeplitz]
    while np.linalg.matrix_rank(matrix := draw.choice(kinds)(draw, size)) < size:
        pass
    return matrix


def _diagonal(draw: random.Random, size: int) -> Array:
    spread = draw.choice([0.5, 3])
    return np.diag([complex(magnitude(draw, -spread, spread)) for _ in range(size)])


def _pair(draw: random.Random, size: int) -> tuple[list[Array], int]:
    """A and B, and the number of finite eigenvalues."""
    kind, lost = (
        draw.choice(["full", "lumped", "massless", "low rank", "constrained"]),
        draw.randint(1, size // 2),
    )
    if kind in ("full", "lumped"):
        return [_regular(draw, size), (_regular if kind == "full" else _diagonal)(draw, size)], size
    a, b = matrices.full(draw, size), _diagonal(draw, size)
    b[-lost:] = 0
    if kind == "low rank":
        left, right = (matrices.whole_numbers(draw, size) + 20 * np.eye(size) for _ in range(2))
        b = left[:, :-lost] @ right[:-lost]
    if kind == "constrained" and size > 2 * lost:  # as in Stokes flow, each constraint removes two
        a[-lost:, -lost:] = 0
        return [a, b], size - 2 * lost
    return [a, b], size - lost


def _polynomial(draw: random.Random, size: int) -> list[Array]:
    """A damped chain of springs, or coefficients with no structure."""
    if draw.random() < 0.5:
        springs = magnitude(draw, -3, 3) * (2 * np.eye(size) - np.eye(size, k=1) - np.eye(size, k=-1)) + 0j
        damping = _diagonal(draw, size) * (np.arange(size) < draw.choice([1, size]))
        gyroscopic = coefficient(draw, -2, 1) * (np.eye(size, k=1) - np.eye(size, k=-1))
        return [springs, damping + draw.choice([0, 0, 1]) * gyroscopic, _diagonal(draw, size)]
    degree = draw.choice([2, 2, 2, 3, 5, 8])
    return [_regular(draw, max(2, 2 * size // degree)) for _ in range(degree + 1)]


def _linearised(coefficients: list[Array]) -> list[Array]:
    size, whole = len(coefficients[0]), len(coefficients[0]) * (len(coefficients) - 1)
    a = np.eye(whole, k=size, dtype=complex)
    a[-size:] = -np.hstack(coefficients[:-1])
    return [a, linalg.block_diag(np.eye(whole - size), coefficients[-1])]


def draw_case(draw: random.Random) -> Case:
    scale, order = overall_scale(draw), matrices.draw_order(draw)
    source: dict[str, object]
    if draw.random() < 0.6:
        pair, finite = _pair(draw, int(magnitude(draw, 0.35, 1.7)))
        source = {"matrix": matrices.written(pair[0], scale), "mass": matrices.written(pair[1])}
    else:
        coefficients = _polynomial(draw, int(magnitude(draw, 0.35, 1.35)))
        pair = _linearised(coefficients)
        finite, powers = len(pair[0]), range(0, -len(coefficients), -1)
        units = [float(f"1e{round(np.log10(scale)) * power}") for power in powers]
        source = {"matrices": list(map(matrices.written, coefficients, units))}
    indices, options = selection(draw, finite)
    return Case(
        source,
        indices,
        options | {"order": order},
        lambda: times(scale, by_index(precise(*map(as_written, pair)), indices, order)),
    )
