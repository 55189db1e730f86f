"""All that a call says about its operator. Every function of the API states its operator through here."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any, TypedDict

from certify.core.errors import InputError
from certify.core.formula.names import plain_name
from certify.core.formula.parameters import FreeParameter, formula_text
from certify.core.notes import tell
from certify.core.options import option
from certify.core.problem import Problem
from certify.readers.source import parameter_names, read_operator
from certify.readers.values import as_list, as_text, is_symbolic

VARIABLES = ("x", "p", "n")
Parameters = Mapping[Any, object] | str | Iterable[str] | None


class OperatorOptions(TypedDict, total=False):
    """The keywords of `Description`, which every function that takes an operator passes on."""

    parameters: Parameters
    on: object
    order: str | None
    mass: object


class Description:
    """`source` is what `read_operator` takes, and `parameters` has names and values as text."""

    def __init__(
        self,
        source: object,
        parameters: Parameters = None,
        *,
        on: object = None,
        order: str | None = None,
        mass: object = None,
    ) -> None:
        given = parameters if isinstance(parameters, Mapping) else _assignments(as_list(parameters))
        self.source, self.parameters = _readable(source), _written(given)
        self.on, self.order = None if on is None else _corners(on), order
        self._symbols = _symbols_in(source, given)
        self.mass = None if mass is None else _readable(mass)
        self._symbols |= set() if mass is None else _symbols_in(mass, {})

    def problem(
        self, values: Mapping[str, object] | None = None, free: FreeParameter | None = None
    ) -> Problem:
        """`values` stand in place of the parameters, for a caller that has added to them."""
        values = self.parameters if values is None else values
        self.require_values([*values, *([free.name] if free else [])])
        problem = read_operator(self.source, values, free, on=self.on, order=self.order, mass=self.mass)
        with suppress(
            InputError
        ):  # a pencil with no eigenvalue may be stated, though nothing is proved of it
            tell(problem.remarks)
        return problem

    def require_values(self, names: Iterable[str]) -> None:
        """As text, a symbol j with no value would be read as √−1, and a symbol gx as g·x."""
        if missing := self._symbols.difference(VARIABLES, (plain_name(name.strip()) for name in names)):
            raise InputError(f"the symbol {min(missing)} has no value: give it one in {option('parameters')}")


def _readable(source: Any) -> object:
    if isinstance(source, str | os.PathLike | Problem):
        return source
    if is_symbolic(source) and not hasattr(source, "tolist"):
        return as_text(source)
    from certify.readers.inline import as_toml

    return source if (toml := as_toml(source)) is None else toml


def _corners(on: object) -> tuple[str, ...]:
    corners = on.split() if isinstance(on, str) else as_list(on)
    if len(corners) < 2:
        raise InputError(f"{option('on')} takes the two ends of a domain: A B")
    return tuple(as_text(corner).strip() for corner in corners)


def _symbols_in(source: object, parameters: Mapping[Any, object]) -> set[str]:
    is_written = isinstance(source, str | os.PathLike | Problem)
    if is_written and not any(map(is_symbolic, parameters.values())):
        return set()
    from certify.readers.inline import unexplained_symbols

    in_values = unexplained_symbols(list(parameters.values()))
    return in_values - parameter_names(source) if is_written else in_values | unexplained_symbols(source)


def _assignments(written: Iterable[object]) -> dict[str, str]:
    values: dict[str, str] = {}
    for assignment in map(str, written):
        name, sign, value = assignment.partition("=")
        if not sign:
            raise InputError(f"{option('parameters', assignment[:40])}: write it as NAME=VALUE")
        if name.strip() in values:
            raise InputError(f"{option('parameters', name[:40])} is given twice")
        values[name.strip()] = value
    return values


def _written(parameters: Mapping[Any, object]) -> dict[str, str]:
    values: dict[str, str] = {}
    for key, value in parameters.items():
        name = as_text(key)
        if name in values:
            raise InputError(f"the parameter {name[:40]} is given twice")
        try:
            values[name] = as_text(value) if is_symbolic(value) else formula_text(value)
        except InputError as error:
            raise InputError(f"parameter {name}: {error}") from None
    return values
