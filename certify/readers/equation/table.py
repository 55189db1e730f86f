"""An equation from the keys of a TOML file, or from a mapping with the same keys."""

from collections.abc import Iterable, Mapping
from typing import Any

import attrs
from flint import ctx

from certify.core.errors import InputError
from certify.core.formula.functions import FUNCTIONS
from certify.core.formula.names import names_in, plain_name
from certify.core.formula.parameters import FreeParameter, formula_text
from certify.core.formula.place import Place, labelled
from certify.core.formula.reading import Reader, parameter_name
from certify.core.formula.scope import Role
from certify.core.formula.syntax import Syntax
from certify.core.formula.tokens import INFINITIES
from certify.families.equation.expansion import own_names
from certify.families.equation.path import BITS
from certify.families.equation.problem import Equation
from certify.families.equation.typed import Chain, TypedEnd, TypedEquation
from certify.readers.equation.assembly import assemble
from certify.readers.equation.characteristic import CHARACTERISTIC, characteristic_of, read_matrix, rows_of
from certify.readers.equation.conditions import with_conditions
from certify.readers.equation.domain import read_domain
from certify.readers.equation.layers import read_layers
from certify.readers.equation.notation import derivative_letter
from certify.readers.equation.weights import with_weights
from certify.readers.orders import read_order

RESERVED = ("i", "pi", "inf", "parameter", *FUNCTIONS)
KEYS = (
    "equation",
    "unknowns",
    "variable",
    "eigenvalue",
    "domain",
    "conditions",
    "weight",
    CHARACTERISTIC,
    "order",
    "parameters",
)
SYNONYMS = {"equations": "equation", "unknown": "unknowns", "condition": "conditions"}


def read_equation(
    source: Mapping[str, Any], given: Mapping[str, object], free: FreeParameter | None = None
) -> Equation:
    table = _with_plain_keys(source)
    variable, eigenvalue, unknowns = _own_names(table)
    reader = Reader(equation_parameters(table), free)
    for name, role, symbol in own_names(variable, eigenvalue, unknowns):
        if name or role is Role.EIGENVALUE or CHARACTERISTIC not in table:
            reader.declare(name, role, symbol, RESERVED)
    with labelled("order"):
        order = read_order(table.get("order", "largest-real" if CHARACTERISTIC in table else "real"))
    defaults = _defaults(table)
    valued = [parameter_name(key, variable) for key in (*defaults, *given)]
    defaults |= derivative_letter(_texts(table, "equation"), valued, reader.scope)
    reader.set_parameters(defaults, given, RESERVED)
    with ctx.workprec(BITS):
        if CHARACTERISTIC in table:
            matrix = read_matrix(table[CHARACTERISTIC], reader)
            _refuse_matrices(
                [*(entry for row in matrix for entry in row), *reader.scope.definitions.values()]
            )
            return characteristic_of(matrix, order, reader)
        equations = _equations(_texts(table, "equation"), reader)
        typed = with_conditions(_on_domain(equations, table, reader), _texts(table, "conditions"), reader)
        if "weight" in table:
            typed = attrs.evolve(typed, ends=with_weights(typed.ends, _texts(table, "weight"), reader))
        _refuse_matrices([*typed.formulas(), *reader.scope.definitions.values()])
        return assemble(typed, reader, order, has_typed_corner=len(_texts(table, "domain")) > 2)


def _on_domain(equations: tuple[Chain, ...], table: Mapping[str, Any], reader: Reader) -> TypedEquation:
    if isinstance(table["domain"], Mapping):
        domain, layers = read_layers(_layers(table), reader)
    else:
        domain, layers = read_domain(_texts(table, "domain"), reader, "domain"), ()
    left, right = map(TypedEnd, domain.directions)
    return TypedEquation(equations, domain.corners, (left, right), layers=layers)


