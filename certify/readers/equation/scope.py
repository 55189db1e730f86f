"""The names of one problem, and the places where its formulas were typed."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple, NoReturn

import attrs

from certify.core.errors import InputError
from certify.core.formula.parameters import FreeParameter
from certify.core.formula.tokens import complain
from certify.core.formula.tree import Tree
from certify.readers.equation.functions import FUNCTIONS

RESERVED = ("i", "pi", "inf", "parameter", *FUNCTIONS)


@contextmanager
def labelled(label: str) -> Iterator[None]:
    """Say which formula an error is in."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{label}: {error}" if label else str(error)) from None


class Place(NamedTuple):
    label: str
    source: str
    position: int = 0

    def fail(self, problem: str) -> NoReturn:
        with labelled(self.label):
            complain(self.source, self.position, problem)


@attrs.define
class Scope:
    """A formula in x and p has no names for an unknown or an eigenvalue."""

    variable: str
    eigenvalue: str | None
    unknowns: tuple[str, ...]
    definitions: Mapping[str, str]  # the parameters, as they were typed
    free: FreeParameter | None = None
    values: dict[str, Tree] = attrs.Factory(dict)  # the parameters that have been read
    pending: list[str] = attrs.Factory(list)  # those that are being read, to find a cycle
    used: dict[str, str] = attrs.Factory(dict)
    marks: list[tuple[Tree, Place]] = attrs.Factory(list)  # each part comes before what holds it

    def __attrs_post_init__(self) -> None:
        if self.free:
            self.values[self.free.name] = "parameter"
        for name in self.names:
            if name in RESERVED or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,31}", name):
                raise InputError(f"{name[:40]!r} cannot name a parameter, a variable or an unknown")
            if self.names.count(name) > 1:
                raise InputError(
                    f"the name {name} is used twice: the variable, the eigenvalue, each unknown "
                    "and each parameter need names of their own"
                )

    @property
    def parameters(self) -> list[str]:
        return list(dict.fromkeys([*self.definitions, *self.values]))

    @property
    def names(self) -> list[str]:
        return [self.variable, *filter(None, [self.eigenvalue]), *self.unknowns, *self.parameters]

    def place_of(self, is_guilty: Callable[[Tree], bool], otherwise: Place) -> Place:
        """The place of the first part that has some fault."""
        return next((place for part, place in self.marks if is_guilty(part)), otherwise)
