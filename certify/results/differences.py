"""How the operator of a certificate differs from one that a user gives."""

from collections.abc import Iterator, Mapping
from typing import Any

from certify.core.formula import tree
from certify.core.formula.algebra import are_equal
from certify.core.formula.functions import PRIMITIVES
from certify.core.formula.tree import Tree
from certify.core.formula.values import evaluate
from certify.core.numbers import Gaussian, Json, precision, text
from certify.core.problem import Problem

UNCOMPARED = ("order", "scale", "centre", "spins")  # they do not change the eigenvalues
OPERATIONS = ("+", "*", "/", "^", "pow", "step", *PRIMITIVES)
CLOSE_BITS = 256
DOUBLE_ROUNDING = 2.0**-52


def differences(proved: Problem, given: Problem) -> list[str]:
    own, other = (
        {k: v for k, v in p.canonical_statement().items() if k not in UNCOMPARED} for p in (proved, given)
    )
    if own["family"] != other["family"]:
        return [f"the certificate is about the family {own['family']}, and not {other['family']}"]
    tables, others = _matrices(own), _matrices(other)
    if keys := [key for key in own | other if not _agree(own.get(key), other.get(key))]:
        return [f"the key {key} of the statement differs" for key in keys]
    if tables.keys() != others.keys():
        return ["the polynomials differ in degree"]
    return [line for name in tables for line in _entries(name, tables[name], others[name])]


def _agree(a: Any, b: Any) -> bool:
    """Two parts of statements, in which one formula may be written in two ways."""
    if a == b:
        return True
    if isinstance(a, dict) and isinstance(b, dict):
        return all(_agree(a.get(key), b.get(key)) for key in a | b if key != "decays")
    if any(isinstance(part, list) and part[:1] and part[0] in OPERATIONS for part in (a, b)):
        return None not in (a, b) and are_equal(tree.from_json(a), tree.from_json(b))
    return isinstance(a, list) and isinstance(b, list) and len(a) == len(b) and all(map(_agree, a, b))


def _matrices(statement: Json) -> dict[str, Any]:
    """Take them out of the statement, by the names that the checker prints."""
    from certify.families.matrix.problem import entries_from_json  # it loads the whole band engine

    if statement["family"] == "matrix":
        return {"H": entries_from_json(statement.pop("entries"))}
    listed = statement.pop("matrices") if statement["family"] == "pencil" else []
    names = ["A", "B"] if statement.get("form") == "mass" else [f"A{k}" for k in range(len(listed))]
    return dict(zip(names, map(entries_from_json, listed), strict=True))


def _entries(name: str, own: Mapping[Any, Tree], other: Mapping[Any, Tree]) -> Iterator[str]:
    for j, k in sorted(own.keys() | other.keys()):
        a, b = own.get((j, k), tree.ZERO), other.get((j, k), tree.ZERO)
        if a == b or are_equal(a, b):
            continue
        with precision(2 * CLOSE_BITS):
            x, y = evaluate(a), evaluate(b)
            distance, size = abs(x - y), max(abs(x), abs(y))
        if distance <= size * 2.0**-CLOSE_BITS and not (isinstance(a, Gaussian) and isinstance(b, Gaussian)):
            yield f"{name}[{j},{k}] has two formulas that agree numerically, and are not proved equal"
        else:
            cause = ", as a decimal differs from its double" if distance <= size * DOUBLE_ROUNDING else ""
            yield f"{name}[{j},{k}] is {_shown(a, x)} in the certificate, and {_shown(b, y)} here{cause}"


def _shown(entry: Tree, value: complex) -> str:
    if not isinstance(entry, Gaussian):
        return f"about {complex(value):.17g}"
    return text(entry.re) + (f" + ({text(entry.im)})*i" if entry.im else "")