def _layers(table: Mapping[str, Any]) -> dict[str, list[str]]:
    """The points of each unknown, if the domain is a table."""
    domain = table["domain"] if isinstance(table.get("domain"), Mapping) else {}
    return {plain_name(str(name).strip()): _texts({"domain": domain[name]}, "domain") for name in domain}


def equation_parameters(source: Mapping[str, Any]) -> set[str]:
    """The names that may be parameters, with a default or without."""
    table = _with_plain_keys(source)
    variable, eigenvalue, unknowns = _own_names(table)
    defaults = _defaults(table)
    names = _names_in_formulas(table, defaults) - {variable, eigenvalue, *unknowns, *RESERVED, *INFINITIES}
    return names | {parameter_name(key, variable) for key in defaults}


def _names_in_formulas(table: Mapping[str, Any], defaults: Mapping[str, object]) -> set[str]:
    texts = [text for key in ("equation", "domain", "conditions", "weight") for text in _texts(table, key)]
    texts += [text for row in rows_of(table.get(CHARACTERISTIC, 0)) for text in row]
    return set().union(*map(names_in, [*texts, *map(str, defaults.values())]))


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
    if CHARACTERISTIC in table:
        if others := [
            key for key in table if key not in (CHARACTERISTIC, "eigenvalue", "order", "parameters")
        ]:
            raise InputError(
                f"a characteristic matrix is a problem of its own, so it takes no key {others[0]}"
            )
        return table
    for key in ("equation", "domain"):
        if key not in table:
            raise InputError(
                f"an equation file needs the key {key}, above its table [parameters]. "
                "An equation in the eigenvalue alone has the key characteristic instead"
            )
    return table


def _texts(table: Mapping[str, Any], key: str) -> list[str]:
    value = table.get(key, [])
    if key == "domain" and isinstance(value, Mapping):
        return [text for points in _layers(table).values() for text in points]
    is_list = isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1
    with labelled(key):
        return [formula_text(entry) for entry in (value if is_list else [value])]


def _own_names(table: Mapping[str, Any]) -> tuple[str, str, tuple[str, ...]]:
    def names(key: str, default: str) -> tuple[str, ...]:
        found = tuple(plain_name(text.strip()) for text in _texts(table, key)) or (default,)
        if len(found) > 1 and key != "unknowns":
            raise InputError(f"{key}: expected one name")
        return found

    eigenvalue = names("eigenvalue", "lambda")[0]
    if CHARACTERISTIC in table:
        return "", eigenvalue, ()
    layered = () if "unknowns" in table else tuple(_layers(table))
    return names("variable", "x")[0], eigenvalue, layered or names("unknowns", "u")


def _defaults(table: Mapping[str, Any]) -> dict[str, object]:
    written = table.get("parameters", {})
    if not isinstance(written, Mapping):
        raise InputError("[parameters]: expected a table")
    # In TOML, a key that is typed below [parameters] falls into that table.
    for key in written:
        is_parameter = key == "weight" and key in _names_in_formulas(table, written)
        if SYNONYMS.get(key, key) in KEYS and not is_parameter:
            raise InputError(f"the key {key} stands in the table [parameters]: move it above that table")
    return {str(key): value for key, value in written.items()}


def _refuse_matrices(formulas: Iterable[Syntax]) -> None:
    for part in (part for formula in formulas for part in formula.parts()):
        if part.head == "matrix":
            part.place.fail("an equation file takes no matrix: write one equation for each unknown")


def _equations(texts: list[str], reader: Reader) -> tuple[Chain, ...]:
    labels = ["equation"] if len(texts) == 1 else [f"equation {k}" for k in range(1, len(texts) + 1)]
    chains = tuple(reader.sides(Place(label, text)) for label, text in zip(labels, texts, strict=True))
    count, unknowns = sum(len(chain) - 1 for chain in chains), reader.scope.unknowns
    if count != len(unknowns):
        raise InputError(
            f"each unknown needs one equation, but the unknowns are {', '.join(unknowns)} "
            f"and the equations number {count}"
        )
    return chains
