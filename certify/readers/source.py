"""Decide what kind of thing the user gave, and read it."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from certify.core.errors import InputError
from certify.core.files import read_text
from certify.core.formula.names import names_in, plain_name
from certify.core.formula.parameters import CANNOT_VARY, RESERVED, FreeParameter, refuse_unknown
from certify.core.formula.reading import Reader
from certify.core.formula.syntax import Syntax
from certify.core.options import command, option
from certify.core.problem import Problem
from certify.families.registry import NAMES, named_example
from certify.readers.ladder_symbols import SPINS
from certify.readers.orders import in_order

SUFFIXES = (
    ".toml",
    ".mtx",
    ".mm",
    ".mtx.gz",
    ".mtx.bz2",
    ".npy",
    ".npz",
    ".mat",
    ".csv",
    ".tsv",
    ".txt",
    ".dat",
)


class TomlText(str):
    """The content of a .toml file, which a call gave in place of the file."""


def read_operator(
    source: object,
    given: Mapping[str, object],
    free: FreeParameter | None = None,
    *,
    on: Sequence[object] | None = None,
    order: str | None = None,
    mass: object = None,
) -> Problem:
    """`free` leaves one parameter of a lattice, an equation or a TOML matrix to range over an interval.

    `on` takes a formula on a path, with u = 0 at its finite ends. `order` says how indices count.
    `mass` is the B of Ax = λBx.
    """
    if mass is not None:
        return in_order(_with_mass(source, mass, given, free, on), order)
    return in_order(_read_source(source, given, free, on), order)


def _with_mass(
    source: object,
    mass: object,
    given: Mapping[str, object],
    free: FreeParameter | None,
    on: Sequence[object] | None,
) -> Problem:
    """Each matrix gets the parameters that it names."""
    from certify.readers.pencils import pencil_of

    names = [parameter_names(part) for part in (source, mass)]
    refuse_unknown([*given, *([free.name] if free else [])], names[0] | names[1])
    parts = []
    for part, own in zip((source, mass), names, strict=True):
        values = {name: value for name, value in given.items() if plain_name(name.strip()) in own}
        parts.append(_read_source(part, values, free if free and free.name in own else None, on))
    return pencil_of("mass", parts, free)


def _read_source(
    source: object, given: Mapping[str, object], free: FreeParameter | None, on: Sequence[object] | None
) -> Problem:
    name = source.strip().lower() if isinstance(source, str) else ""
    example = named_example(name) if name in NAMES else None
    path = None if example else as_path(source)
    toml = source if isinstance(source, TomlText) else example.toml if example else None
    if isinstance(source, str) and path is None and toml is None and (example is None or example.is_formula):
        from certify.readers.formula import read_formula

        if example is None:
            _refuse_misspelt_name(source)
            return read_formula(source, given, free, on)
        refuse_unknown(given, example.defaults)
        return read_formula(example.formula, {**example.defaults, **given}, free, on)
    if on is not None:
        raise InputError(
            f"{option('on')} needs a formula in x and p: any other operator has a domain of its own"
        )
    if toml is not None:
        from certify.readers.toml_file import read_toml

        return read_toml(toml, given, free)
    if path is not None:
        return _read_file(path, given, free)
    if isinstance(source, Mapping):
        from certify.readers.equation.table import read_equation

        return read_equation(source, given, free)
    if free is not None:
        raise InputError(CANNOT_VARY)
    if example is None:
        from certify.readers.arrays import read_array

        refuse_unknown(given, ())
        return source if isinstance(source, Problem) else read_array(source)
    refuse_unknown(given, example.defaults)
    reader = Reader()
    reader.set_parameters(example.defaults, given)
    values = {key: reader.elementary(Syntax("name", text=key)) for key in example.defaults}
    return NAMES[name].problem.from_parameters(values).with_notes(reader.notes(used=values))


def known_name(written: str) -> str:
    name = written.strip().lower()
    if name not in NAMES:
        import difflib

        close = difflib.get_close_matches(name, NAMES, 1)
        advice = f"did you mean {close[0]}?" if close else f"{command('list')} shows the names"
        raise InputError(f"no operator is named {written[:40]!r}: {advice}")
    return name


def parameter_names(source: object) -> set[str]:
    """The names that may be parameters of this operator, with a default or without."""
    if isinstance(source, str) and source.strip().lower() in NAMES:
        return set(named_example(source.strip().lower()).defaults)
    if isinstance(source, Mapping):
        from certify.readers.equation.table import equation_parameters

        return equation_parameters(source)
    from certify.readers.toml_file import toml_parameters

    if isinstance(source, TomlText):
        return toml_parameters(source)
    if (path := as_path(source)) is None:
        return names_in(source.rpartition("=")[2]).difference(RESERVED) if isinstance(source, str) else set()
    if path.suffix.lower() != ".toml":
        return set()
    content = read_text(path)
    try:
        return toml_parameters(content)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def as_path(source: object) -> Path | None:
    if isinstance(source, TomlText):
        return None
    if isinstance(source, os.PathLike):
        return Path(source)
    if isinstance(source, str) and (
        re.sub(r":\w+$", "", source.lower()).endswith(SUFFIXES) or os.path.isfile(source)
    ):
        return Path(source)
    return None


def default_name(source: object) -> str:
    """The stem of the file that a command writes, unless it is told another."""
    if isinstance(source, TomlText):
        return "operator"
    if isinstance(source, str) and source.strip().lower() in NAMES:
        return source.strip().lower()
    path = as_path(source)
    return "potential" if path is None else Path(path.name.removesuffix(".gz").removesuffix(".bz2")).stem


def _read_file(path: Path, given: Mapping[str, object], free: FreeParameter | None) -> Problem:
    from certify.readers.matrix_files import read_matrix_file
    from certify.readers.toml_file import read_toml

    matrix = None if path.suffix.lower() == ".toml" else read_matrix_file(path)
    content = read_text(path) if matrix is None else ""
    try:
        if matrix is None:
            return read_toml(content, given, free, path.parent)
        refuse_unknown([*given, *([free.name] if free else [])], ())
        return matrix
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _refuse_misspelt_name(source: str) -> None:
    if re.fullmatch(r"[A-Za-z][A-Za-z_ -]{2,}", source) and not names_in(source) & SPINS.keys():
        known_name(source)
    if re.fullmatch(r"[\w./\\: -]+\.[A-Za-z]{2,5}", source):
        raise InputError(f"{source}: no such file")
