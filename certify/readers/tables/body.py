"""Read the rows of a block. Each cell is used, is named as not used, or is an error."""

import re
from collections.abc import Collection

import attrs
from gmpy2 import mpq

from certify.core.errors import InputError
from certify.core.options import option
from certify.readers.tables.blocks import Block
from certify.readers.tables.cells import (
    SIGNED_BRACKET,
    Part,
    Reading,
    between,
    is_figure,
    looks_numeric,
    read_cell,
)
from certify.readers.tables.columns import Columns, Series, Source, describe_column, is_prose
from certify.readers.tables.entries import Bounds, Entry, Table, Unused
from certify.readers.tables.headings import (
    assignments,
    has_arithmetic,
    is_only_assignments,
    parameter_value,
    read_label,
    spelled,
)
from certify.readers.tables.numerals import Printed, tidy
from certify.readers.tables.rows import Hints, Row, shortened

NEGLIGIBLE_ERROR = mpq(1, 100)  # in units of the last digit: the rounding of the entry then hides it
_BLANK = re.compile(r"[-\s.…⋮⋯*?/×=_]*|n/?a|n\.a\.|none|null", re.IGNORECASE)
_MANY_DIGITS = re.compile("[1-9](?:[.,]?[0-9]){3}")  # more than a step size or a tolerance has
_DITTO = ("", '"', "''", "〃")
_FACTOR = re.compile(r"10\^|\b10{2,}\b|(?:\b|[0-9])1?e[-+]?[0-9]+\)?$")


def read_body(block: Block, columns: Columns, hints: Hints, parameters: Collection[str]) -> Table:
    reader = _Reader(block, columns, hints, parameters)
    reader.refuse_mixed_marks()
    for row in block.titles:
        reader.read_title(row)
    for row in block.body:
        reader.read_row(row)
    if not reader.entries:
        column = columns.series[0].re.value + 1
        raise InputError(f"column {column} holds no number: name another with {option('column')}")
    return Table(tuple(reader.entries), (*reader.unused, *reader.unused_columns()), reader.layout())


def _is_blank(cell: str) -> bool:
    return bool(_BLANK.fullmatch(tidy(cell)))


