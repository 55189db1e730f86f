"""Gaussian elimination at any precision, for a matrix that is banded once it is bent into a ring."""

from collections.abc import Mapping, Sequence

from flint import acb, arb

Rows = Sequence[Mapping[int, acb]]  # the entries of each, by their columns


def transposed(rows: Rows) -> Rows:
    columns: list[dict[int, acb]] = [{} for _ in rows]
    for j, row in enumerate(rows):
        for k, entry in row.items():
            columns[k][j] = entry
    return columns


class RingSolver:
    """It takes the columns from both ends in turn, which keeps the growth of the entries small.

    Only midpoints count. A pivot below `tiny` is replaced by that.
    """

    def __init__(self, rows: Rows, tiny: arb) -> None:
        size = len(rows)
        order = sorted(range(size), key=lambda k: min(k, size - 1 - k))
        left, holders = [dict(row) for row in rows], transposed(rows)
        unseen, active = set(range(size)), list[int]()
        self.subtractions: list[tuple[int, int, acb]] = []  # a row, and the row and the factor taken from it
        self.upper: list[
            tuple[int, int, acb, dict[int, acb]]
        ] = []  # a column, its row, its pivot and the rest
        for column in order:
            active += sorted(unseen & holders[column].keys()) or ([] if active else [min(unseen)])
            unseen.difference_update(active)
            entries = {j: left[j].pop(column).mid() for j in active if column in left[j]}
            best = max(entries, key=lambda j: entries[j].abs_upper(), default=active[0])
            pivot = entries.pop(best, acb(0))
            pivot = acb(tiny) if pivot.abs_upper() < tiny else pivot
            active.remove(best)
            self.upper.append((column, best, pivot, left[best]))
            for j, entry in entries.items():
                self.subtractions.append((j, best, factor := (entry / pivot).mid()))
                for k, other in left[best].items():
                    left[j][k] = left[j].get(k, 0) - factor * other

    def solve(self, right: Sequence[complex]) -> list[acb]:
        values, solution = list(map(acb, right)), [acb(0)] * len(right)
        for j, k, factor in self.subtractions:
            values[j] -= factor * values[k]
        for column, j, pivot, rest in reversed(self.upper):
            total = values[j]
            for k, entry in rest.items():
                total -= entry * solution[k]
            solution[column] = (total / pivot).mid()
        return solution
