"""Matrices stored by rows, each row one unbroken run of entries. Bands and dense blocks both fit."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from flint import acb, arb

from checker.band.vectors import conjugate, dot

WIDE = 40  # rows that are longer than this on average go faster in tiles


class Row(NamedTuple):
    start: int
    values: list[acb]

    @property
    def end(self) -> int:
        return self.start + len(self.values)

    def padded(self, start: int, end: int) -> list[acb]:
        """Its entries, with zeros in front from the column `start`, and behind up to the column `end`."""
        return [acb(0)] * (self.start - start) + self.values + [acb(0)] * (end - self.end)


def sparse_row(position: int, entries: Mapping[int, acb]) -> Row:
    """The row with these entries by column. It always holds its diagonal."""
    first, last = min([position, *entries]), max([position, *entries])
    return Row(first, [entries.get(column, acb(0)) for column in range(first, last + 1)])


def apply(rows: Sequence[Row], vector: Sequence[acb]) -> list[acb]:
    return [dot(values, vector[start : start + len(values)]) for start, values in rows]


def shifted(rows: Sequence[Row], z: acb) -> list[Row]:
    """The matrix minus z·I. Every row must hold its diagonal."""
    result = [Row(start, list(values)) for start, values in rows]
    for position, (start, values) in enumerate(result):
        values[position - start] -= z
    return result


def rescaled(rows: Sequence[Row], scales: Sequence[arb]) -> list[Row]:
    """S⁻¹MS, for the diagonal matrix S of the scales."""
    return [
        Row(start, [entry * scales[k] / scales[j] for k, entry in enumerate(values, start)])
        for j, (start, values) in enumerate(rows)
    ]


def adjoint(rows: Sequence[Row]) -> list[Row]:
    columns: list[dict[int, acb]] = [{} for _ in range(max(row.end for row in rows))]
    for position, (start, values) in enumerate(rows):
        for column, value in enumerate(conjugate(values), start):
            columns[column][position] = value
    return [sparse_row(next(iter(entries), 0), entries) for entries in columns]


def is_wide(rows: Sequence[Row]) -> bool:
    return sum(len(row.values) for row in rows) > WIDE * len(rows)


def gram(rows: Sequence[Row]) -> list[Row]:
    """The lower triangle of M·M*."""
    conjugates = [Row(start, conjugate(values)) for start, values in rows]
    reached = list(accumulate((row.end for row in rows), max))
    result = []
    for i, row in enumerate(rows):
        first = min(i, bisect_right(reached, row.start))  # earlier rows end before this one starts
        result.append(Row(first, [row_dot(row, other) for other in conjugates[first : i + 1]]))
    return result


def row_dot(a: Row, b: Row) -> acb:
    """Σ a_k b_k over the columns that both rows hold."""
    if a.start < b.start:
        return dot(a.values[b.start - a.start :], b.values)
    return dot(a.values, b.values[a.start - b.start :])
