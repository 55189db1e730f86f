"""Which rows are the body of a table, and what each column holds."""

import re
from collections import Counter
from collections.abc import Sequence

import attrs

from certify.errors import InputError
from certify.tables.numerals import looks_numeric, read_number, tidy
from certify.tables.rows import Hints, Row, shortened

ROLES = {  # the first pattern that a heading contains gives its role
    "other": r"err|resid|radius|diff|uncert|kappa|κ|cond|ltp|digits|decimals|time|size|claim|angle|\btol",
    "multiplicity": r"^mult|degeneracy",
    "imaginary": r"\bim(?:ag(?:inary)?)?(?:\b|e\b|λ|lambda)|ℑ",
    "real": r"\bre(?:al)?(?:\b|e\b|λ|lambda)",
    "index": r"^(?:[nkjim#]|no|nr|idx|id|index|number|level|state|mode)(?: [nkj])?$",
    "value": r"eigen|lambda|λ|energ|value|omega|ω|^e(?:\b|[nkj]$)",
}
_LABEL = re.compile(r"(?:[^\W\d]{1,7} ?=? ?)?[(\[]?([0-9]{1,6})(?:\.0*|[):\]]|-[0-9]{1,6})?")


@attrs.frozen
class Columns:
    """Positions, from 0."""

    value: int
    imaginary: int | None
    index: int | None
    multiplicity: int | None


def read_label(cell: str) -> int | None:
    """The 3 of `3`, `3.`, `(3)`, `E_3` or `3-4`."""
    match = _LABEL.fullmatch(tidy(cell))
    return int(match[1]) if match else None


def has_decimals(row: Row) -> bool:
    return any(re.search("[.,][0-9]", cell) and looks_numeric(cell) for cell in row.cells)


def split_body(rows: Sequence[Row]) -> tuple[list[Row], Row | None, list[Row]]:
    """What stands above the header, the header, and the rest."""
    shapes = [() if row.is_comment else _shape(row) for row in rows]
    counts: Counter[tuple[int, ...]] = Counter()
    for row, shape in zip(reversed(rows), reversed(shapes), strict=True):
        if shape:  # titles have whole numbers too, and stand first
            counts[shape] += 1 + has_decimals(row)
    if not counts:
        raise InputError("no row holds a number")
    usual = counts.most_common(1)[0][0]
    start = next(k for k, shape in enumerate(shapes) if shape == usual or _is_figures(rows[k], shape, usual))
    width = max(len(row.cells) for row, shape in zip(rows, shapes, strict=True) if shape == usual)
    headers = (row for row in reversed(rows[:start]) if len(row.cells) > usual[-1])
    header = next((row for row in headers if not any(row.cells[width:])), None)
    return [row for row in rows[:start] if row is not header], header, list(rows[start:])


def _shape(row: Row) -> tuple[int, ...]:
    return tuple(column for column, cell in enumerate(row.cells) if looks_numeric(cell))


def _is_figures(row: Row, shape: tuple[int, ...], usual: tuple[int, ...]) -> bool:
    """Whether a row of an unusual shape is still a row of the body, and not a title."""
    if not shape:
        return False
    if has_decimals(row):
        return shape[0] <= usual[0] or not any(row.cells[: shape[0]])
    return shape[0] <= usual[0] and len(list(filter(None, row.cells))) <= len(usual)


def _role(heading: str) -> str | None:
    name = " ".join(re.sub(r"[_.(){}\[\]]", " ", tidy(heading).lower()).split())
    return next((role for role, pattern in ROLES.items() if re.search(pattern, name)), None)


def find_columns(header: Row | None, body: Sequence[Row], hints: Hints) -> Columns:
    rows = [row for row in body if not row.is_comment and _shape(row)]
    width = max(len(row.cells) for row in rows)
    names = [header.cell(column) if header else "" for column in range(width)]
    roles = list(map(_role, names))
    filled = Counter(column for row in rows for column in _shape(row))
    numeric = [c for c in sorted(filled) if roles[c] or 2 * filled[c] >= max(filled.values())]

    def having(role: str) -> list[int]:
        return [column for column in numeric if roles[column] == role]

    value = _named(hints.column, names, "--column")
    imaginary = _named(hints.imaginary_column, names, "--imaginary-column")
    index = next((column for column in range(width) if roles[column] == "index"), None)
    if hints.index_column not in (None, "none"):
        index = _named(hints.index_column, names, "--index-column")
    elif index is None and value != 0 and not roles[0] and any(numeric) and _is_numbering(rows):
        index = 0
    free = [column for column in numeric if column not in (index, imaginary)]
    if value is None:
        candidates = [column for column in free if roles[column] in (None, "real", "value")] or free
        named = [column for column in candidates if roles[column]]
        decimal = [c for c in candidates if any(re.search("[.,][0-9]", row.cell(c)) for row in rows)]
        if (
            imaginary is None
            and len(free) == 2
            and not any(roles[c] for c in free)
            and _signed(rows, free[1])
        ):
            value, imaginary = free
        else:
            value = _only(
                named if named and set(decimal) & set(named) else decimal or named or candidates, names
            )
    if imaginary is None and (partners := [column for column in having("imaginary") if column != value]):
        imaginary = min(partners, key=lambda column: (abs(column - value), column < value))
    if len({value, imaginary, index} - {None}) < 1 + (imaginary is not None) + (index is not None):
        raise InputError("one column is given two roles: see --column, --imaginary-column and --index-column")
    index = None if hints.index_column == "none" else index
    return Columns(value, imaginary, index, next(iter(having("multiplicity")), None))


def _is_numbering(rows: Sequence[Row]) -> bool:
    """Whether the first column counts. A size or a parameter that stays the same does not."""
    labels = [label for row in rows if (label := read_label(row.cell(0))) is not None]
    return 2 * len(labels) > len(rows) and (len(labels) == 1 or len(set(labels)) > 1)


def _signed(rows: Sequence[Row], column: int) -> bool:
    """Imaginary parts give themselves away: they end in i, or some vanish, or they differ in sign."""
    values = [printed for row in rows for printed in read_number(row.cell(column))]
    signs = {printed.value.re > 0 for printed in values}
    return len(signs) == 2 or not any(printed.value.re for printed in values) or "±" in rows[0].cell(column)


def _only(candidates: Sequence[int], names: Sequence[str]) -> int:
    if len(candidates) == 1:
        return candidates[0]
    if not candidates:
        raise InputError("no column holds eigenvalues: name one with --column")
    listed = ", ".join(describe_column(column, names) for column in candidates[:8])
    raise InputError(
        f"columns {listed} could each hold the eigenvalues: choose with --column, "
        "and give --imaginary-column if another holds their imaginary parts"
    )


def describe_column(column: int, names: Sequence[str]) -> str:
    name = shortened(names[column], 30) if column < len(names) else ""
    return f"{column + 1} ({name})" if name else str(column + 1)


def _named(given: str | None, names: Sequence[str], option: str) -> int | None:
    if given is None:
        return None
    if re.fullmatch("[0-9]{1,6}", given) and 1 <= int(given) <= len(names):
        return int(given) - 1
    found = [column for column, name in enumerate(names) if name.lower() == given.strip().lower()]
    if len(found) != 1:
        listed = ", ".join(describe_column(column, names) for column in range(min(len(names), 12)))
        raise InputError(f"{option} {shortened(given)} does not pick one of the columns {listed}")
    return found[0]
