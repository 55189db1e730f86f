"""A table and its theorem, in no particular format."""

from collections.abc import Sequence

import attrs

from certify.readers.tables.numerals import Printed


@attrs.frozen
class Column:
    name: str
    cells: Sequence[str | int | Printed]
    parts: tuple[
        str, ...
    ] = ()  # the names of its real and imaginary parts, where a format gives each a column


@attrs.frozen
class Remark:
    """A claim that is not a row of the table."""

    number: int
    kind: str
    sentence: str
    status: str


@attrs.frozen
class ExportTable:
    columns: Sequence[Column]
    theorem: str
    sha256: str
    remarks: Sequence[Remark] = ()
    caption: str = ""
    is_checked: bool = True  # whether the checker proves the theorem, or only its eigenvalue

    @property
    def rows(self) -> list[tuple[str | int | Printed, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))
