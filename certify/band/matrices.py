"""Band matrices stored by rows, in whatever numbers they are given: products, and elimination."""

from collections.abc import Mapping, Sequence
from operator import mul

import gmpy2
import numpy as np
from flint import acb_mat, ctx
from numpy.typing import NDArray

from certify.core.basis import Solve
from certify.core.numbers import Number, Vector, from_acb, to_acb
from certify.core.vectors import conjugate

Row = tuple[int, Vector]  # the first column, and the entries from there on

# Rows are swapped only for a pivot this much too small: each swap widens the band.
PIVOT_THRESHOLD = 1000


def sparse_row(position: int, entries: Mapping[int, Number]) -> Row:
    """The row with these entries by column. It always holds its diagonal."""
    columns, zero = [position, *entries], gmpy2.mpfr(0)
    return min(columns), [entries.get(column, zero) for column in range(min(columns), max(columns) + 1)]


def from_entries(size: int, entries: Mapping[tuple[int, int], Number]) -> list[Row]:
    table: list[dict[int, Number]] = [{} for _ in range(size)]
    for (row, column), entry in entries.items():
        table[row][column] = entry
    return [sparse_row(position, row) for position, row in enumerate(table)]


def multiply(rows: Sequence[Row], vector: Vector) -> Vector:
    zero = gmpy2.mpfr(0)
    return [sum(map(mul, values, vector[start : start + len(values)]), zero) for start, values in rows]


def adjoint(rows: Sequence[Row]) -> list[Row]:
    columns: list[dict[int, Number]] = [{} for _ in range(width(rows))]
    for position, (start, values) in enumerate(rows):
        for column, value in enumerate(conjugate(values), start):
            columns[column][position] = value
    return [sparse_row(position, entries) for position, entries in enumerate(columns)]


def width(rows: Sequence[Row]) -> int:
    return max(start + len(values) for start, values in rows)


def is_wide(rows: Sequence[Row]) -> bool:
    """Whether dense routines beat elimination along the band."""
    longest = max([len(values) for _, values in rows])
    return longest > 32 and 6 * longest > len(rows)


def shifted(rows: Sequence[Row], z: Number, columns: int | None = None) -> list[Row]:
    """The matrix minus z·I, cut to this many columns."""
    result = [(start, values[: None if columns is None else columns - start]) for start, values in rows]
    for position, (start, values) in enumerate(result):
        values[position - start] -= z
    return result


def to_array(rows: Sequence[Row], columns: int) -> NDArray[np.complex128]:
    array = np.zeros((len(rows), columns), complex)
    for position, (start, values) in enumerate(rows):
        kept = values[: max(0, columns - start)]
        array[position, start : start + len(kept)] = list(map(complex, kept))
    return array


def to_acb_mat(rows: Sequence[Row]) -> acb_mat:
    """The square part, exactly."""
    matrix = acb_mat(len(rows), len(rows))
    for position, (start, values) in enumerate(rows):
        for column, value in enumerate(values[: max(0, len(rows) - start)], start):
            matrix[position, column] = to_acb(value)
    return matrix


def solver(rows: Sequence[Row], z: Number) -> Solve:
    """Factor the square part minus z·I, and return the function that solves with it."""
    square = shifted(rows, z, len(rows))
    return _dense_solver(square) if is_wide(square) else _band_solver(square)


def _band_solver(rows: list[Row]) -> Solve:
    size, below = len(rows), max([position - start for position, (start, _) in enumerate(rows)])
    tiny = gmpy2.exp2(-gmpy2.get_context().precision)  # stands in for a pivot of exactly 0
    steps: list[tuple[int, Vector]] = []
    upper: list[tuple[Number, Vector]] = []
    active: list[Vector] = [[0] * start + values for start, values in rows[:below]]  # from column k on
    for k in range(size):
        if k + below < size:
            start, values = rows[k + below]
            active.append([0] * (start - k) + values)
        sizes = [abs(row[0]) for row in active]
        largest = max(sizes)
        swap = sizes.index(largest) if sizes[0] * PIVOT_THRESHOLD < largest else 0
        if swap:
            active[0], active[swap] = active[swap], active[0]
        pivot, *rest = active.pop(0)
        inverse = 1 / (tiny if pivot == 0 else pivot)  # a complex zero of gmpy2 is truthy
        multipliers, reach = [], max(1, len(rest))
        for row in active:  # in place, since this loop is half of the producer's time
            multipliers.append(multiplier := row.pop(0) * inverse)
            if len(row) < reach:
                row += [0] * (reach - len(row))
            for column, entry in enumerate(rest):
                row[column] -= multiplier * entry
        steps.append((swap, multipliers))
        upper.append((inverse, rest))

    def solve(right: Vector) -> Vector:
        x = list(right)
        for k, (swap, multipliers) in enumerate(steps):
            if swap:
                x[k], x[k + swap] = x[k + swap], x[k]
            entry = x[k]
            for position, multiplier in enumerate(multipliers, k + 1):
                x[position] -= multiplier * entry
        for k in reversed(range(len(x))):
            inverse, rest = upper[k]
            entry = x[k]
            for position, value in enumerate(rest, k + 1):
                entry -= value * x[position]
            x[k] = entry * inverse
        return x

    return solve


def _dense_solver(rows: list[Row]) -> Solve:
    bits, size = gmpy2.get_context().precision, len(rows)
    matrix, identity = to_acb_mat(rows), acb_mat(size, size) + 1
    with ctx.workprec(bits):
        try:
            inverse = matrix.solve(identity, algorithm="approx")
        except ZeroDivisionError:  # the shift is an eigenvalue to the last bit
            nudge = to_acb(gmpy2.exp2(16 - bits) * (1 + max(abs(x) for _, values in rows for x in values)))
            inverse = (matrix + identity * nudge).solve(identity, algorithm="approx")

    def solve(right: Vector) -> Vector:
        with ctx.workprec(bits):
            return list(map(from_acb, (inverse * acb_mat(size, 1, list(map(to_acb, right)))).entries()))

    return solve
