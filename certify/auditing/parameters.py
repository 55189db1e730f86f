"""Sort a table's entries by the values of the parameters that they carry."""

from collections.abc import Mapping, Sequence

import attrs

from certify.core.errors import InputError
from certify.core.formula.names import plain_name
from certify.core.formula.reading import parse
from certify.core.options import option
from certify.readers.tables.entries import Entry

Assignments = tuple[tuple[str, str], ...]

# A certificate names no parameters, so a table is searched for these. None commonly heads eigenvalues or errors.
USUAL_PARAMETERS = ("g", "q", "alpha", "beta", "gamma", "theta", "hbar")


@attrs.frozen
class ParameterGroup:
    stated: Assignments  # as the table first writes them
    rows: list[int]  # positions among the table's entries


def group_by_parameters(entries: Sequence[Entry]) -> list[ParameterGroup]:
    """Values are compared as numbers, so `0.1` and `1/10` share a group."""
    keys = {
        stated: tuple(sorted((_name(name), _value(value)) for name, value in stated))
        for stated in {entry.parameters for entry in entries}
    }
    groups: dict[Assignments, ParameterGroup] = {}
    for row, entry in enumerate(entries):
        groups.setdefault(keys[entry.parameters], ParameterGroup(entry.parameters, [])).rows.append(row)
    return list(groups.values())


def all_parameters(stated: Assignments, given: Mapping[str, object]) -> dict[str, object]:
    """The table's values come first, so that a given one may be a formula in them."""
    in_table = {_name(name): value for name, value in stated}
    values: dict[str, object] = dict(in_table)
    for name, value in given.items():
        if _name(name) not in in_table:
            values[name] = value
        elif _value(in_table[_name(name)]) != _value(str(value)):
            clash = option("parameters", f"{name}={value}")
            raise InputError(f"{clash} clashes with the table, which has {name} = {in_table[_name(name)]}")
    return values


def describe(stated: Assignments) -> str:
    return ", ".join(f"{name} = {value}" for name, value in stated)


def _name(written: str) -> str:
    return plain_name(written.strip())


def _value(written: str) -> str:
    """One spelling for each value. A formula in other parameters keeps its own."""
    try:
        return repr(parse(written))
    except InputError:
        return "".join(written.split())
