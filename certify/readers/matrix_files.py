"""A matrix from a file of numbers, in whichever format its name says."""

import re
from pathlib import Path

import attrs

from certify.core.errors import InputError
from certify.core.files import read_text
from certify.families.matrix.problem import Matrix

MARKET_SUFFIXES = (".mtx", ".mm")
TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".m", ".wl")
BINARY_SUFFIXES = (".npy", ".npz", ".mat")
PICKLE_SUFFIXES = (".pkl", ".pickle")
NAMED = re.compile(r"(?i)(.*\.(?:npz|mat|txt|dat)):(\w+(?:\.\w+)*)")  # one array of a file that has several


def read_matrix_file(path: Path) -> Matrix:
    """Its remarks say how the numbers were taken."""
    named = NAMED.fullmatch(path.name)
    file = path.with_name(named[1]) if named else path
    suffix = Path(file.name.lower().removesuffix(".gz").removesuffix(".bz2")).suffix
    if suffix in PICKLE_SUFFIXES:
        raise InputError(
            f"{path}: a pickle can run code, and is never loaded: save the matrix with numpy.save"
        )
    if not file.exists():
        raise InputError(f"{file}: no such file")
    name = named[2] if named else None
    is_binary = suffix in BINARY_SUFFIXES and not _starts_as_octave_text(file)
    content = None if is_binary else read_text(file)
    try:
        if content is None:
            from certify.readers.matrix_binary import read_binary

            matrix = read_binary(file, suffix, name)
        else:
            matrix = _read_written(content, suffix, name, file)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return attrs.evolve(matrix, notes=tuple(f"Note: in {path.name}, {line}." for line in matrix.remarks))


def _starts_as_octave_text(file: Path) -> bool:
    """Octave saves text by default, even in a file that is named .mat."""
    try:
        with file.open("rb") as stream:
            return stream.read(20).startswith((b"# Created by Octave", b"# name: "))
    except OSError:
        return False  # whoever reads the file next reports this


def _read_written(content: str, suffix: str, name: str | None, file: Path) -> Matrix:
    from certify.readers.matrix_market import read_matrix_market
    from certify.readers.matrix_octave import is_octave, read_octave
    from certify.readers.matrix_text import read_rows

    if is_octave(content):
        matrix = read_octave(content, name, file)
    elif name is not None:
        raise InputError(f"it has no named arrays: leave out :{name}")
    elif suffix in MARKET_SUFFIXES or "matrixmarket" in content[:1000].lower():
        matrix = read_matrix_market(content)
    elif suffix in TEXT_SUFFIXES:
        matrix = read_rows(content)
    else:
        raise InputError(
            "expected a lattice or an equation in a .toml file, or a Matrix Market .mtx file, or a matrix in a "
            f"file that ends in {', '.join(BINARY_SUFFIXES + TEXT_SUFFIXES)}"
        )
    if matrix.is_whole:
        return matrix
    return attrs.evolve(
        matrix, notes=(*matrix.remarks, "numbers were taken as exact decimals, not as doubles")
    )
