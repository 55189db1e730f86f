"""Matrix Market files, with every decimal read exactly. SciPy's reader would round them to doubles."""

import re
from collections.abc import Callable, Iterator

from gmpy2 import mpq

from certify.core.errors import InputError
from certify.core.formula.parser import decimal
from certify.core.formula.tree import Tree
from certify.core.numbers import Gaussian, Rational
from certify.families.matrix.problem import Matrix, check_shape

NUMBERS_PER_ENTRY = {"real": 1, "double": 1, "integer": 1, "unsigned-integer": 1, "complex": 2, "pattern": 0}
TRANSPOSED: dict[str, Callable[[Gaussian], Gaussian] | None] = {
    "general": None,
    "symmetric": lambda entry: entry,
    "skew-symmetric": Gaussian.__neg__,
    "hermitian": Gaussian.conjugate,
}
DECIMAL = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?")
FRACTION = re.compile(r"(-?[0-9]{1,4000})/([1-9][0-9]{0,4000})")

Line = tuple[int, list[str]]


def read_matrix_market(content: str) -> Matrix:
    lines = list(enumerate(content.lower().replace("−", "-").split("\n"), 1))
    banner = next((line for _, line in lines if line.lstrip("% \t").startswith("matrixmarket")), "").split()
    layout, field, symmetry = banner[-3:] if len(banner) >= 5 and banner[-4] == "matrix" else ("", "", "")
    if layout not in ("coordinate", "array") or field not in NUMBERS_PER_ENTRY or symmetry not in TRANSPOSED:
        first = " ".join(banner) or next((line.strip() for _, line in lines if line.strip()), "")
        raise InputError(
            f'expected a first line such as "%%MatrixMarket matrix coordinate real general", not {first[:80]!r}'
        )
    if (layout, field) == ("array", "pattern"):
        raise InputError("a pattern matrix needs the coordinate layout")
    rows = [(number, words) for number, line in lines if (words := re.split("[%#]", line)[0].split())]
    if not rows:
        raise InputError("the line with the size is missing")
    shape = _integers(rows[0], 3 if layout == "coordinate" else 2, "the size")
    check_shape(shape[0], shape[1])
    size, width = shape[0], NUMBERS_PER_ENTRY[field]
    cells = (
        _coordinate(rows[1:], size, shape[2], width)
        if layout == "coordinate"
        else _array(rows[1:], size, symmetry, width)
    )

    transposed = TRANSPOSED[symmetry]
    listed: dict[tuple[int, int], tuple[int, Gaussian]] = {}
    repeats = 0
    for number, place, words in cells:
        entry = Gaussian(*(_number(number, word) for word in words)) if words else Gaussian(1)
        repeats += place in listed
        listed[place] = number, listed[place][1] + entry if place in listed else entry
    entries: dict[tuple[int, int], Gaussian] = {}
    for (j, k), (number, entry) in listed.items():
        for place, value in [((j, k), entry), *([((k, j), transposed(entry))] if transposed else [])]:
            if entries.setdefault(place, value) != value:
                raise InputError(
                    f"line {number}: the entry ({j + 1}, {k + 1}) does not fit a {symmetry} matrix"
                )
    nonzero: dict[tuple[int, int], Tree] = {place: entry for place, entry in entries.items() if entry}
    summed = f"{repeats} line(s) repeat the place of an entry, and were added to it, as SciPy does"
    return Matrix(size, nonzero, notes=(summed,) if repeats else ())


def _coordinate(
    rows: list[Line], size: int, count: int, width: int
) -> Iterator[tuple[int, tuple[int, int], list[str]]]:
    if len(rows) != count:
        raise InputError(f"the size line promises {count} entries, and the file has {len(rows)}")
    for number, words in rows:
        if len(words) != 2 + width:
            raise InputError(
                f"line {number}: expected a row, a column and {width} number{'s' * (width != 1)}"
            )
        j, k = _integers((number, words[:2]), 2, "a row and a column")
        if not (1 <= j <= size and 1 <= k <= size):
            raise InputError(
                f"line {number}: ({j}, {k}) is outside the matrix, whose indices run from 1 to {size}"
            )
        yield number, (j - 1, k - 1), words[2:]


def _array(
    rows: list[Line], size: int, symmetry: str, width: int
) -> Iterator[tuple[int, tuple[int, int], list[str]]]:
    skipped = int(symmetry == "skew-symmetric")
    count = size * size if symmetry == "general" else size * (size + 1) // 2 - skipped * size
    for number, words in rows:
        if len(words) != width:  # rows of numbers would be read as columns, and transpose the matrix
            raise InputError(f"line {number}: expected one entry a line, column after column")
    if len(rows) != count:
        raise InputError(
            f"a {symmetry} array of size {size} has {count} entries, and the file has {len(rows)}"
        )
    places = ((j, k) for k in range(size) for j in range(0 if symmetry == "general" else k + skipped, size))
    return ((number, place, words) for place, (number, words) in zip(places, rows, strict=True))


def _integers(line: Line, count: int, what: str) -> list[int]:
    number, words = line
    if len(words) != count or not all(re.fullmatch(r"\+?[0-9]{1,15}", word) for word in words):
        raise InputError(f"line {number}: expected {what}, as {count} whole numbers")
    return list(map(int, words))


def _number(line: int, word: str) -> Rational:
    if DECIMAL.fullmatch(plain := word.replace("d", "e")):  # Fortran writes 1.5D+00
        return decimal(plain)
    if fraction := FRACTION.fullmatch(word):
        return mpq(int(fraction[1]), int(fraction[2]))
    advice = ": write decimals with a point" if "," in word else ""
    raise InputError(f"line {line}: {word[:40]!r} is not a finite number{advice}")
