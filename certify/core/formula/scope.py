"""The names of one problem, what each stands for, and what has been noted about how they were read."""

from collections.abc import Callable, Iterable
from enum import Enum, auto

import attrs

from certify.core.formula.parameters import FreeParameter
from certify.core.formula.place import Place
from certify.core.formula.syntax import Syntax
from certify.core.formula.tree import Tree


class Role(Enum):
    VARIABLE = auto()  # or the site of a lattice
    EIGENVALUE = auto()
    UNKNOWN = auto()
    OPERATOR = auto()  # it does not commute, as p and a† do not
    SPIN = auto()
    CONSTANT = auto()  # a parameter
    FUNCTION = auto()  # a parameter that depends on the variable


@attrs.define
class Scope:
    free: FreeParameter | None = None
    roles: dict[str, Role] = attrs.Factory(dict)
    values: dict[str, Tree] = attrs.Factory(dict)
    definitions: dict[str, Syntax] = attrs.Factory(dict)  # each uses only those before it
    adjoints: dict[str, Tree] = attrs.Factory(dict)  # of the symbols that are not their own
    limits: dict[int, Callable[[Tree], Tree]] = attrs.Factory(dict)  # the value at each finite side
    typed_as: dict[str, str] = attrs.Factory(dict)  # each name that was met, with its letter case
    conjugates: dict[str, str] = attrs.Factory(dict)  # the parameter g, by the name g_conj
    tensor_places: dict[str, int] = attrs.Factory(dict)  # of each mode and spin that stands beside a ⊗
    notes: list[str] = attrs.Factory(list)
    marks: list[tuple[Tree, Place]] = attrs.Factory(list)  # each part comes before what holds it
    has_path: bool = False  # a formula in x and p was given with its domain

    def __attrs_post_init__(self) -> None:
        if self.free:
            self.declare(self.free.name, Role.CONSTANT, "parameter")

    def declare(self, name: str, role: Role, value: Tree) -> None:
        self.roles[name], self.values[name] = role, value

    def named(self, *roles: Role) -> list[str]:
        return [name for name, role in self.roles.items() if role in roles]

    def holds(self, formula: Syntax, *roles: Role) -> bool:
        return any(self.roles.get(name) in roles for name in formula.names())

    @property
    def variable(self) -> str:
        for name, role in self.roles.items():
            if role is Role.VARIABLE:
                return name
        return ""

    @property
    def eigenvalue(self) -> str:
        return next(iter(self.named(Role.EIGENVALUE)), "")

    @property
    def unknowns(self) -> list[str]:
        return self.named(Role.UNKNOWN)

    @property
    def parameters(self) -> list[str]:
        return self.named(Role.CONSTANT, Role.FUNCTION)

    @property
    def has_derivatives(self) -> bool:
        return self.values.get(self.variable) == "x"

    @property
    def is_equation(self) -> bool:
        return self.has_path or bool(self.eigenvalue)

    @property
    def has_sites(self) -> bool:
        return self.values.get(self.variable) == "n"

    def note(self, reading: str) -> None:
        if (line := f"Note: {reading}.") not in self.notes:
            self.notes.append(line)

    def needed_by(self, formulas: Iterable[Syntax]) -> set[str]:
        """The names in these formulas, and in the definitions of those names."""
        needed = {name for formula in formulas for name in formula.names()}
        for name, definition in reversed(self.definitions.items()):
            if name in needed:
                needed |= definition.names()
        return needed

    def place_of(self, is_guilty: Callable[[Tree], bool], otherwise: Place) -> Place:
        """The place of the first part that has some fault."""
        return next((place for part, place in self.marks if is_guilty(part)), otherwise)
