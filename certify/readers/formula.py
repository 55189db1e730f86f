"""Formulas of the form μp² + V(x)."""

from collections.abc import Mapping

from certify.errors import InputError
from certify.formula.parameters import read_parameters, refuse_unknown
from certify.formula.parser import parse
from certify.formula.tree import ZERO, expand
from certify.operators.potential import Potential


def read_formula(source: str, given: Mapping[str, object]) -> Potential:
    used: set[str] = set()
    terms = expand(parse(source, ("x", "p"), read_parameters({}, given), polynomial=True, used=used)) or {}
    refuse_unknown(given, used)
    kinetic = terms.pop(("p", "p"), ZERO)
    if any("p" in monomial for monomial in terms):
        raise InputError("outside the theory: p may appear only as p^2, as in p^2 + V(x)")
    if kinetic.im or kinetic.re <= 0:
        raise InputError(
            "outside the theory: the formula needs p^2 with a positive coefficient, as in p^2 + V(x)"
        )
    degree = max(map(len, terms), default=0)
    return Potential(kinetic.re, tuple(terms.get(("x",) * power, ZERO) for power in range(degree + 1)))
