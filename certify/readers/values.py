"""The text of a value from Python, as a user would have typed it."""

import inspect
import sys
from collections.abc import Iterable
from typing import Any

from certify.core.errors import InputError
from certify.core.formula.parameters import formula_text, is_series
from certify.core.options import option


def is_symbolic(value: object) -> bool:
    """SymPy is optional. Nobody can hold one of its objects before it is imported."""
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic | sympy.MatrixBase)


def is_qobj(value: object) -> bool:
    """QuTiP is optional in the same way."""
    qutip = sys.modules.get("qutip")
    return qutip is not None and isinstance(value, qutip.Qobj)


def as_text(value: object) -> str:
    """A float is the decimal that Python prints for it, so 1.1 is 11/10."""
    if is_symbolic(value):
        from certify.readers.symbolic import formula_of

        return formula_of(value)
    if inspect.isroutine(value):
        raise InputError("a Python function has no exact values: give a formula as text")
    return formula_text(value) if is_series(value) or isinstance(value, complex) else str(value)


def as_list(given: object) -> list[Any]:
    """One value, or each of several. None gives none."""
    if isinstance(given, Iterable) and not isinstance(given, str) and getattr(given, "ndim", 1) > 0:
        return list(given)
    return [] if given is None else [given]


def as_tuple(given: object, name: str, parts: str) -> list[Any]:
    """The values of an option that takes a fixed number of them, such as the `parts` "A B"."""
    values = given.split() if isinstance(given, str) else as_list(given)
    if len(values) != len(parts.split()):
        raise InputError(f"{option(name)} takes {len(parts.split())} values: {parts}")
    return values
