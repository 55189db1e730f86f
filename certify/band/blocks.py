"""Solve with a nearly singular real band matrix in doubles, by dense blocks along its diagonal.

The blocks are eliminated from the last up. An eigenvector that falls off leaves the trailing sections regular,
so only the first block needs a border.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Doubles = NDArray[np.float64]

BLOCK = 36  # rows; no band that is given here is wider


class Factors(NamedTuple):
    first: Doubles  # the Schur complement of all later blocks
    inverses: Doubles  # item k belongs to block k + 1
    above: Doubles  # item k joins block k to block k + 1
    below: Doubles

    def transposed(self) -> "Factors":
        first, inverses, above, below = (np.swapaxes(part, -1, -2) for part in self)
        return Factors(first, inverses, below, above)

    def bordered(self, vector: Doubles) -> Callable[[Doubles, float], tuple[Doubles, float]]:
        """The map from r and c to the x and μ with Mx − μ·vector = r, and Σ x_k·vector_k = c over the first block."""
        reduced, row = self._reduced(vector), np.zeros((1, BLOCK + 1))
        row[0, : min(BLOCK, len(vector))] = vector[:BLOCK]
        inverse = np.linalg.inv(np.vstack([np.column_stack([self.first, -reduced[0]]), row]))

        def solve(right: Doubles, held: float) -> tuple[Doubles, float]:
            x = self._reduced(right)
            solution = inverse @ np.append(x[0], held)
            x += solution[-1] * reduced
            x[0] = solution[:-1]
            for k, (block, below) in enumerate(zip(self.inverses, self.below, strict=True)):
                x[k + 1] -= block.dot(below.dot(x[k]))
            return x.ravel()[: len(right)], float(solution[-1])

        return solve

    def _reduced(self, right: Doubles) -> Doubles:
        """The right side of the first block, and then the later blocks' solutions if those before were 0."""
        x = np.zeros((len(self.inverses) + 1, BLOCK))
        x.ravel()[: len(right)] = right
        for k in reversed(range(len(self.inverses))):
            x[k + 1] = self.inverses[k].dot(x[k + 1])
            x[k] -= self.above[k].dot(x[k + 1])
        return x


def factoriser(diagonals: Mapping[int, Doubles], size: int) -> Callable[[float], Factors]:
    """The map from z to the factors of the matrix minus z. Item k of a diagonal has the lesser index k."""
    count = -(-size // BLOCK)
    strips = np.zeros((count * BLOCK, 3 * BLOCK))  # each row from the block before its own to the one after
    for offset, entries in diagonals.items():
        rows = np.arange(max(0, -offset), size - max(0, offset))
        strips[rows, rows % BLOCK + BLOCK + offset] = entries[: len(rows)]
    below, middle, above = np.split(strips.reshape(count, BLOCK, -1), 3, axis=2)
    below, above, rows = below[1:].copy(), above[:-1].copy(), np.arange(count * BLOCK)

    def factor(z: float) -> Factors:
        blocks = middle.copy()
        blocks[rows // BLOCK, rows % BLOCK, rows % BLOCK] -= np.where(rows < size, z, -1)
        for k in reversed(range(count - 1)):
            blocks[k + 1] = np.linalg.inv(blocks[k + 1])
            blocks[k] -= above[k] @ (blocks[k + 1] @ below[k])
        return Factors(blocks[0], blocks[1:], above, below)

    return factor
