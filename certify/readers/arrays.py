"""Matrices from NumPy, SciPy, mpmath and python-flint, and from nested lists. A float is its exact binary value."""

from typing import Any

import numpy as np
from flint import acb, arb, fmpq, fmpz
from gmpy2 import mpq

from certify.core.errors import InputError
from certify.core.formula.parser import parse
from certify.core.formula.tree import ZERO
from certify.core.numbers import Gaussian, Rational, midpoint
from certify.families.matrix.problem import Matrix, check_rows, check_shape


def read_array(source: Any) -> Matrix:
    if hasattr(source, "tocoo"):
        sparse = source.tocoo(copy=True)
        if sparse.ndim != 2:
            raise InputError("expected a matrix with rows and columns")
        sparse.sum_duplicates()
        check_shape(*sparse.shape)
        size, cells = (
            sparse.shape[0],
            list(zip(sparse.row.tolist(), sparse.col.tolist(), sparse.data, strict=True)),
        )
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
    return Matrix(size, {place: entry for place, entry in entries.items() if entry != ZERO})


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
