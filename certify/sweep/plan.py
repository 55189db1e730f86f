"""What a sweep is asked to do. Two sweeps with the same plan write the same files."""

from collections.abc import Mapping
from typing import Self

import attrs

from certify.errors import InputError
from certify.files import read_text
from certify.formula.names import plain_name
from certify.formula.parameters import FreeParameter
from certify.numbers import Gaussian, Json
from certify.operators.base import Operator
from certify.operators.lattice import Lattice
from certify.readers.catalogue import EXAMPLES
from certify.readers.source import as_path, read_operator
from certify.readers.toml_file import read_toml
from certify.selection import ranges, read_indices
from certify.sweep.grid import Axis, Grid

FORMAT = "spectral-sweep"
VERSION = 1
PROBES = 50


@attrs.frozen
class Model:
    """An operator with parameters. It holds a file's text, since a worker may not see the file."""

    source: str
    is_toml: bool
    fixed: Mapping[str, str]

    @classmethod
    def read(cls, source: str, fixed: Mapping[str, str]) -> Self:
        path = None if source.strip().lower() in EXAMPLES else as_path(source)
        if path is not None and path.suffix.lower() == ".toml":
            return cls(read_text(path), True, fixed)
        return cls(source.strip(), False, fixed)

    def at(self, values: Mapping[str, str], free: FreeParameter | None = None) -> Operator:
        given = {**values, **self.fixed}  # in this order, a fixed parameter may use a varied one
        return (
            read_toml(self.source, given, free) if self.is_toml else read_operator(self.source, given, free)
        )


@attrs.frozen
class Plan:
    model: Model
    grid: Grid
    indices: tuple[int, ...]
    near: tuple[Gaussian, ...]
    digits: int
    follow: bool = True

    def __attrs_post_init__(self) -> None:
        names = [*(axis.name for axis in self.grid.axes), *map(plain_name, self.model.fixed)]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise InputError(f"the parameter {repeated[0][:40]} is given twice")

    def to_json(self) -> Json:
        return {
            "format": FORMAT,
            "version": VERSION,
            "operator": self.model.source,
            "toml": self.model.is_toml,
            "param": [list(pair) for pair in self.model.fixed.items()],
            "vary": [{"name": axis.name, "values": list(axis.values)} for axis in self.grid.axes],
            "index": ranges(self.indices),
            "near": [z.to_json() for z in self.near],
            "digits": self.digits,
            "follow": self.follow,
        }

    @classmethod
    def from_json(cls, value: Json) -> Self:
        if (value["format"], value["version"]) != (FORMAT, VERSION):
            raise InputError("unknown format or version")
        fixed = {str(name): str(written) for name, written in value["param"]}
        return cls(
            Model(str(value["operator"]), bool(value["toml"]), fixed),
            Grid(tuple(Axis(str(axis["name"]), tuple(map(str, axis["values"]))) for axis in value["vary"])),
            tuple(read_indices(value["index"])) if value["index"] else (),
            tuple(map(Gaussian.from_json, value["near"])),
            int(value["digits"]),
            bool(value["follow"]),
        )


def some_operator(model: Model, grid: Grid, needs_order: bool = False) -> Operator:
    """The operator at some point. An error that points all over the grid share is the user's to mend."""
    errors = []
    for point in sorted({(len(grid) - 1) * k // PROBES for k in range(PROBES + 1)}):
        try:
            operator = model.at(grid.values(point))
            if needs_order and isinstance(operator, Lattice) and not operator.is_ordered:
                raise InputError("this lattice has no first eigenvalue: choose eigenvalues with --near alone")
            return operator
        except InputError as error:
            errors.append(error)
    raise errors[0]
