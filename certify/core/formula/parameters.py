"""The values of parameters as text, and the one parameter that may be left free."""

import datetime
import re
from collections.abc import Collection
from typing import Self

import attrs

from certify.core.errors import InputError
from certify.core.formula.names import GREEK, plain_name
from certify.core.numbers import Json, Rational, rational, text

RESERVED = ("x", "p", "n", "i", "pi", "parameter", "sin", "cos", "sinh", "cosh", "tanh", "exp", "sqrt")
ANY_VARIABLE = "⟨x⟩"  # in the text of a NumPy polynomial, which does not know what the variable is called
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

    def renamed(self, name: str) -> Self:
        return attrs.evolve(self, name=name)

    @property
    def middle(self) -> Rational:
        return (self.low + self.high) / 2


def is_series(value: object) -> bool:
    """Whether it is a polynomial of NumPy."""
    kind = type(value)
    return kind.__module__.startswith("numpy.polynomial.") or kind.__name__ == "poly1d"


def formula_text(value: object) -> str:
    """The text of a number or a formula. That of a date or a list would read as another number."""
    if isinstance(value, datetime.date | datetime.time):
        raise InputError(f"{value} is a date or a time: for a formula, put it in quotes")
    if is_series(value):
        from certify.core.formula.series import series_text

        return series_text(value, ANY_VARIABLE)
    if isinstance(value, bool | list | tuple | dict | set) or getattr(value, "ndim", 0) > 0:
        raise InputError("expected a number or a formula")
    return str(value).replace("j", "i") if isinstance(value, complex) else str(value)  # j may be a parameter


def as_spelled(name: str, names: Collection[str]) -> str:
    """`delta` also names Δ, for an operator that has no δ."""
    plain = plain_name(name.strip())
    twin = plain[:1].swapcase() + plain[1:]
    return twin if plain.lower() in GREEK and plain not in names and twin in names else plain


def refuse_unknown(given: Collection[str], known: Collection[str]) -> None:
    """A misspelt parameter would otherwise certify the default operator."""
    for name in given:
        if plain_name(name.strip()) not in known:
            choices = f"its parameters are {', '.join(sorted(known))}" if known else "it has none"
            raise InputError(f"the operator has no parameter {name[:40]!r}: {choices}")
