"""Named values for formulas, and the one parameter that may be left free."""

import datetime
import re
from collections.abc import Collection, Mapping
from typing import Self

import attrs

from certify.core.errors import InputError
from certify.core.formula.names import GREEK, plain_name
from certify.core.formula.parser import FUNCTIONS, parse
from certify.core.formula.tree import Tree
from certify.core.numbers import Json, Rational, rational, text

RESERVED = ("x", "p", "n", "i", "pi", "parameter", *FUNCTIONS)
CANNOT_VARY = (
    "only a parameter of a lattice, of a differential equation, of a formula in ladder operators, "
    "or of a matrix in a .toml file, can vary"
)


@attrs.frozen
class FreeParameter:
    """A real parameter that ranges over an interval. The search sees only its midpoint."""

    name: str
    low: Rational
    high: Rational
    has_range: bool = True  # or the statement has none, since its claim gives complex values

    @classmethod
    def named(cls, written: str, low: Rational, high: Rational) -> Self:
        name = plain_name(written.strip())
        if name in (*RESERVED, "H", "d", "w") or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,31}", name):
            raise InputError(f"{name[:40]!r} cannot name a parameter that varies")
        return cls(name, low, high)

    @classmethod
    def from_json(cls, value: Json | None) -> Self | None:
        if value is None:
            return None
        low, high = map(rational, value["interval"] or ("0", "0"))
        return cls(value["name"], low, high, value["interval"] is not None)

    def to_json(self) -> Json:
        return {"name": self.name, "interval": [text(self.low), text(self.high)] if self.has_range else None}

    @property
    def middle(self) -> Rational:
        return (self.low + self.high) / 2


def read_parameters(
    defaults: Mapping[str, object],
    given: Mapping[str, object],
    free: FreeParameter | None = None,
    used: dict[str, str] | None = None,
) -> dict[str, Tree]:
    """Values are read as text, so the float 1.1 is 11/10. One may use those before it."""
    written = _by_plain_name(defaults) | _by_plain_name(given)
    values: dict[str, Tree] = {} if free is None else {free.name: "parameter"}
    for name, value in written.items():
        if name in RESERVED or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name):
            raise InputError(f"{name[:40]!r} cannot name a parameter")
        if free is None or name != free.name:
            try:
                values[name] = parse(formula_text(value), parameters=values, used=used)
            except InputError as error:
                raise InputError(f"parameter {name}: {error}") from None
    return values


def formula_text(value: object) -> str:
    """The text of a number or a formula. That of a date or a list would read as another number."""
    if isinstance(value, datetime.date | datetime.time):
        raise InputError(f"{value} is a date or a time: for a formula, put it in quotes")
    if isinstance(value, bool | list | tuple | dict | set) or getattr(value, "ndim", 0) > 0:
        raise InputError("expected a number or a formula")
    return str(value)


def _by_plain_name(values: Mapping[str, object]) -> dict[str, object]:
    names = [plain_name(name.strip()) for name in values]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"the parameter {repeated[0][:40]} is given twice")
    return dict(zip(names, values.values(), strict=True))


def as_spelled(name: str, names: Collection[str]) -> str:
    """`delta` also names Δ, for an operator that has no δ."""
    plain = plain_name(name.strip())
    twin = plain[:1].swapcase() + plain[1:]
    return twin if plain.lower() in GREEK and plain not in names and twin in names else plain


def respelled(given: Mapping[str, object], names: Collection[str]) -> dict[str, object]:
    plain = _by_plain_name(given)
    return {
        name if as_spelled(name, names) in plain else as_spelled(name, names): plain[name] for name in plain
    }


def refuse_unknown(given: Collection[str], known: Collection[str]) -> None:
    """A misspelt parameter would otherwise certify the default operator."""
    for name in given:
        if plain_name(name.strip()) not in known:
            choices = f"its parameters are {', '.join(sorted(known))}" if known else "it has none"
            raise InputError(f"the operator has no parameter {name[:40]!r}: {choices}")
