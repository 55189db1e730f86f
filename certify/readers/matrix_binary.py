"""Matrices from the files of NumPy, SciPy and MATLAB. A pickle is never loaded."""

import math
import warnings
import zipfile
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from certify.core.errors import InputError
from certify.families.matrix.problem import LARGEST_FULL, Matrix, check_shape
from certify.readers.arrays import read_array

LARGEST_UNPACKED = 2**30  # bytes
MATLAB_HEADER = 128  # bytes
SPARSE_KEYS = {"format", "shape", "data"}
FLOAT_NAMES = {16: "half-precision floats", 32: "single-precision floats", 64: "doubles"}


def read_binary(path: Path, suffix: str, name: str | None) -> Matrix:
    if path.suffix.lower() != suffix:
        raise InputError(f"a {suffix} file is read only as it was saved: unpack it first")
    try:
        with warnings.catch_warnings(action="ignore"):
            arrays = _matlab(path) if suffix == ".mat" else _numpy(path)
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
    name = _chosen(arrays, name, path)
    array = arrays[name]
    if array.dtype.kind not in "biufc" or array.ndim != 2:
        raise InputError(
            f"expected a matrix of numbers, not an array of {array.dtype} with shape {array.shape}"
        )
    if isinstance(array, np.ndarray):
        check_shape(array.shape[0], array.shape[1], LARGEST_FULL)
    matrix = read_array(array)
    remarks = [f"only the array {name} was read"] if len(arrays) > 1 else []
    if not matrix.is_whole:
        kind = FLOAT_NAMES.get(np.finfo(array.dtype).bits, "long doubles")
        remarks.append(f"numbers were taken as {kind}, each with its exact binary value")
    return attrs.evolve(matrix, notes=tuple(remarks))


def _chosen(arrays: dict[str, Any], name: str | None, path: Path) -> str:
    listed = ", ".join(arrays) or "none"
    if name is not None:
        if name not in arrays:
            raise InputError(f"it has no array {name}: its arrays are {listed}")
        return name
    matrices = [key for key, array in arrays.items() if array.ndim == 2 and min(array.shape) > 1] or list(
        arrays
    )
    if not matrices:
        raise InputError("it holds no array")
    if len(matrices) > 1:
        raise InputError(f"it holds the arrays {listed}: choose one, as in {path.name}:{matrices[0]}")
    return matrices[0]


def _numpy(path: Path) -> dict[str, Any]:
    if not zipfile.is_zipfile(path):
        mapped = np.load(path, mmap_mode="r", allow_pickle=False)
        if mapped.offset + mapped.nbytes < path.stat().st_size:
            raise InputError(
                "more data follow its first array: save one matrix to a file, or use numpy.savez"
            )
        return {"": np.asarray(mapped)}
    with zipfile.ZipFile(path) as archive:
        _require_small(sum(member.file_size for member in archive.infolist()))
    with np.load(path, allow_pickle=False) as arrays:
        if not arrays.keys() >= SPARSE_KEYS:
            return {key: np.asarray(array) for key, array in arrays.items()}
    from scipy.sparse import load_npz

    return {"": _checked(load_npz(path))}


def _matlab(path: Path) -> dict[str, Any]:
    from scipy.io import loadmat, whosmat

    with path.open("rb") as file:
        head = file.read(MATLAB_HEADER)
        if head.startswith(b"MATLAB 7.3"):
            raise InputError("files of MATLAB 7.3 are not read: save the matrix with the option -v7")
        if head and head.isascii() and b"\0" not in head and not head.startswith(b"MATLAB"):
            raise InputError(
                "it is text: save the matrix with the option -v7, or, if these are its rows, name the file .txt"
            )
        stream: Any = file
        file.seek(0)
        _require_small(sum(8 * math.prod(shape) for _, shape, kind in whosmat(stream) if kind != "sparse"))
        file.seek(0)
        variables = [(key, array) for key, array in loadmat(stream).items() if not key.startswith("__")]
    return {name: _checked(part) for key, array in variables for name, part in _fields(key, array)}


def _fields(name: str, array: Any) -> list[tuple[str, Any]]:
    """A structure stands for its fields. The SuiteSparse collection keeps each matrix as Problem.A."""
    if array.dtype.names is None or array.shape != (1, 1):
        return [(name, array)]
    return [pair for field in array.dtype.names for pair in _fields(f"{name}.{field}", array[0, 0][field])]


def _checked(array: Any) -> Any:
    """SciPy trusts the indices of a compressed matrix, and would crash on bad ones."""
    if hasattr(array, "check_format"):
        array.check_format(full_check=True)
    return array


def _require_small(size: int) -> None:
    if size > LARGEST_UNPACKED:
        raise InputError(f"its arrays take more than {LARGEST_UNPACKED} bytes")
