"""What each column holds. One is taken for the eigenvalues only if no other could hold them."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import pairwise

import attrs

from certify.core.errors import InputError
from certify.core.numbers import Rational
from certify.core.options import option
from certify.readers.tables.blocks import Block
from certify.readers.tables.cells import is_figure, looks_numeric, read_cell
from certify.readers.tables.headings import (
    Assignments,
    assignments,
    level_in,
    name_key,
    parameter_named,
    part_of,
    read_label,
    role_of,
)
from certify.readers.tables.rows import Hints, shortened

SAMPLE = 50  # rows that are enough to compare two columns
NEARNESS = 4  # two estimates of one eigenvalue differ by less than 1/NEARNESS of it


@attrs.frozen
class Source:
    """The columns, from 0, that give a real or an imaginary part. With `upper`, `value` is the lower bound."""

    value: int
    error: int | None = None
    upper: int | None = None


@attrs.frozen
class Series:
    """Columns that give one entry in each row, and what their headings say of it."""

    re: Source
    im: Source | None
    label: int | None
    parameters: Assignments


@attrs.frozen
class Columns:
    series: tuple[Series, ...]
    index: int | None
    multiplicity: int | None
    parameters: tuple[tuple[str, int], ...]

    def roles(self) -> dict[int, str]:
        """For each column that is used, what it holds."""
        roles = {self.index: "numbering"} | {column: f"values of {name}" for name, column in self.parameters}
        for series in self.series:
            for source, name in (
                (series.re, "real parts" if series.im else "eigenvalues"),
                (series.im, "imaginary parts"),
            ):
                if source:
                    roles[source.value] = name if source.upper is None else "lower bounds"
                    roles |= {source.upper: "upper bounds", source.error: "errors"}
        roles[self.multiplicity] = "multiplicities"
        return {column: role for column, role in roles.items() if column is not None}


@attrs.define
class _Column:
    place: int
    heading: str
    cells: list[str]  # one for each row of figures
    role: str | None
    part: str | None

    @property
    def is_numeric(self) -> bool:
        return any(map(looks_numeric, self.cells))

    @property
    def has_figures(self) -> bool:
        return any(map(is_figure, self.cells))

    def sample(self) -> dict[int, Rational]:
        readings = enumerate(read_cell(cell, None, "note") for cell in self.cells[:SAMPLE])
        return {row: reading.re.numeral.value for row, reading in readings if reading and reading.re}

    def __str__(self) -> str:
        return describe_column(self.place, self.heading)


def describe_column(column: int, heading: str) -> str:
    return f"{column + 1} ({shortened(heading, 30)})" if heading else str(column + 1)


def find_columns(block: Block, hints: Hints, parameters: Collection[str]) -> Columns:
    rows = [row for row in block.figures if not is_prose(row.text) or len(row.cells) == len(block.headings)]
    rows = rows or block.figures
    widths = Counter(len(row.cells) for row in rows)
    usual = max(widths, key=lambda width: (widths[width], width))
    rows = [row for row in rows if len(row.cells) >= min(2, usual)]  # a lone number shows no column
    width = max(len(block.headings), *(len(row.cells) for row in rows))
    columns = [
        _Column(k, name, [row.cell(k) for row in rows], role_of(name), part_of(name))
        for k, name in enumerate(map(block.heading, range(width)))
    ]
    given = _given_roles(columns, hints)
    varied = _parameter_columns(columns, hints, parameters, given)
    index = given.get("index_column") or _numbering(columns, [*given.values(), *varied.values()])
    taken = [index, *varied.values()]
    free = [
        column
        for column in columns
        if column not in taken and (column.is_numeric or column in given.values())
    ]
    index = None if hints.index_column == "none" else index
    series = _series(free, given, hints, parameters, has_index=index is not None)
    multiplicity = next((c.place for c in free if c.role == "multiplicity" and c not in given.values()), None)
    places = tuple((name, column.place) for name, column in varied.items())
    return Columns(tuple(series), index.place if index else None, multiplicity, places)


def is_prose(text: str) -> bool:
    """Whether it is a sentence, and not a row with a name or a remark in it."""
    words = re.findall(r"\b[^\W\d_]+\b", text)
    return (
        bool(re.match(r"\W*[^\W\d]", text)) and len(words) >= 3 and sum(len(word) > 1 for word in words) >= 2
    )


def _given_roles(columns: Sequence[_Column], hints: Hints) -> dict[str, _Column]:
    options = {
        "column": hints.column,
        "imaginary_column": hints.imaginary_column,
        "index_column": hints.index_column,
        "error_column": hints.error_column,
        "lower_column": hints.lower_column,
        "upper_column": hints.upper_column,
    }
    may_be_none = ("imaginary_column", "index_column", "error_column")
    given = {
        role: _named(name, columns, role)
        for role, name in options.items()
        if name is not None and not (name == "none" and role in may_be_none)
    }
    if len({column.place for column in given.values()}) < len(given):
        raise InputError(f"one column is given two roles: see {', '.join(map(option, given))}")
    if ("lower_column" in given) != ("upper_column" in given) or {"column", "lower_column"} <= set(given):
        raise InputError(
            f"give {option('lower_column')} and {option('upper_column')} together, "
            f"and without {option('column')}"
        )
    return given


def _named(given: str, columns: Sequence[_Column], role: str) -> _Column:
    if re.fullmatch("[0-9]{1,6}", given) and 1 <= int(given) <= len(columns):
        return columns[int(given) - 1]
    key = name_key(given)
    for found in (
        [column for column in columns if name_key(column.heading) == key],
        [column for column in columns if name_key(column.heading).lower() == key.lower()],
        [column for column in columns if key in map(name_key, column.heading.split())],
    ):
        if key and len(found) == 1:
            return found[0]
    listed = ", ".join(map(str, columns[:12]))
    raise InputError(f"{option(role, shortened(given))} does not pick one of the columns {listed}")


def _parameter_columns(
    columns: Sequence[_Column], hints: Hints, parameters: Collection[str], given: dict[str, _Column]
) -> dict[str, _Column]:
    found = {}
    for column in columns:
        name = _parameter_in(column, parameters)
        # A parameter may be called lambda, as the eigenvalues are.
        is_needed = column.role == "value" and not any(c.has_figures for c in columns if c is not column)
        if name and column not in given.values() and not is_needed:
            found[name] = column
    for assignment in hints.parameter_column:
        written, _, heading = assignment.partition("=")
        name = parameter_named(written, parameters)
        if not name or not heading:
            known = ", ".join(parameters) or "none here"
            raise InputError(
                f"{option('parameter_column')} takes NAME=COLUMN, for a parameter of the operator: {known}"
            )
        found[name] = _named(heading, columns, "parameter_column")
    return found


def _parameter_in(column: _Column, parameters: Collection[str]) -> str | None:
    """A heading with no other meaning may also be `G`, `coupling g` or `g (a.u.)`."""
    names = [column.heading]
    if column.role is None and "=" not in column.heading:
        names += [column.heading.lower(), *re.sub(r"[(\[].*", "", column.heading).split()[-1:]]
    return next(filter(None, (parameter_named(name, parameters) for name in names)), None)


def _numbering(columns: Sequence[_Column], taken: Sequence[_Column]) -> _Column | None:
    free = [column for column in columns if column not in taken]
    headed = [column for column in free if column.role == "index"]
    if headed:  # beside n, a capital N is the size of a basis
        return min(headed, key=lambda column: column.heading == "N")
    free = [column for column in free if any(re.search("[0-9]", cell) for cell in column.cells)]
    if not free or free[0].role or any(c.place < free[0].place and not c.heading for c in taken):
        return None
    first = free[0]
    if not any(column.is_numeric for column in columns[first.place + 1 :]):
        return None
    labels = [label for label in map(read_label, first.cells) if label is not None]
    if first.has_figures:  # as NumPy saves a count
        counts = len(labels) == len(first.cells) and all(b == a + 1 for a, b in pairwise(labels))
        has_values = any(any(column.sample().values()) for column in [*free[1:], *taken])
        return first if counts and labels[0] <= 1 and has_values else None
    is_count = 2 * len(labels) > len(first.cells) and (len(labels) == 1 or len(set(labels)) > 1)
    return first if is_count else None


def _series(
    free: Sequence[_Column],
    given: dict[str, _Column],
    hints: Hints,
    parameters: Collection[str],
    has_index: bool,
) -> list[Series]:
    _mark_imaginary_parts(free, given, hints)
    candidates = _candidates(
        [column for column in free if column.part != "im" and column is not given.get("error_column")]
    )
    chosen = given.get("column") or given.get("lower_column")
    if chosen is None and "imaginary_column" not in given and _are_two_parts(candidates, free):
        candidates.pop().part = "im"
    leaders = sorted({column.place for column in [*candidates, *filter(None, [chosen])]})
    series = []
    for column in [chosen] if chosen else candidates:
        # A column serves the nearest column of eigenvalues on its left, or else the first.
        own = [
            c for c in free if max((k for k in leaders if k <= c.place), default=leaders[0]) == column.place
        ]
        re_source = _source(column, [c for c in own if c.part != "im"], given, hints)
        im_source = _imaginary_source(own, re_source, given, hints)
        label = None if has_index or hints.index_column or len(candidates) < 2 else level_in(column.heading)
        series.append(Series(re_source, im_source, label, assignments(column.heading, parameters)))
    if not series:
        raise InputError(f"no column holds eigenvalues: name one with {option('column')}")
    keys = {(one.label, one.parameters) for one in series}
    if len(series) > 1 and (len(keys) < len(series) or (None, ()) in keys):
        raise InputError(_rivalry(candidates))
    return series


def _mark_imaginary_parts(free: Sequence[_Column], given: dict[str, _Column], hints: Hints) -> None:
    for left, column in pairwise(free):
        cells = [read_cell(cell) for cell in column.cells[:SAMPLE] if looks_numeric(cell)]
        is_imaginary = cells and all(cell and cell.re is None for cell in cells)
        if is_imaginary and column.heading in ("", left.heading) and left.has_figures:
            column.part = "im"
    if "imaginary_column" in given:
        given["imaginary_column"].part = "im"
    if hints.column:
        given["column"].part = None


def _candidates(columns: Sequence[_Column]) -> list[_Column]:
    """The columns that could hold eigenvalues. A pair of bounds counts once."""
    has_lower = any(column.role == "lower" for column in columns)
    named = [c for c in columns if c.role in ("value", "lower") or (c.role == "upper" and not has_lower)]
    unnamed = [column for column in columns if column.role is None]
    decimal = [column for column in unnamed if column.has_figures]
    settings = [column for column in decimal if _is_setting(column)]
    found = named + [column for column in decimal if column not in settings] or decimal or unnamed
    # A heading can mislead: "basis 40" may stand over estimates.
    others = [column for column in columns if column.role in ("other", "error") and column.has_figures]
    found += [
        column
        for column in [*others, *settings]
        if column not in found and any(_are_near(column, rival) for rival in found)
    ]
    return sorted(found or [c for c in others if c.role == "other"], key=lambda column: column.place)


def _is_setting(column: _Column) -> bool:
    """Whether it has only orders of magnitude such as 1e-12, or is a named quantity that never changes."""
    is_constant = bool(column.heading) and len(column.cells) > 1 and len(set(column.cells)) == 1
    is_short = len(column.cells[0].lstrip("-0.")) <= 2
    return (is_constant and is_short) or all(re.fullmatch("[0-9][eE]-[0-9]+", cell) for cell in column.cells)


def _are_near(first: _Column, second: _Column) -> bool:
    left, right = first.sample(), second.sample()
    near = [NEARNESS * abs(left[row] - right[row]) < abs(left[row]) for row in left if row in right]
    return 2 * sum(near) > len(near)


def _are_two_parts(candidates: Sequence[_Column], free: Sequence[_Column]) -> bool:
    """Imaginary parts with no heading of their own give themselves away: they vanish, or differ in sign."""
    if len(candidates) != 2 or any(column.part for column in free):
        return False
    first, second = candidates
    if second.heading not in ("", first.heading) or _are_near(first, second):
        return False
    values = second.sample().values()
    return not any(values) or min(values) < 0 < max(values)


def _source(column: _Column, own: Sequence[_Column], given: dict[str, _Column], hints: Hints) -> Source:
    if column is given.get("lower_column"):
        return Source(column.place, upper=given["upper_column"].place)
    if column.role in ("lower", "upper") and column not in given.values():
        uppers = [other.place for other in own if other.role == "upper" and column.role == "lower"]
        if len(uppers) != 1:
            raise InputError(
                f"column {column} holds bounds, but it is not clear which column goes with it: "
                f"give {option('lower_column')} and {option('upper_column')}, "
                f"or {option('column')} to judge its digits"
            )
        return Source(column.place, upper=uppers[0])
    errors = [other for other in own if other.role == "error" and other is not column]
    if hints.error_column:
        errors = [given["error_column"]] if "error_column" in given else []
    if len(errors) > 1:
        listed = ", ".join(map(str, errors))
        raise InputError(
            f"columns {listed} could each hold the errors: choose with {option('error_column')}, or give none"
        )
    return Source(column.place, errors[0].place if errors else None)


def _imaginary_source(
    own: Sequence[_Column], real: Source, given: dict[str, _Column], hints: Hints
) -> Source | None:
    parts = [column for column in own if column.part == "im"]
    values = [column for column in parts if column.role not in ("error", "upper", "other")]
    if hints.imaginary_column:
        values = [given["imaginary_column"]] if "imaginary_column" in given else []
    if len(values) > 1:
        listed = ", ".join(map(str, values))
        raise InputError(
            f"columns {listed} could each hold imaginary parts: choose with {option('imaginary_column')}"
        )
    if not values:
        return None
    source = _source(values[0], parts, given, hints)
    return attrs.evolve(source, error=real.error) if source.error is None and source.upper is None else source


def _rivalry(candidates: Sequence[_Column]) -> str:
    listed = ", ".join(map(str, candidates[:8]))
    advice = [
        f"choose with {option('column')}",
        f"give {option('imaginary_column')} if another holds their imaginary parts",
    ]
    if any(re.fullmatch(r"[^\W\d]\w{0,6}", column.heading) and not column.role for column in candidates[:1]):
        advice.append(f"{option('parameter_column', 'NAME=COLUMN')} for a parameter")
    if not any(column.has_figures for column in candidates):
        pair = f"{candidates[0].place + 1}+{candidates[0].place + 2}"
        advice.append(f"{option('column', pair)} if one holds the decimals")
    elif not any(column.heading for column in candidates) and len(candidates) > 2:
        advice.append(f"{option('transposed', 'yes')} if the levels run across the page")
    elif any(column.role == "lower" for column in candidates) or not candidates[0].heading:
        advice.append(
            f"{option('lower_column')} and {option('upper_column')} for bounds, "
            f"or {option('error_column')} for errors"
        )
    if candidates[0].heading and not candidates[0].has_figures:
        advice.append(f"{option('delimiter', 'grouped')} if spaces part thousands")
    return f"columns {listed} could each hold the eigenvalues: {'; '.join(advice)}"
