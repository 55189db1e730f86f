"""Lattices, equations, and matrices with parameters, from TOML files."""

import re
import tomllib
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any

from certify.core.errors import InputError
from certify.core.formula.names import names_in
from certify.core.formula.parameters import RESERVED, FreeParameter, as_spelled
from certify.core.formula.reading import Reader
from certify.core.formula.scope import Role
from certify.core.formula.tree import ZERO, Tree
from certify.core.problem import Problem
from certify.families.matrix.problem import Matrix, check_rows
from certify.readers.ladder_symbols import SPINS, Kind, declare_unless_valued, kind_of
from certify.readers.orders import in_order

LARGEST_OFFSET = 1000
FINITE_INSTEAD = ". A finite chain has size and boundary in place of space"
SPACES = {"z": "Z", "ℤ": "Z", "n": "N", "ℕ": "N"}
SIDES = {"upper": 1, "lower": -1}
ASSIGNMENT = re.compile(
    r"""(?m)^[ \t]*([-+−]?\w+['′]?(?:\(\w+\))?)[ \t]*=[ \t]*(?:([^\s"'\[{#][^"\\#\n]*?)[ \t]*(?=#|$))?"""
)


def read_toml(
    content: str, given: Mapping[str, object], free: FreeParameter | None, folder: Path | None = None
) -> Problem:
    """The names of other files start from `folder`."""
    table = _load(content)
    if _states_equation(table):
        from certify.readers.equation.table import read_equation

        return read_equation(table, given, free)
    reader = Reader(_names(table), free)
    free = reader.scope.free
    defaults = _table(table.pop("parameters", {}), "[parameters]")
    if "size" in table:  # it is a parameter too, so that a sweep can vary it
        if "size" in defaults:
            raise InputError("size is given twice: at the top of the file, and in [parameters]")
        defaults = {**defaults, "size": table["size"]}
    is_finite = bool(table.keys() & {"matrix", "matrices"})
    if not is_finite and not table.keys() & {"space", "bands", "size", "boundary", "decay"}:
        raise InputError(
            "the file states no operator: it needs one of the keys equation, characteristic, matrix, matrices "
            "and bands. A formula needs no file"
        )
    if not is_finite:
        reader.declare("n", Role.VARIABLE, "n")
        _declare_spins(table.get("bands"), {**defaults, **given}, reader)
    reader.set_parameters(defaults, given)
    expression = reader.entry
    operator: Problem
    if is_finite:
        operator = _finite(table, expression, free, folder)
    elif table.keys() & {"size", "boundary"}:
        from certify.readers.chain import read_chain

        _refuse_others(table, ["size", "boundary", "bands", "order"], "a finite chain")
        if "size" not in table:
            raise InputError("a finite chain needs a size at the top of the file, such as size = 100")
        offsets = _offsets(table.get("bands", {}))
        operator = in_order(read_chain(table.get("boundary"), offsets, reader), table.get("order"))
    else:
        _refuse_others(table, ["space", "bands", "decay"], "a lattice file", FINITE_INSTEAD)
        space = SPACES.get(str(table.get("space")).strip().lower())
        if space is None or "bands" not in table:
            raise InputError(
                f'a lattice file needs space = "Z" or "N" at its top, and a table [bands]{FINITE_INSTEAD}'
            )
        from certify.readers.lattice import read_lattice

        operator = read_lattice(space, _offsets(table["bands"]), _decays(table.get("decay")), reader)
    return operator.with_notes(reader.notes(used=["size"]))


def _declare_spins(bands: object, valued: Mapping[str, object], reader: Reader) -> None:
    """Only for bands that have them, since their names could also be read as products."""
    names = ["n", *reader.scope.parameters, *(as_spelled(name, reader.written) for name in valued)]
    formulas = [*valued.values(), *(bands.values() if isinstance(bands, dict) else ())]
    if any(isinstance(text, str) and kind_of(text, names) is not Kind.PLAIN for text in formulas):
        declare_unless_valued(SPINS, valued, reader)


