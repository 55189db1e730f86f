"""The arrays of a MATLAB file of level 5, which is what the options -v6 and -v7 write.

MATLAB stores the real and the imaginary part each in the narrowest type that holds it. SciPy's reader
rounds some such pairs to single precision, and unpacks a structure or a cell array of any size.
"""

import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certify.core.errors import InputError

LARGEST_UNPACKED = 2**30  # bytes
HEADER = 128  # bytes
BYTE_ORDERS = {b"IM": "<", b"MI": ">"}  # by the last bytes of the header
STORAGE = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
BYTES, ARRAY, COMPRESSED = 2, 14, 15  # types of element
STRUCTURE, OBJECT, SPARSE, FULL, OPAQUE = 2, 3, 5, range(6, 16), 17  # classes of array
COMPLEX, LOGICAL = 0x800, 0x200  # flags

Element = tuple[int, memoryview]  # a type, and data
Parts = tuple[Any, ...]  # an array, or its real and imaginary parts; none if it does not hold numbers


def require_small(size: int) -> None:
    if size > LARGEST_UNPACKED:
        raise InputError(f"its arrays take more than {LARGEST_UNPACKED} bytes")


def matlab_arrays(data: bytes) -> dict[str, Parts]:
    order = BYTE_ORDERS[data[HEADER - 2 : HEADER]]
    variables = list(_elements(memoryview(data)[HEADER:], order))
    sizes = [_unpacked_size(variable, order) for variable in variables]
    require_small(sum(sizes))
    arrays: dict[str, Parts] = {}
    for (kind, content), size in zip(variables, sizes, strict=True):
        if kind == COMPRESSED:
            stream = zlib.decompressobj()
            [(kind, content)] = _elements(memoryview(stream.decompress(content, size + 1)), order)
            if not stream.eof:
                raise ValueError("the checksum was not reached")
        if kind != ARRAY:
            raise ValueError("a variable is no array")
        arrays.update(_arrays(content, order, ""))
    arrays.pop("", None)  # the workspace of function handles
    return arrays


def _elements(data: memoryview, order: str) -> Iterator[Element]:
    while data:
        kind, size = struct.unpack_from(f"{order}II", data)
        start = 8
        if kind >> 16:  # a small element has its size beside its type
            kind, size, start = kind & 0xFFFF, kind >> 16, 4
        end = start + size
        if end > len(data):
            raise ValueError("an element is cut short")
        yield kind, data[start:end]
        data = data[end if kind == COMPRESSED else end + -end % 8 :]


def _unpacked_size(variable: Element, order: str) -> int:
    """With all that is nested in it."""
    kind, content = variable
    if kind != COMPRESSED:
        return len(content)
    return 8 + int(struct.unpack(f"{order}II", zlib.decompressobj().decompress(content, 8))[1])


def _numbers(element: Element, order: str) -> NDArray[Any]:
    return np.frombuffer(element[1], order + STORAGE[element[0]])


def _arrays(content: memoryview, order: str, name: str) -> Iterator[tuple[str, Parts]]:
    """A structure stands for its fields. The SuiteSparse collection keeps each matrix as Problem.A."""
    if not content:
        yield name, ()
        return
    elements = _elements(content, order)
    flags = int(_numbers(next(elements), order)[0])
    kind = flags & 0xFF
    shape = () if kind == OPAQUE else tuple(_numbers(next(elements), order).tolist())
    own_name = _text(next(elements)[1])
    name = name or own_name
    if kind in FULL:
        yield name, tuple(part.reshape(shape, order="F") for part in _parts(list(elements), flags, order))
    elif kind == SPARSE:
        rows, starts = _numbers(next(elements), order), _numbers(next(elements), order)
        stored = list(elements)
        if flags & LOGICAL and len(stored[0][1]) <= len(rows):  # MATLAB gives these bytes the type of doubles
            stored = [(BYTES, data) for _, data in stored]
        yield name, tuple(_sparse(part, rows, starts, shape) for part in _parts(stored, flags, order))
    elif kind in (STRUCTURE, OBJECT) and shape == (1, 1):
        if kind == OBJECT:
            next(elements)  # the name of its class
        width, names = int(_numbers(next(elements), order)[0]), next(elements)[1]
        for start, (_, field) in zip(range(0, len(names), width), elements, strict=True):
            yield from _arrays(field, order, f"{name}.{_text(names[start : start + width])}")
    else:
        yield name, ()


def _parts(stored: list[Element], flags: int, order: str) -> list[NDArray[Any]]:
    if len(stored) != (
        2 if flags & COMPLEX else 1
    ):  # Octave writes a sparse logical array as if it were full
        raise ValueError("an array does not have the parts that it declares")
    return [_numbers(element, order) for element in stored]


def _text(data: memoryview) -> str:
    return bytes(data).partition(b"\0")[0].decode("latin-1")


def _sparse(values: NDArray[Any], rows: NDArray[Any], starts: NDArray[Any], shape: Any) -> Any:
    from scipy.sparse import csc_array

    used = starts[shape[1]]  # there may be room for more entries
    native = values[:used].astype(values.dtype.newbyteorder("="))
    return csc_array((native, rows[:used], starts[: shape[1] + 1]), shape=shape)
