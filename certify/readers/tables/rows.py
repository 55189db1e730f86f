"""What every format is read into, and the options that settle how."""

from collections.abc import Iterable

import attrs


@attrs.frozen
class Row:
    line: int  # in the file, from 1; in JSON, the place in the list
    cells: tuple[str, ...]
    is_comment: bool = False
    spanned: frozenset[int] = frozenset()  # the columns that the cell on their left reaches over
    cell_lines: tuple[int, ...] = ()  # in a transposed table, each cell has a line of its own

    @classmethod
    def from_spans(cls, line: int, spans: Iterable[tuple[str, int]]) -> "Row":
        """From each cell's text, and the count of columns that it covers."""
        cells: list[str] = []
        spanned: set[int] = set()
        for text, width in spans:
            spanned.update(range(len(cells) + 1, len(cells) + width))
            cells += [text] + [""] * (width - 1)
        return cls(line, tuple(cells), spanned=frozenset(spanned))

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def line_of(self, column: int) -> int:
        return self.cell_lines[column] if column < len(self.cell_lines) else self.line

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def text(self) -> str:
        return " ".join(self.filled)

    def joined(self, column: int, separator: str) -> "Row":
        """With the cell after `column` made part of it. The separator stands only between two texts."""
        if column + 1 >= len(self.cells):
            return self
        cell = separator.join(filter(None, self.cells[column : column + 2]))
        return attrs.evolve(
            self,
            cells=(*self.cells[:column], cell, *self.cells[column + 2 :]),
            spanned=frozenset(k - (k > column) for k in self.spanned if k != column + 1),
            cell_lines=self.cell_lines[: column + 1] + self.cell_lines[column + 2 :],
        )

    def __str__(self) -> str:
        return shortened(self.text)


@attrs.frozen
class Hints:
    """The options that settle an ambiguous table. Columns are given by name, or by number from 1."""

    table: int | None = None
    delimiter: str | None = None
    decimal: str | None = None
    column: str | None = None
    imaginary_column: str | None = None
    index_column: str | None = None
    error_column: str | None = None
    lower_column: str | None = None
    upper_column: str | None = None
    parameter_column: tuple[str, ...] = attrs.field(default=(), converter=tuple)  # each is NAME=COLUMN
    brackets: str | None = None
    transposed: str | None = None
    wrapped: str | None = None
    plain_macro: tuple[str, ...] = attrs.field(default=(), converter=tuple)
    skip_lines: str | None = None


def shortened(text: str, length: int = 60) -> str:
    text = " ".join(text.split())
    return text if len(text) <= length else f"{text[: length - 3]}..."
