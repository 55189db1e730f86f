"""An equation from the keys of a TOML file, or from a mapping with the same keys."""

import re
from collections.abc import Mapping
from typing import Any

import attrs
from flint import ctx

from certify.core.errors import InputError
from certify.core.formula.names import names_in, plain_name
from certify.core.formula.parameters import FreeParameter, as_spelled, formula_text, respelled
from certify.core.formula.tree import Tree
from certify.families.equation.problem import Equation
from certify.readers.equation.assembly import assemble, refuse_unused
from certify.readers.equation.conditions import read_conditions
from certify.readers.equation.domain import INFINITIES, read_domain
from certify.readers.equation.parser import EquationParser, parameter_value
from certify.readers.equation.path import BITS
from certify.readers.equation.scope import RESERVED, Place, Scope, labelled
from certify.readers.orders import read_order

KEYS = ("equation", "unknowns", "variable", "eigenvalue", "domain", "conditions", "order", "parameters")
SYNONYMS = {"equations": "equation", "unknown": "unknowns", "condition": "conditions"}


def read_equation(
    source: Mapping[str, Any], given: Mapping[str, object], free: FreeParameter | None = None
) -> Equation:
    table = _with_plain_keys(source)
    variable, eigenvalue, unknowns = _own_names(table)
    defaults, names = _defaults(table, variable), equation_parameters(table)
    given = respelled(given, names)
    free = free and attrs.evolve(free, name=as_spelled(free.name, names))
    scope = Scope(variable, eigenvalue, unknowns, definitions({**defaults, **given}), free)
    with labelled("order"):
        order = read_order(table.get("order", "real"))
    with ctx.workprec(BITS):
        for name in scope.definitions:
            parameter_value(name, scope)
        equations = _equations(_texts(table, "equation"), scope)
        path = read_domain(_texts(table, "domain"), scope, "domain")
        ends = read_conditions(_texts(table, "conditions"), path, scope)
        refuse_unused(given, defaults, scope)
        return Equation(assemble(equations, path, ends, scope), order, variable, eigenvalue, unknowns)


def equation_parameters(source: Mapping[str, Any]) -> set[str]:
    """The names that may be parameters, with a default or without."""
    table = _with_plain_keys(source)
    variable, eigenvalue, unknowns = _own_names(table)
    defaults = _defaults(table, variable)
    texts = [text for key in ("equation", "domain", "conditions") for text in _texts(table, key)]
    names = set().union(*map(names_in, [*texts, *map(str, defaults.values())]))
    return names.difference([variable, eigenvalue, *unknowns, *RESERVED, *INFINITIES]) | set(defaults)


def definitions(values: Mapping[str, object]) -> dict[str, str]:
    texts = {}
    for name, value in values.items():
        with labelled(f"parameter {name[:40]}"):
            texts[name] = formula_text(value)
    return texts


def _with_plain_keys(source: Mapping[str, Any]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for written, value in source.items():
        key = str(written).strip().lower()
        key = SYNONYMS.get(key, key)
        if key not in KEYS:
            raise InputError(f"unknown key {key[:40]!r} in an equation file: expected {', '.join(KEYS)}")
        if key in table:
            raise InputError(f"the key {key} is given twice")
        table[key] = value
    for key in ("equation", "domain"):
        if key not in table:
            raise InputError(f"an equation file needs the key {key}, above its table [parameters]")
    return table


def _texts(table: Mapping[str, Any], key: str) -> list[str]:
    value = table.get(key, [])
    is_list = isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1
    with labelled(key):
        return [formula_text(entry) for entry in (value if is_list else [value])]


def _own_names(table: Mapping[str, Any]) -> tuple[str, str, tuple[str, ...]]:
    def names(key: str, default: str) -> tuple[str, ...]:
        found = tuple(plain_name(text.strip()) for text in _texts(table, key)) or (default,)
        if len(found) > 1 and key != "unknowns":
            raise InputError(f"{key}: expected one name")
        return found

    return names("variable", "x")[0], names("eigenvalue", "lambda")[0], names("unknowns", "u")


def _defaults(table: Mapping[str, Any], variable: str) -> dict[str, object]:
    written = table.get("parameters", {})
    if not isinstance(written, Mapping):
        raise InputError("[parameters]: expected a table")
    # In TOML, a key that is typed below [parameters] falls into that table.
    for key in written:
        if SYNONYMS.get(key, key) in KEYS:
            raise InputError(f"the key {key} stands in the table [parameters]: move it above that table")
    plain = {re.sub(rf"\({re.escape(variable)}\)\s*$", "", str(key)): value for key, value in written.items()}
    if len(plain) < len(written):
        raise InputError("[parameters]: a parameter is given twice")
    return respelled(plain, ())


def _equations(texts: list[str], scope: Scope) -> list[tuple[Tree, Place]]:
    equations = []
    for number, text in enumerate(texts, 1):
        place = Place("equation" if len(texts) == 1 else f"equation {number}", text)
        with labelled(place.label):
            equations += [(tree, place) for tree in EquationParser(text, scope, place.label).equalities()]
    if len(equations) != len(scope.unknowns):
        raise InputError(
            f"each unknown needs one equation, but the unknowns are {', '.join(scope.unknowns)} "
            f"and the equations number {len(equations)}"
        )
    return equations
