"""Notice conditions under which every number is an eigenvalue."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np
from flint import acb, acb_mat
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from certify.core.formula.balls import enclose
from certify.core.formula.parameters import FreeParameter
from certify.core.formula.tree import Tree
from certify.core.formula.values import evaluate_array
from certify.determinant.boundary import BoundaryProblem, EndTerm
from certify.families.equation.path import SAMPLES, surroundings

Array = NDArray[np.complex128]

POINTS = 32
LARGEST_GROWTH = 10  # if solutions grow by more than e to this power, doubles cannot tell
LARGEST_ENTRY = 1e4  # nor can they if the unknowns have very different units
SINGULAR = 1e-12


def are_dependent(conditions: Sequence[Sequence[EndTerm]], free: FreeParameter | None) -> bool:
    values = surroundings(free)
    columns = sorted({term[:3] for condition in conditions for term in condition})
    rows = acb_mat(len(conditions), len(columns))
    for row, condition in enumerate(conditions):
        for term in condition:
            entry = enclose(term.coefficient, values) * acb(SAMPLES[0]) ** term.power
            rows[row, columns.index(term[:3])] += entry
    return bool((rows * rows.conjugate().transpose()).det().contains(0))


def determinant_vanishes(problem: BoundaryProblem) -> bool:
    """Whether the determinant of a problem with regular ends is 0, in doubles, at each of a few samples."""
    shooting = _Shooting(problem)
    with np.errstate(all="ignore"):
        try:
            return all(shooting.is_singular(size * z) for size in shooting.natural_sizes() for z in SAMPLES)
        except np.linalg.LinAlgError:
            return False


class _Shooting:
    """The system Y′ = AY for the unknowns and their derivatives, with the path's length as the unit."""

    def __init__(self, problem: BoundaryProblem) -> None:
        self.problem, self.orders = problem, problem.orders
        self.offsets = [0, *accumulate(self.orders)]
        self.corners = [complex(self.value(corner)) for corner in problem.corners]
        self.length = np.float64(sum(abs(b - a) for a, b in pairwise(self.corners)))
        self.nodes = chebyshev.chebpts1(POINTS)
        antiderivatives = chebyshev.chebint(
            np.linalg.inv(chebyshev.chebvander(self.nodes, POINTS - 1)), lbnd=-1
        )
        self.integrals = chebyshev.chebvander(self.nodes, POINTS) @ antiderivatives
        self.weights = antiderivatives.sum(axis=0)

    def value(self, tree: Tree, x: Array | complex = 0, z: complex = SAMPLES[0]) -> Array:
        free = self.problem.parameter
        return evaluate_array(tree, {"x": x, "lambda": z, "parameter": float(free.middle) if free else 0})

    def points(self, piece: int) -> Array:
        a, b = self.corners[piece : piece + 2]
        return np.asarray(a + (b - a) * (self.nodes + 1) / 2, complex)

    def natural_sizes(self) -> set[float]:
        """For each equation, the least size at which the eigenvalue matters in it."""
        sizes = set()
        for number, equation in enumerate(self.problem.equations(0)):
            amounts = [
                (
                    term,
                    np.abs(self.value(term.coefficient, self.points(0))).max() / self.length**term.derivative,
                )
                for term in equation
            ]
            top = max(a for term, a in amounts if term[:2] == (number, self.orders[number]))
            sizes.add(min((float((top / a) ** (1 / t.power)) for t, a in amounts if t.power), default=1.0))
        return sizes

    def system(self, piece: int, z: complex) -> Array:
        count, size = len(self.orders), self.offsets[-1]
        leading, lower = np.zeros((POINTS, count, count), complex), np.zeros((POINTS, count, size), complex)
        for row, equation in enumerate(self.problem.equations(piece)):
            for unknown, derivative, power, coefficient in equation:
                entry = self.value(coefficient, self.points(piece), z) * z**power / self.length**derivative
                if derivative == self.orders[unknown]:
                    leading[:, row, unknown] += entry
                else:
                    lower[:, row, self.offsets[unknown] + derivative] += entry
        matrices = np.tile(np.eye(size, k=1, dtype=complex), (POINTS, 1, 1))
        matrices[:, [offset - 1 for offset in self.offsets[1:]]] = -np.linalg.solve(leading, lower)
        return np.asarray(matrices * (self.corners[piece + 1] - self.corners[piece]) / (2 * self.length))

    def is_singular(self, z: complex) -> bool:
        size = self.offsets[-1]
        transfer, growth = np.eye(size, dtype=complex), 0.0
        for piece in range(self.problem.piece_count):
            matrices = self.system(piece, z)
            growth += self.weights @ np.abs(np.linalg.eigvals(matrices)).max(axis=1)
            if growth > LARGEST_GROWTH or np.abs(matrices).max() > LARGEST_ENTRY:
                return False
            kernel = np.einsum("jk,kab->jakb", self.integrals, matrices).reshape(POINTS * size, -1)
            solutions = np.linalg.solve(np.eye(POINTS * size) - kernel, np.tile(transfer, (POINTS, 1)))
            slopes = matrices @ solutions.reshape(POINTS, size, size)
            transfer = transfer + np.einsum("k,kab->ab", self.weights, slopes)
        sides = np.zeros((2, size, size), complex)
        for row, condition in enumerate(self.problem.conditions):
            for side, unknown, derivative, power, coefficient in condition:
                entry = self.value(coefficient, z=z) * z**power / self.length**derivative
                sides[side, row, self.offsets[unknown] + derivative] += entry
        matrix, scale = sides[0] + sides[1] @ transfer, np.abs(sides[0]) + np.abs(sides[1]) @ np.abs(transfer)
        balanced = matrix / scale.max(axis=1, keepdims=True)
        return bool(np.linalg.svd(balanced, compute_uv=False)[-1] < SINGULAR)