class _Reader:
    def __init__(self, block: Block, columns: Columns, hints: Hints, parameters: Collection[str]) -> None:
        self.block, self.columns, self.hints, self.names = block, columns, hints, parameters
        self.roles = columns.roles()
        self.sources = [source for one in columns.series for source in (one.re, one.im) if source]
        self.values = [tidy(row.cell(source.value)) for row in block.figures for source in self.sources]
        self.is_decimal = any(map(is_figure, self.values))
        # No error bar or reference has a sign, so one signed bracket shows what the others mean.
        signed = [match[0] for match in map(SIGNED_BRACKET.search, self.values) if match]
        has_bars = any(re.search(r"\([0-9]+\)", cell) for cell in self.values)
        is_exponent = any("(" in found for found in signed) or (signed and not has_bars)
        self.brackets = hints.brackets or ("exponent" if is_exponent else None)
        self.current: dict[str, str] = {}  # the values of the parameters, which hold until they change
        self.entries: list[Entry] = []
        self.unused: list[Unused] = []
        self.spare: dict[int, list[tuple[int, str]]] = {}  # by column, the lines and texts of unused cells
        self.marks: list[tuple[int, str]] = []
        self.small_errors: list[tuple[int, str]] = []

    def read_title(self, row: Row) -> None:
        """A title may name a parameter in passing. It sets one if it says nothing else, or heads a section."""
        if assignments(row.text, self.names) and (
            is_only_assignments(row.text)
            or any(assignments(other.text, self.names) for other in self.block.body)
        ):
            self._read_remark(row)
        else:
            self._leave(row, "it stands above the table")

    def read_row(self, row: Row) -> None:
        if row.is_comment or self._is_remark(row):
            self._read_remark(row)
            return
        self._refuse_stray_cells(row)
        for name, column in self.columns.parameters:
            self._read_parameter(row, name, column)
        found = [entry for series in self.columns.series for entry in self._entries(row, series)]
        self.entries += found
        if not found:
            self.unused.append(Unused(row.line, str(row), "it gives no eigenvalue"))
            return
        for column, cell in enumerate(row.cells):
            if cell and column not in self.roles:
                self.spare.setdefault(column, []).append((row.line_of(column), cell))

    def _is_remark(self, row: Row) -> bool:
        """A footnote, a repeated header, or a row of dots."""
        cells = [row.cell(source.value) for source in self.sources]
        if any(map(looks_numeric, cells)):
            opens_with_word = re.match(r"[^\W\d]{3}", row.cells[0]) and read_label(row.cells[0]) is None
            is_count = self.is_decimal and not any(map(is_figure, row.cells))
            return bool(opens_with_word and is_count and self.columns.index == 0)
        if row.cells == self.block.headings or ("=" in row.text and is_only_assignments(row.text)):
            return True
        if looks_numeric(row.cell(self.columns.index)) and len(row.cells) > self.sources[0].value:
            return False
        is_damaged = r"[-+±]?[0-9]|\S*[.,][0-9]|[(\[ed][-+][0-9]+[)\]]?$|[-+]?(?:nan|inf)$|#[A-Z]"
        is_sentence = is_prose(row.text) and len(row.cells) != len(self.block.headings)
        if not is_sentence and any(re.match(is_damaged, tidy(cell), re.IGNORECASE) for cell in cells):
            return False
        has_blank = len(row.cells) > self.sources[0].value and all(map(_is_blank, cells))
        return not (has_blank and any(map(looks_numeric, row.cells[1:])))

    def _read_remark(self, row: Row) -> None:
        found = assignments(row.text, self.names)
        if found and len(dict(found)) == len(found):
            self.current |= found
            if is_only_assignments(row.text):
                return
        self._leave(row, "it is a comment" if row.is_comment else "it holds no entry")

    def _leave(self, row: Row, reason: str) -> None:
        figures = [] if row.is_comment else list(filter(is_figure, row.cells))
        if figures and (not is_prose(row.text) or any(map(_MANY_DIGITS.search, figures))):
            raise InputError(
                f"line {row.line}: {str(row)!r} has no cell in the column of eigenvalues, but may be an entry: "
                f"mend it, or give {option('skip_lines', row.line)}"
            )
        self.unused.append(Unused(row.line, str(row), reason))

    def _refuse_stray_cells(self, row: Row) -> None:
        """A number past the last heading may be the end of the one before it."""
        width = len(self.block.headings)
        if width and not self.hints.column and any(map(looks_numeric, row.cells[width:])):
            last = self.sources[-1].value
            if all(row.cell(k).lstrip("-").isdigit() for k in (last, last + 1)):
                pair = f"{last + 1}+{last + 2}"
                advice = f"give {option('column', pair)} if a decimal comma parts them"
            elif last + 1 >= width:
                advice = (
                    f"give {option('delimiter', 'grouped')} if spaces part groups of digits, "
                    f"or choose with {option('column')}"
                )
            else:
                return
            raise InputError(f"line {row.line} has more numbers than the header has names: {advice}")

    def _read_parameter(self, row: Row, name: str, column: int) -> None:
        cell = row.cell(column)
        value = self.current.get(name) if cell in _DITTO else parameter_value(cell, self.hints.decimal)
        if value is None:
            raise InputError(
                f"line {row.line_of(column)}: {shortened(cell)!r} is no value for {name}: "
                f"mend it, or give {option('skip_lines', row.line)}"
            )
        self.current[name] = value

    def _entries(self, row: Row, series: Series) -> list[Entry]:
        line = row.line_of(series.re.value)
        reading = self._reading(row, series)
        if reading is None:
            return []
        label = self._label(row) if series.label is None else series.label
        multiplicity = self._multiplicity(row)
        parameters = tuple(sorted((self.current | dict(series.parameters)).items()))
        real, parts = reading.re, [reading.im]
        if reading.is_paired and reading.im:
            parts.insert(0, -reading.im)
        entries = []
        for imaginary in parts:
            printed = Printed(*(part.numeral if part else None for part in (real, imaginary)))
            re_span, im_span = (part.span if part else None for part in (real, imaginary))
            bounds = Bounds(re_span, im_span, self._written(row, series)) if re_span or im_span else None
            entries.append(Entry(line, label, printed, multiplicity, reading.is_paired, bounds, parameters))
        return entries

    def _written(self, row: Row, series: Series) -> str:
        texts = []
        for source in filter(None, (series.re, series.im)):
            text = tidy(row.cell(source.value))
            if source.upper is not None:
                text = f"[{text}, {tidy(row.cell(source.upper))}]"
            elif not _is_blank(row.cell(source.error)):
                text = f"{text} ± {tidy(row.cell(source.error)).lstrip('±< ')}"
            texts.append(text)
        return texts[0] if len(texts) == 1 else f"{texts[0]} + ({texts[1]})i"

    def _reading(self, row: Row, series: Series) -> Reading | None:
        real = self._source(row, series.re)
        imaginary = self._source(row, series.im, is_imaginary=True) if series.im else None
        if imaginary is None:
            return real
        if real is None or real.im or (imaginary.re and imaginary.im):
            fault = (
                "has an imaginary part and no real part"
                if real is None
                else "has a complex number for one part"
            )
            raise InputError(
                f"line {row.line} {fault}: see {option('imaginary_column')}, "
                f"or give {option('skip_lines', row.line)}"
            )
        return Reading(real.re, imaginary.re or imaginary.im, imaginary.is_paired)

    def _source(self, row: Row, source: Source, is_imaginary: bool = False) -> Reading | None:
        if _is_blank(row.cell(source.value)) and _is_blank(row.cell(source.upper)):
            return None
        reading = self._cell(row, source.value, is_imaginary)
        if source.upper is not None:
            lower, upper = self._real(row, source.value), self._real(row, source.upper)
            if lower.numeral.value > upper.numeral.value:
                raise InputError(
                    f"line {row.line}: the lower bound is above the upper: "
                    f"see {option('lower_column')} and {option('upper_column')}"
                )
            return Reading(between(lower.numeral, upper.numeral))
        if source.error is None or _is_blank(row.cell(source.error)):
            return reading
        error = self._real(row, source.error).numeral.value
        parts = [part for part in (reading.re, reading.im) if part]
        if any(part.span for part in parts):
            raise InputError(f"line {row.line} states two errors: give {option('error_column', 'none')}")
        if abs(error) < NEGLIGIBLE_ERROR * mpq(10) ** -max(part.numeral.places for part in parts):
            self.small_errors.append((row.line_of(source.error), row.cell(source.error)))
            return reading
        real, imaginary = (part and part.within(error) for part in (reading.re, reading.im))
        return attrs.evolve(reading, re=real, im=imaginary)

    def _real(self, row: Row, column: int) -> Part:
        reading = self._cell(row, column)
        if reading.re is None or reading.im or reading.re.span:
            raise InputError(self._unreadable(row, column))
        return reading.re

    def _cell(self, row: Row, column: int, is_imaginary: bool = False) -> Reading:
        cell = row.cell(column)
        if self.roles[column] == "errors":
            cell = tidy(cell).lstrip("±<≤ ")
        reading = read_cell(cell, self.hints.decimal, self.brackets)
        if reading is None and is_imaginary:
            reading = read_cell(f"{cell}i", self.hints.decimal, self.brackets)
        if reading is None or (self.brackets is None and "(0)" in cell):
            raise InputError(self._unreadable(row, column))
        if reading.mark:
            self.marks.append((row.line_of(column), reading.mark))
        return reading

    def _unreadable(self, row: Row, column: int) -> str:
        cell, line = row.cell(column), row.line_of(column)
        if macro := re.search(r"\\([A-Za-z]+)", cell):
            advice = f"give {option('plain_macro', macro[1])} if \\{macro[1]} only changes how it looks"
        elif self.hints.brackets is None and any(
            read_cell(cell, self.hints.decimal, way) for way in ("exponent", "note")
        ):
            advice = f"say what the number after it is, with {option('brackets', 'exponent')}, error or note"
        elif self.roles[column] == "errors":
            advice = f"give {option('error_column', 'none')} to judge the digits alone"
        elif self.hints.decimal and read_cell(cell):
            advice = f"see {option('decimal')}"
        else:
            advice = f"mend it, or give {option('skip_lines', line)}"
        return f"line {line}: cannot read {shortened(cell)!r} as a number: {advice}"

    def _label(self, row: Row) -> int | None:
        cell = row.cell(self.columns.index)
        label = read_label(cell)
        if label is None and re.search("[0-9]", cell):
            raise InputError(
                f"line {row.line}: {shortened(cell)!r} is not an index: "
                f"name the right column with {option('index_column')}, "
                f"or give {option('index_column', 'none')}"
            )
        if label is None and cell and self.columns.index is not None:
            self.spare.setdefault(self.columns.index, []).append((row.line, cell))
        return label

    def _multiplicity(self, row: Row) -> int:
        cell = row.cell(self.columns.multiplicity)
        multiplicity = read_label(cell) if cell else 1
        if not multiplicity:
            raise InputError(
                f"line {row.line}: {shortened(cell)!r} is no multiplicity: "
                f"mend it, or give {option('skip_lines', row.line)}"
            )
        return multiplicity

    def refuse_mixed_marks(self) -> None:
        if self.hints.decimal or not any(
            re.fullmatch(r"[^,]*[0-9]\.[0-9][^,]*", cell) for cell in self.values
        ):
            return
        for row in self.block.figures:
            for cell in (tidy(row.cell(source.value)) for source in self.sources):
                if re.fullmatch("[-+]?[1-9][0-9]{0,2},[0-9]{3}", cell):
                    raise InputError(
                        f"line {row.line}: the comma in {cell!r} may mark decimals or thousands, since other "
                        "rows have a point: "
                        f"give {option('decimal', 'point')} or {option('decimal', 'comma')}"
                    )

    def unused_columns(self) -> list[Unused]:
        groups = [
            (cells, f"column {describe_column(column, self.block.heading(column))} is not used")
            for column, cells in sorted(self.spare.items())
        ]
        groups.append((self.marks, "marks beside the numbers are not used"))
        groups.append(
            (self.small_errors, "these errors are far below the last digit, so the digits are judged")
        )
        for source in self.sources:
            heading = self.block.heading(source.value)
            if _FACTOR.search(spelled(heading)) and "=" not in heading:
                groups.append(
                    ([(self.entries[0].line, heading)], f"a factor in a heading needs {option('scale')}")
                )
            elif has_arithmetic(heading):
                reason = (
                    f"arithmetic in a heading is not applied: see {option('scale')} and {option('shift')}"
                )
                groups.append(([(self.entries[0].line, heading)], reason))
        return [
            Unused(cells[0][0], shortened(" ".join(text for _, text in cells[:40])), reason)
            for cells, reason in groups
            if cells
        ]

    def layout(self) -> str:
        words = [
            f"{role} in column {describe_column(column, self.block.heading(column))}"
            for column, role in self.roles.items()
        ]
        return ", ".join(words + ["powers of ten in brackets"] * (self.brackets == "exponent"))
