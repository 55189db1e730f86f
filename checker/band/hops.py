"""The bands of a chain or a lattice of cells, entry by entry."""

from collections.abc import Sequence
from typing import Annotated, NamedTuple

from checker.core.errors import InvalidError
from checker.core.expressions.tree import Expression

CELL = 64


class Hop(NamedTuple):
    """Adds entry(n) to H, from the site `column` of cell n + offset to the site `row` of cell n."""

    offset: Annotated[int, range(-1000, 1001)]
    row: Annotated[int, range(CELL)]
    column: Annotated[int, range(CELL)]
    entry: Expression

    def place(self, cell: int) -> str:
        cells = f"[n,n{self.offset:+}]" if self.offset else "[n,n]"
        return f"H{cells}[{self.row},{self.column}]" if cell > 1 else f"H{cells}"


def table_of(bands: Sequence[Hop], cell: int) -> dict[tuple[int, int, int], Expression]:
    table = {(offset, row, column): entry for offset, row, column, entry in bands}
    if len(table) != len(bands) or any(max(j, k) >= cell for _, j, k in table):
        raise InvalidError("operator/bands: an entry is outside the cell, or is given twice")
    return table
