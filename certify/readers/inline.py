"""Write a mapping, or a matrix of formulas, as the TOML file that states the same operator.

One reader then serves files and calls alike, and a sweep can keep the text in its plan.
"""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from certify.core.errors import InputError
from certify.core.formula.names import plain_name
from certify.core.numbers import text
from certify.readers.arrays import exact_number
from certify.readers.source import TomlText
from certify.readers.values import as_text, is_qobj, is_symbolic

NAMING_KEYS = ("parameters", "variable", "eigenvalue", "unknowns")


def as_toml(source: Any) -> TomlText | None:
    """None for a matrix of plain numbers, and for whatever is no mapping or matrix."""
    if isinstance(source, Mapping):
        return TomlText("".join(f"{pair}\n" for pair in _pairs(_without_functions(source))))
    if any(isinstance(leaf, str) or is_symbolic(leaf) for leaf in _leaves(source)):
        return as_toml({"matrix": _exact(source)})
    return None


def unexplained_symbols(source: Any) -> set[str]:
    """The names of the SymPy symbols in it, apart from those that a mapping itself gives a meaning."""
    symbols = {leaf for leaf in _leaves(source) if is_symbolic(leaf)}
    names = {plain_name(symbol.name) for each in symbols for symbol in each.free_symbols}
    if isinstance(source, Mapping) and "domain" in source:
        source = {"eigenvalue": "lambda", **_without_functions(source)}
    for key in NAMING_KEYS if isinstance(source, Mapping) else ():
        named = source.get(key, ())
        names -= {plain_name(as_text(name)) for name in (named if _is_container(named) else [named])}
    return names


def _without_functions(table: Mapping[Any, Any]) -> Mapping[Any, Any]:
    """With text in place of the equations and the unknown functions that are given in SymPy."""
    if not any(map(is_symbolic, _leaves(table))):
        return table
    from certify.readers.symbolic_equations import equation_text, function_name

    writers = dict.fromkeys(("equation", "condition"), equation_text) | {"unknown": function_name}
    result = dict(table)
    for key, value in table.items():
        if write := writers.get(str(key).strip().lower().removesuffix("s")):
            result[key] = [write(leaf) if is_symbolic(leaf) else leaf for leaf in _leaves(value)]
    return result


def _is_container(value: Any) -> bool:
    return isinstance(value, Mapping | list | tuple) or _is_array(value)


def _is_array(value: Any) -> bool:
    return hasattr(value, "tolist") and not isinstance(value, np.generic)


def _leaves(value: Any) -> Iterator[Any]:
    if isinstance(value, np.ndarray) and value.dtype.kind in "biufc":
        return
    value = value.tolist() if _is_array(value) else value
    if isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _leaves(item)
    else:
        yield value


def _pairs(table: Mapping[Any, Any]) -> list[str]:
    return [f"{json.dumps(as_text(key))} = {_toml(value)}" for key, value in table.items()]


def _toml(value: Any) -> str:
    if is_qobj(value):
        value = value.full()
    if _is_array(value):
        value = _exact(value)
    if isinstance(value, Mapping):
        return f"{{{', '.join(_pairs(value))}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(value if isinstance(value, int) else as_text(value))


def _exact(value: Any) -> Any:
    """Nested lists of formulas, in which each float has its binary value."""
    value = value.tolist() if _is_array(value) else value
    if isinstance(value, list | tuple):
        return list(map(_exact, value))
    if isinstance(value, str):
        return value
    if is_symbolic(value):
        from certify.readers.symbolic import with_exact_floats

        return as_text(with_exact_floats(value))
    try:
        number = exact_number(value)
    except InputError as error:
        raise InputError(f"the entry {str(value)[:40]}: {error}") from None
    return text(number.re) + (f" + ({text(number.im)})*i" if number.im else "")
