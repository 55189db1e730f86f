"""The paper's two impossibility proofs, as programs. Run this file to watch them fool two algorithms.

An algorithm takes a function that gives matrix entries, and a number n, and returns points that should tend to
the spectrum as n grows. An adversary watches which entries it reads, and changes the operator just past them.
"""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

Entries = Callable[[int, int], float]
Algorithm = Callable[[Entries, int], Sequence[complex]]

PATIENCE = 400  # steps, after which an algorithm is taken never to converge


class Trap(NamedTuple):
    """The first blocks of an operator, and the steps at which the algorithm is wrong about all that begin so."""

    sizes: list[int]
    steps: list[int]


def corner_blocks(sizes: Sequence[int]) -> Entries:
    """Blocks with ones in their four corners, whose spectrum is {0, 2}, and then diag(1, 0, 0, …)."""
    starts = [0, *accumulate(sizes)]

    def entry(j: int, k: int) -> float:
        block = bisect_right(starts, j) - 1
        ends = {starts[block], starts[block + 1] - 1} if block < len(sizes) else {starts[-1]}
        return float(j in ends and k in ends)

    return entry


def jordan_blocks(sizes: Sequence[int], later: int) -> Entries:
    """Jordan blocks of these sizes, and then of the size `later` for ever. The spectrum is {0}."""
    starts = {0, *accumulate(sizes)}
    end = max(starts)
    return lambda j, k: float(k == j + 1 and (k not in starts if k <= end else (k - end) % later != 0))


def hide_long_range(algorithm: Algorithm, rounds: int) -> Trap:
    """Wait until the algorithm reports the eigenvalue 1, and then close the block past what it has read.

    Carried on for ever, the operator has the spectrum {0, 2}, and the algorithm keeps reporting 1.
    """
    trap = Trap([], [])
    for _ in range(rounds):
        step, read = _wait(algorithm, corner_blocks(trap.sizes), trap, near_one=True)
        trap.sizes.append(max(2, read + 1 - sum(trap.sizes)))
        trap.steps.append(step)
    return trap


def grow_jordan_blocks(algorithm: Algorithm, rounds: int) -> Trap:
    """Wait until the algorithm reports nothing near 1, and then go on with larger blocks.

    Carried on for ever, the operator has the unit disc as its spectrum, and the algorithm keeps missing 1.
    """
    trap = Trap([], [])
    for size in range(2, rounds + 2):
        step, read = _wait(algorithm, jordan_blocks(trap.sizes, size), trap, near_one=False)
        trap.sizes.extend([size] * max(1, -((sum(trap.sizes) - read) // size)))
        trap.steps.append(step)
    return trap


def _wait(algorithm: Algorithm, entries: Entries, trap: Trap, near_one: bool) -> tuple[int, int]:
    """The first new step at which the answer is right about the point 1, and how many rows it read."""
    read = 0

    def watched(j: int, k: int) -> float:
        nonlocal read
        read = max(read, j + 1, k + 1)
        return entries(j, k)

    first = max(trap.steps, default=0) + 1
    for step in range(first, first + PATIENCE):
        read = 0
        if (distance_to_one(algorithm(watched, step)) < 0.5) == near_one:
            return step, read
    raise ValueError(f"the algorithm is wrong already, about the operator with the blocks {trap.sizes}")


def distance_to_one(points: Sequence[complex]) -> float:
    return min((abs(point - 1) for point in points), default=np.inf)


def section(entries: Entries, rows: int, columns: int) -> np.ndarray:
    return np.array([[entries(j, k) for k in range(columns)] for j in range(rows)])


def square_truncation(entries: Entries, n: int) -> list[complex]:
    return list(np.linalg.eigvals(section(entries, n, n)))


def small_residual(entries: Entries, n: int) -> list[complex]:
    """The points of a grid that have a vector with a residual below 1/n. It assumes a tridiagonal matrix."""
    tall, identity = section(entries, n + 1, n), np.eye(n + 1, n)
    return [z for z in np.linspace(0, 2, 11) if np.linalg.svd(tall - z * identity)[1][-1] < 1 / n]


def main() -> None:
    for algorithm in (square_truncation, small_residual):
        hidden = hide_long_range(algorithm, 5)
        print(f"{algorithm.__name__} reports 1 at the steps {hidden.steps}, and the spectrum is {{0, 2}}")
        grown = grow_jordan_blocks(algorithm, 5)
        print(f"{algorithm.__name__} misses 1 at the steps {grown.steps}, and the spectrum is the unit disc")
    block, vector = np.eye(60, k=1), 0.5 ** np.arange(60)
    residual = np.linalg.norm(block @ vector - vector / 2) / np.linalg.norm(vector)
    print(f"A Jordan block of size 60 has the residual {residual:.0e} at 1/2, and its only eigenvalue is 0")


if __name__ == "__main__":
    main()
