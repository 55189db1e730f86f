"""Matrices from the files of NumPy, SciPy and MATLAB. A pickle is never loaded."""

import warnings
import zipfile
from pathlib import Path
from typing import Any, cast

import attrs
import numpy as np

from certify.core.errors import InputError
from certify.core.numbers import Gaussian
from certify.families.matrix.problem import LARGEST_FULL, Matrix, check_shape
from certify.readers.arrays import chosen_name, matrix_of
from certify.readers.matrix_matlab import BYTE_ORDERS, HEADER, Parts, matlab_arrays, require_small

SPARSE_KEYS = {"format", "shape", "data"}
FLOAT_NAMES = {16: "half-precision floats", 32: "single-precision floats", 64: "doubles"}


def read_binary(path: Path, suffix: str, name: str | None) -> Matrix:
    if path.suffix.lower() != suffix:
        raise InputError(f"a {suffix} file is read only as it was saved: unpack it first")
    try:
        with warnings.catch_warnings(action="ignore"):
            arrays = _matlab(path) if suffix == ".mat" else _numpy(path)
            for parts in arrays.values():
                _check_indices(parts)
    except InputError:
        raise
    except Exception as error:  # a damaged file can cause any error in these libraries
        if isinstance(error, OSError) and error.strerror:
            raise InputError(f"cannot read the file: {error.strerror}") from None
        if "pickle" in str(error).lower() or "Python objects" in str(error):
            raise InputError(
                "it is no array of numbers; a pickle can run code, and is never loaded"
            ) from None
        raise InputError(f"it is damaged, or is no {suffix} file") from None
    name = chosen_name({key: parts[0].shape if parts else () for key, parts in arrays.items()}, name, path)
    matrix = _joined(name, arrays[name])
    remarks = [f"only the array {name} was read"] if len(arrays) > 1 else []
    if not matrix.is_whole:
        bits = max(np.finfo(part.dtype).bits for part in arrays[name] if part.dtype.kind in "fc")
        kind = FLOAT_NAMES.get(bits, "long doubles")
        remarks.append(f"numbers were taken as {kind}, each with its exact binary value")
    return attrs.evolve(matrix, notes=(*matrix.remarks, *remarks))


def _joined(name: str, parts: Parts) -> Matrix:
    """No type of NumPy holds every pair of a real and an imaginary part, so they are joined exactly."""
    if not parts:
        raise InputError(f"{name} is no array of numbers: save the matrix as a variable of its own")
    array = parts[0]
    if array.dtype.kind not in "biufc" or array.ndim != 2:
        raise InputError(
            f"expected a matrix of numbers, not an array of {array.dtype} with shape {array.shape}"
        )
    if isinstance(array, np.ndarray):
        check_shape(array.shape[0], array.shape[1], LARGEST_FULL)
    matrix = matrix_of(array)
    entries: dict[tuple[int, int], Any] = dict(matrix.entries)
    for imaginary in parts[1:]:
        for place, entry in matrix_of(imaginary).entries.items():
            entries[place] = entries.get(place, Gaussian(0)) + Gaussian(0, 1) * cast(Gaussian, entry)
    return attrs.evolve(matrix, entries=entries)


def _numpy(path: Path) -> dict[str, Parts]:
    if not zipfile.is_zipfile(path):
        mapped = np.load(path, mmap_mode="r", allow_pickle=False)
        if mapped.offset + mapped.nbytes < path.stat().st_size:
            raise InputError(
                "more data follow its first array: save one matrix to a file, or use numpy.savez"
            )
        return {"": (np.asarray(mapped),)}
    with zipfile.ZipFile(path) as archive:
        require_small(sum(member.file_size for member in archive.infolist()))
    with np.load(path, allow_pickle=False) as arrays:
        if not arrays.keys() >= SPARSE_KEYS:
            return {key: (np.asarray(array),) for key, array in arrays.items()}
    from scipy.sparse import load_npz

    return {"": (load_npz(path),)}


def _matlab(path: Path) -> dict[str, Parts]:
    require_small(path.stat().st_size)
    data = path.read_bytes()
    head = data[:HEADER]
    if head.startswith(b"MATLAB 7.3"):
        raise InputError("files of MATLAB 7.3 are not read: save the matrix with the option -v7")
    if b"\0" in head[:4]:  # the mark of level 4, which has no compression, and one type for both parts
        from scipy.io import loadmat

        return {key: (array,) for key, array in loadmat(path).items()}
    if head and head.isascii() and head[-2:] not in BYTE_ORDERS and b"\0" not in head:
        raise InputError(
            "it is text: save the matrix with the option -v7, or, if these are its rows, name the file .txt"
        )
    return matlab_arrays(data)


def _check_indices(parts: Parts) -> None:
    """SciPy trusts the indices of a compressed matrix, and would crash on bad ones."""
    for part in parts:
        if hasattr(part, "check_format"):
            part.check_format(full_check=True)
