"""Octave's text format, in which comments say what the lines of numbers below them mean."""

import re
from pathlib import Path

import attrs

from certify.core.errors import InputError
from certify.core.formula.tree import Tree
from certify.core.numbers import Gaussian
from certify.families.matrix.problem import LARGEST_FULL, LARGEST_SIZE, Matrix, check_shape
from certify.readers.arrays import chosen_name
from certify.readers.matrix_entries import read_entry

START = re.compile(r"(?m)^[#%] name: .*\n[#%] type: ")
KEY = re.compile(r"[#%] (\w+): (.*)")
NUMERIC = re.compile(
    r"(?:(sparse) )?(?:(?:float|complex|bool|u?int[0-9]+) )*(?:(diagonal|permutation) )?(matrix|scalar)"
)
CONTAINERS = (
    "struct",
    "scalar struct",
    "cell",
    "class",
    "function handle",
)  # whose parts look like variables

Word = tuple[int, int, str]  # with its line, and its position in the line


@attrs.define
class _Variable:
    keys: dict[str, str] = attrs.Factory(dict)
    words: list[Word] = attrs.Factory(list)

    @property
    def type(self) -> str:
        return self.keys.get("type", "").removeprefix("global ")

    @property
    def shape(self) -> tuple[int, ...]:
        if not NUMERIC.fullmatch(self.type):
            return ()
        if self.type.endswith("scalar"):
            return 1, 1
        if "ndims" in self.keys:
            return tuple(_whole(word) for _, _, word in self.words[: self.count("ndims")])
        return (
            (self.count("size"),) * 2 if "size" in self.keys else (self.count("rows"), self.count("columns"))
        )

    def count(self, key: str) -> int:
        if key not in self.keys:
            raise InputError(f'the line "# {key}:" is missing')
        return _whole(self.keys[key])


def is_octave(content: str) -> bool:
    """A comment of the user's may have the same form, but hardly the name of one of Octave's types too."""
    types = r"(?:[\w ]*(?:matrix|scalar|string|range|struct)|cell|bool|function handle) *$"
    return re.search(START.pattern + types, content) is not None


def read_octave(content: str, name: str | None, path: Path) -> Matrix:
    variables = _variables(content)
    name = chosen_name({key: variable.shape for key, variable in variables.items()}, name, path)
    matrix = _matrix(name, variables[name])
    return attrs.evolve(matrix, notes=(f"only the array {name} was read",) if len(variables) > 1 else ())


def _variables(content: str) -> dict[str, _Variable]:
    variables: dict[str, _Variable] = {}
    variable = None
    for number, line in enumerate(content.split("\n"), 1):
        key = KEY.fullmatch(line.strip())
        if key and key[1] == "name":
            if key[2] in variables:
                raise InputError(f"line {number}: it has two arrays named {key[2]}")
            variable = variables[key[2]] = _Variable()
        elif key and variable:
            variable.keys[key[1]] = key[2]
            if variable.type in CONTAINERS:
                raise InputError(
                    f"line {number}: a {variable.type} is not read from text: save with the option -v7"
                )
        elif words := re.split("[%#]", line)[0].lower().split():
            if variable is None:
                raise InputError(f"line {number} belongs to no variable")
            variable.words += [(number, position, word) for position, word in enumerate(words, 1)]
    return variables


def _matrix(name: str, variable: _Variable) -> Matrix:
    kind, shape = NUMERIC.fullmatch(variable.type), variable.shape
    if kind is None or len(shape) != 2:
        raise InputError(f"{name} is no matrix of numbers with rows and columns")
    layout, size = kind[1] or kind[2], shape[0]
    check_shape(size, shape[1], LARGEST_SIZE if layout else LARGEST_FULL)
    words = variable.words[2:] if "ndims" in variable.keys else variable.words
    count = 3 * variable.count("nnz") if layout == "sparse" else size if layout else size * size
    if len(words) != count:
        raise InputError(f"the header of {name} promises {count} numbers, and {len(words)} follow")
    if layout == "sparse":
        places = [(_index(j, size), _index(k, size)) for j, k in zip(words[::3], words[1::3], strict=True)]
        words = words[2::3]
    elif layout == "permutation":
        places = [(_index(word, size), k) for k, word in enumerate(words)]
        places = places if variable.keys.get("orient") == "c" else [(k, j) for j, k in places]
    elif layout == "diagonal":
        places = [(k, k) for k in range(size)]
    else:
        places = [(j, k) for j in range(size) for k in range(size)]
        places = [(k, j) for j, k in places] if "ndims" in variable.keys else places
    if len(set(places)) < len(places):
        raise InputError(f"two entries of {name} have the same place")
    values = (Gaussian(1) if layout == "permutation" else read_entry(*word) for word in words)
    entries: dict[tuple[int, int], Tree] = {place: z for place, z in zip(places, values, strict=True) if z}
    return Matrix(size, entries)


def _whole(word: str) -> int:
    if not re.fullmatch("[0-9]{1,15}", word):
        raise InputError(f"expected a whole number, not {word[:40]!r}")
    return int(word)


def _index(word: Word, size: int) -> int:
    line, _, written = word
    index = _whole(written) - 1
    if not 0 <= index < size:
        raise InputError(f"line {line}: the index {written} is outside the matrix")
    return index