def _finite(
    table: Mapping[str, Any],
    expression: Callable[[object, str], Tree],
    free: FreeParameter | None,
    folder: Path | None,
) -> Problem:
    """A matrix, a pencil or a matrix polynomial."""
    from certify.readers.matrix_files import read_matrix_file
    from certify.readers.pencils import pencil_of

    def matrix(rows: object, name: str) -> Matrix:
        if isinstance(rows, str) and Path(rows).suffix:
            if folder is None and not Path(rows).is_absolute():
                raise InputError(f"{name}: in a sweep or a mapping, give the whole path of {rows[:40]}")
            return read_matrix_file((folder or Path()) / rows)
        if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
            raise InputError(f"{name}: expected an array of rows, or the name of a file")
        check_rows(rows)
        prefix = "" if name == "matrix" else f"{name}, "
        entries = {
            (j, k): expression(cell, f"{prefix}row {j + 1}, column {k + 1}")
            for j, row in enumerate(rows)
            for k, cell in enumerate(row)
        }
        return Matrix(len(rows), {place: entry for place, entry in entries.items() if entry != ZERO}, free)

    operator: Problem
    if "matrices" in table:
        _refuse_others(table, ["matrices", "order"], "a file of a matrix polynomial")
        if not isinstance(table["matrices"], list):
            raise InputError("matrices: expected an array of matrices")
        operator = pencil_of(
            "polynomial", [matrix(rows, f"A{k}") for k, rows in enumerate(table["matrices"])], free
        )
    else:
        _refuse_others(table, ["matrix", "mass", "order"], "a matrix file")
        parts = [matrix(table[key], key) for key in ("matrix", "mass") if key in table]
        operator = pencil_of("mass", parts, free) if "mass" in table else parts[0]
    return in_order(operator, table.get("order"))


def toml_parameters(content: str) -> set[str]:
    """The names that may be parameters of the file's operator."""
    table = _load(content)
    if _states_equation(table):
        from certify.readers.equation.table import equation_parameters

        return equation_parameters(table)
    return _names(table).difference(RESERVED)


def _states_equation(table: Mapping[str, Any]) -> bool:
    """A key that is typed below [parameters] falls into that table. The reader of equations says so."""
    keys = {*table, *_table(table.get("parameters", {}), "[parameters]")}
    return bool(keys & {"equation", "equations", "characteristic"} or table.keys() & {"domain", "conditions"})


def _names(table: Mapping[str, Any]) -> set[str]:
    """The names in the file's formulas, and those of its parameters."""

    def texts(value: object) -> list[str]:
        if isinstance(value, dict | list):
            return [
                text
                for part in (value.values() if isinstance(value, dict) else value)
                for text in texts(part)
            ]
        return [str(value)]

    table_of_defaults = _table(table.get("parameters", {}), "[parameters]")
    formulas = [value for key, value in table.items() if key not in ("space", "boundary", "order")]
    return names_in(" ".join(texts([list(table_of_defaults), *formulas]))) | (table.keys() & {"size"})


def _load(content: str) -> dict[str, Any]:
    try:
        return _folded(tomllib.loads(_quoted(content), parse_float=str), "the file")
    except (ValueError, RecursionError) as error:
        raise InputError(f"not a TOML file: {error}") from None


def _quoted(content: str) -> str:
    """Quote what people leave bare and TOML refuses: keys such as `+1`, `α` and `t'`, and values such as `n^2`."""

    def quote(match: re.Match[str]) -> str:
        value = match[2] or ""
        return f'"{match[1]}" = ' + (value if not value or _is_toml_value(value) else f'"{value}"')

    return ASSIGNMENT.sub(quote, content.translate(str.maketrans("“”‘’\u00a0", "\"\"'' ")))


def _is_toml_value(text: str) -> bool:
    """Whatever TOML can read keeps the meaning that TOML gives it."""
    try:
        tomllib.loads(f"key = {text}")
    except ValueError:
        return False
    return True


def _table(value: Any, place: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"{place}: expected a table")
    return value


def _folded(value: Any, place: str) -> dict[str, Any]:
    table = {key.strip().lower(): entry for key, entry in _table(value, place).items()}
    if len(table) != len(value):
        raise InputError(f"{place}: two keys differ only in letter case")
    return table


def _refuse_others(table: Mapping[str, Any], keys: Collection[str], place: str, advice: str = "") -> None:
    for key in table:
        if key not in keys:
            raise InputError(f"unknown key {key[:40]!r} in {place}: expected {', '.join(keys)}{advice}")


def _offsets(value: Any) -> dict[int, Any]:
    bands: dict[int, Any] = {}
    for key, entry in _table(value, "[bands]").items():
        written = key.strip().replace("−", "-")
        if not re.fullmatch(r"[-+]?[0-9]{1,9}", written) or abs(int(written)) > LARGEST_OFFSET:
            raise InputError(
                f"[bands]: the key {key[:40]!r} is not an offset from -{LARGEST_OFFSET} to {LARGEST_OFFSET}"
            )
        if int(written) in bands:
            raise InputError(f"[bands]: the offset {int(written)} is given twice")
        bands[int(written)] = entry
    return bands


def _decays(value: Any) -> dict[int, dict[str, Any]]:
    if value is None:
        return {}
    table = _folded(value, "[decay]")
    if table.keys() & SIDES.keys():
        _refuse_others(table, SIDES, "[decay]")
        sides = {SIDES[name]: _folded(entry, f"[decay.{name}]") for name, entry in table.items()}
    else:
        sides = dict.fromkeys(SIDES.values(), table)
    if any(side.keys() != {"amplitude", "ratio"} for side in sides.values()):
        raise InputError("a decay needs the keys amplitude and ratio, and no others")
    return sides
