"""What every format is read into."""

import attrs


@attrs.frozen
class Row:
    line: int  # in the file, from 1; in JSON, the place in the list
    cells: tuple[str, ...]
    is_comment: bool = False

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def __str__(self) -> str:
        return shortened(" ".join(filter(None, self.cells)))


@attrs.frozen
class Hints:
    """The options that settle an ambiguous table. Columns are given by name, or by number from 1."""

    table: int | None = None
    delimiter: str | None = None
    decimal: str | None = None
    column: str | None = None
    imaginary_column: str | None = None
    index_column: str | None = None


def shortened(text: str, length: int = 60) -> str:
    text = " ".join(text.split())
    return text if len(text) <= length else f"{text[: length - 3]}..."
