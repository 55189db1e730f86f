"""Matrices from the arrays of Python's libraries, and from nested lists. A float is its exact binary value."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs
import numpy as np
from flint import acb, arb, fmpq, fmpz
from gmpy2 import mpq

from certify.core.errors import InputError
from certify.core.formula.reading import parse
from certify.core.formula.tree import ZERO
from certify.core.numbers import Gaussian, Rational, midpoint
from certify.families.matrix.problem import Matrix, check_rows, check_shape
from certify.readers.values import is_qobj


def read_array(source: Any) -> Matrix:
    matrix = matrix_of(source)
    return attrs.evolve(matrix, notes=tuple(f"Note: {line}." for line in matrix.remarks))


def matrix_of(source: Any) -> Matrix:
    """Its remarks are clauses, for the caller to make into sentences."""
    notes = []
    if is_qobj(source):
        source = source.data_as() if hasattr(source, "data_as") else source.data  # QuTiP 5, or 4
        notes.append("a Qobj is taken as a finite matrix, and not as an operator that it may truncate")
    if hasattr(source, "tocoo"):
        sparse = source.tocoo(copy=True)
        if sparse.ndim != 2:
            raise InputError("expected a matrix with rows and columns")
        check_shape(*sparse.shape)
        size, stored = sparse.shape[0], sparse.nnz
        cells = _summed(sparse)
        if len(cells) < stored:
            how = "exactly" if sparse.dtype.kind in "iu" else f"in {sparse.dtype}, as SciPy does"
            notes.append(f"entries that repeat a place were added {how}")
    else:
        rows = source.tolist() if hasattr(source, "tolist") else source
        if not isinstance(rows, list | tuple) or not all(
            isinstance(row, list | tuple | np.ndarray) for row in rows
        ):
            raise InputError(
                f"expected a name, a formula, a file or a matrix, not this {type(source).__name__}"
            )
        check_rows(rows)
        size, cells = len(rows), [(j, k, cell) for j, row in enumerate(rows) for k, cell in enumerate(row)]
    entries = {}
    for j, k, cell in cells:
        try:
            entries[j, k] = parse(cell) if isinstance(cell, str) else exact_number(cell)
        except InputError as error:
            raise InputError(f"entry [{j}, {k}]: {error}") from None
    return Matrix(
        size, {place: entry for place, entry in entries.items() if entry != ZERO}, notes=tuple(notes)
    )


def _summed(sparse: Any) -> list[tuple[int, int, Any]]:
    """One entry for each place. SciPy would let a sum of integers wrap round."""
    if sparse.dtype.kind not in "iu":
        sparse.sum_duplicates()
        return list(zip(sparse.row.tolist(), sparse.col.tolist(), sparse.data, strict=True))
    sums: Counter[tuple[int, int]] = Counter()
    for j, k, value in zip(sparse.row.tolist(), sparse.col.tolist(), sparse.data.tolist(), strict=True):
        sums[j, k] += value
    return [(j, k, value) for (j, k), value in sorted(sums.items())]


def chosen_name(shapes: Mapping[str, tuple[int, ...]], name: str | None, path: Path) -> str:
    """Which of a file's arrays to read: the one that the user named, or else its only matrix."""
    listed = ", ".join(shapes) or "none"
    if name is not None:
        if name not in shapes:
            raise InputError(f"it has no array {name}: its arrays are {listed}")
        return name
    matrices = [key for key, shape in shapes.items() if len(shape) == 2 and min(shape) > 1] or list(shapes)
    if not matrices:
        raise InputError("it holds no array")
    if len(matrices) > 1:
        raise InputError(f"it holds the arrays {listed}: choose one, as in {path.name}:{matrices[0]}")
    return matrices[0]


def exact_number(cell: Any) -> Gaussian:
    try:
        return _gaussian(cell)
    except InputError:
        raise
    except (ValueError, OverflowError, AttributeError, TypeError):
        raise InputError("expected a finite number") from None


def _gaussian(cell: Any) -> Gaussian:
    if isinstance(cell, fmpz | fmpq):
        return Gaussian(mpq(int(fmpq(cell).p), int(fmpq(cell).q)))
    if isinstance(cell, arb | acb):
        cell = acb(cell)
    return Gaussian(_real(cell.real), _real(cell.imag))


def _real(part: Any) -> Rational:
    if isinstance(part, arb):
        if not (part.is_finite() and part.is_exact()):
            raise InputError("a ball with a radius is not one matrix: pass its .mid(), or an fmpq_mat")
        return midpoint(part)
    if hasattr(part, "_mpf_"):
        sign, mantissa, exponent, _ = part._mpf_
        if not mantissa and exponent:  # how mpmath stores infinities and NaN
            raise ValueError
        return (-1 if sign else 1) * int(mantissa) * mpq(2) ** int(exponent)
    return mpq(int(part)) if isinstance(part, np.integer | np.bool_) else mpq(*part.as_integer_ratio())
