"""What a sweep is asked to do. Two sweeps with the same plan write the same files."""

import os
from collections.abc import Mapping
from typing import Self

import attrs

from certify.core.errors import InputError
from certify.core.files import read_text
from certify.core.formula.names import plain_name
from certify.core.formula.parameters import FreeParameter
from certify.core.numbers import Gaussian, Json
from certify.core.options import option
from certify.core.problem import Problem
from certify.core.regions import Region, region_from_json
from certify.families.registry import NAMES
from certify.readers.selection import ranges, read_indices
from certify.readers.source import TomlText, as_path, read_operator
from certify.sweeping.grid import Axis, Grid

FORMAT = "spectral-sweep"
VERSION = 1
PROBES = 50


@attrs.frozen
class OperatorSource:
    """An operator with parameters. It holds a file's text, since a worker may not see the file."""

    text: str
    is_toml: bool
    fixed: Mapping[str, str]
    on: tuple[str, ...] | None = None
    order: str | None = None

    @classmethod
    def read(
        cls,
        source: object,
        fixed: Mapping[str, str],
        on: tuple[str, ...] | None = None,
        order: str | None = None,
    ) -> Self:
        if isinstance(source, TomlText):
            return cls(str(source), True, fixed, on, order)
        if not isinstance(source, str | os.PathLike):
            raise InputError("this operator has no parameter left to vary: give its name, formula or entries")
        path = None if str(source).strip().lower() in NAMES else as_path(source)
        if path is not None and path.suffix.lower() == ".toml":
            return cls(read_text(path), True, fixed, on, order)
        return cls(str(source).strip(), False, fixed, on, order)

    def at(self, values: Mapping[str, str], free: FreeParameter | None = None) -> Problem:
        given = {**values, **self.fixed}  # in this order, a fixed parameter may use a varied one
        source = TomlText(self.text) if self.is_toml else self.text
        return read_operator(source, given, free, on=self.on, order=self.order)


@attrs.frozen
class Plan:
    source: OperatorSource
    grid: Grid
    indices: tuple[int, ...]
    near: tuple[Gaussian, ...]
    digits: int
    follow: bool = True
    engine: str | None = None
    complete: bool = False  # whether each point proves the indices of its eigenvalues
    region: Region | None = None  # in which each point counts its eigenvalues, in place of any other choice

    def __attrs_post_init__(self) -> None:
        names = [*(axis.name for axis in self.grid.axes), *map(plain_name, self.source.fixed)]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise InputError(f"the parameter {repeated[0][:40]} is given twice")

    def to_json(self) -> Json:
        return {
            "format": FORMAT,
            "version": VERSION,
            "operator": self.source.text,
            "toml": self.source.is_toml,
            "param": [list(pair) for pair in self.source.fixed.items()],
            **({"on": list(self.source.on)} if self.source.on else {}),
            **({"order": self.source.order} if self.source.order else {}),
            "vary": [{"name": axis.name, "values": list(axis.values)} for axis in self.grid.axes],
            "index": ranges(self.indices),
            "near": [z.to_json() for z in self.near],
            "digits": self.digits,
            "follow": self.follow,
            "engine": self.engine,
            **({"complete": True} if self.complete else {}),
            **({"region": {"shape": self.region.shape, **self.region.to_json()}} if self.region else {}),
        }

    @classmethod
    def from_json(cls, value: Json) -> Self:
        if (value["format"], value["version"]) != (FORMAT, VERSION):
            raise InputError("unknown format or version")
        fixed = {str(name): str(written) for name, written in value["param"]}
        on = tuple(map(str, value.get("on", ()))) or None
        return cls(
            OperatorSource(str(value["operator"]), bool(value["toml"]), fixed, on, value.get("order")),
            Grid(tuple(Axis(str(axis["name"]), tuple(map(str, axis["values"]))) for axis in value["vary"])),
            tuple(read_indices(value["index"])) if value["index"] else (),
            tuple(map(Gaussian.from_json, value["near"])),
            int(value["digits"]),
            bool(value["follow"]),
            value.get("engine"),
            bool(value.get("complete")),
            region_from_json(value["region"]) if "region" in value else None,
        )


def some_operator(source: OperatorSource, grid: Grid, needs_order: bool = False) -> Problem:
    """The operator at some point. An error that points all over the grid share is the user's to mend."""
    errors = []
    for point in sorted({(len(grid) - 1) * k // PROBES for k in range(PROBES + 1)}):
        try:
            operator = source.at(grid.values(point))
            if needs_order and not operator.is_ordered:
                operator.require_order()
                raise InputError(
                    f"this operator has no first eigenvalue: choose eigenvalues with {option('near')} alone"
                )
            return operator
        except InputError as error:
            errors.append(error)
    raise errors[0]
