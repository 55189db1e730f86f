"""A table and its theorem, in no particular format."""

from collections.abc import Sequence

import attrs

from certify.exporting.text import Text
from certify.readers.tables.numerals import Printed

Cell = str | int | Printed | Text

PAGE_LETTERS = 66  # digits of ordinary size across the text of a page
COLUMN_GAP = 3


@attrs.frozen
class Column:
    name: str | Text
    cells: Sequence[Cell]
    parts: tuple[
        str, ...
    ] = ()  # the names of its real and imaginary parts, where a format gives each a column


@attrs.frozen
class Remark:
    """A claim that is not a row of the table."""

    number: int
    kind: str
    sentence: str | Text
    status: str
    place: str = ""  # which certificate has it, if there are several


@attrs.frozen
class ExportTable:
    columns: Sequence[Column]
    theorem: Text
    sha256: str
    remarks: Sequence[Remark] = ()
    caption: Text = Text("", "")  # noqa: RUF009
    is_checked: bool = True  # whether the checker proves the theorem, or only its eigenvalue
    certificates: int = 1  # how many the checksum covers

    @property
    def rows(self) -> list[tuple[Cell, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))


def width(columns: Sequence[Column]) -> int:
    """About how many digits would be as wide as the printed table."""
    longest = (max(len(str(cell)) for cell in (column.name, *column.cells)) for column in columns)
    return sum(letters + COLUMN_GAP for letters in longest)
