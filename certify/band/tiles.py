"""The inertia of W*W + diag(d) for a broad band W, by products of square tiles in LAPACK or in Arb."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import gmpy2
import numpy as np
from flint import acb_mat, ctx

from certify.band.matrices import Row
from certify.core.numbers import Vector, from_acb, to_acb

TILE = 32


class Doubles:
    def tile(self, rows: list[Vector]) -> Any:
        return np.array(rows, complex)

    def adjoint(self, tile: Any) -> Any:
        return tile.conj().T

    def times(self, a: Any, b: Any) -> Any:
        return a @ b

    def inverse(self, tile: Any) -> Any:
        return np.linalg.inv(tile)

    def negatives(self, tile: Any) -> int:
        return int(np.sum(np.linalg.eigvalsh(tile) <= 0))


class Precise(NamedTuple):
    count_pivots: Callable[[list[Vector]], int]

    def tile(self, rows: list[Vector]) -> Any:
        return acb_mat([[to_acb(x) if x != 0 else 0 for x in row] for row in rows])

    def adjoint(self, tile: Any) -> Any:
        return tile.transpose().conjugate()

    def times(self, a: Any, b: Any) -> Any:
        return (a * b).mid()

    def inverse(self, tile: Any) -> Any:
        return tile.solve(acb_mat(tile.nrows(), tile.nrows()) + 1, algorithm="approx")

    def negatives(self, tile: Any) -> int:
        return self.count_pivots([list(map(from_acb, row[j:])) for j, row in enumerate(tile.tolist())])


def count_negative(rows: Sequence[Row], diagonal: Vector, numbers: Doubles | Precise) -> int:
    """By Sylvester's law it is the sum of the counts of the tiles that elimination leaves on the diagonal."""
    with ctx.workprec(gmpy2.get_context().precision):
        form, count = _gram(rows, diagonal, numbers), 0
        for j in sorted(form):
            line = form.pop(j)
            pivot = line.pop(j)
            pivot = (pivot + numbers.adjoint(pivot)) / 2
            count += numbers.negatives(pivot)
            try:
                inverse = numbers.inverse(pivot)
            except (ZeroDivisionError, np.linalg.LinAlgError):
                return len(diagonal)
            _add_products(form, {k: -numbers.times(inverse, tile) for k, tile in line.items()}, line, numbers)
    return count


Form = dict[int, dict[int, Any]]  # the tiles from the diagonal on, by their first row and column


def _gram(rows: Sequence[Row], diagonal: Vector, numbers: Doubles | Precise) -> Form:
    size = len(diagonal)
    form: Form = {}
    for j in range(0, size, TILE):
        part = diagonal[j : j + TILE]
        form[j] = {j: numbers.tile([[0] * k + [x] + [0] * (len(part) - k - 1) for k, x in enumerate(part)])}
    for i in range(0, len(rows), TILE):
        own = rows[i : i + TILE]
        first = min(start for start, _ in own) // TILE * TILE
        end = min(size, max(start + len(values) for start, values in own) + TILE)
        padded = [[0] * (start - first) + values + [0] * (end - start - len(values)) for start, values in own]
        line = {}
        for j in range(first, end - TILE if end < size else size, TILE):
            entries = [values[j - first : j - first + TILE] for values in padded]
            if any(x != 0 for values in entries for x in values):
                line[j] = numbers.tile(entries)
        _add_products(form, line, line, numbers)
    return form


def _add_products(
    form: Form, left: dict[int, Any], right: dict[int, Any], numbers: Doubles | Precise
) -> None:
    for j, tile in left.items():
        adjoint = numbers.adjoint(tile)
        for k in (k for k in right if k >= j):
            product = numbers.times(adjoint, right[k])
            form[j][k] = form[j][k] + product if k in form[j] else product
