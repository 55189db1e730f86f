"""Formulas: ladder operators, a polynomial potential μp² + V(x), or else a differential equation."""

from collections.abc import Mapping, Sequence

from certify.core.errors import InputError
from certify.core.formula.names import names_in
from certify.core.formula.ordering import POSITION_AND_MOMENTUM, normal_order
from certify.core.formula.parameters import (
    FreeParameter,
    read_parameters,
    refuse_unknown,
    respelled,
)
from certify.core.formula.parser import parse
from certify.core.formula.tree import ZERO, Tree
from certify.core.numbers import Gaussian
from certify.core.options import option
from certify.core.problem import Problem
from certify.families.potential.problem import Potential
from certify.readers.ladder_symbols import is_ladder_formula


def read_formula(
    source: str, given: Mapping[str, object], free: FreeParameter | None, on: Sequence[object] | None
) -> Problem:
    if is_ladder_formula(source, [*respelled(given, names_in(source)), *([free.name] if free else [])]):
        from certify.readers.ladder import read_ladder

        if on is not None:
            raise InputError(f"{option('on')} needs a formula in x and p alone")
        return read_ladder(source, given, free)
    if on is None:
        # A potential has no free parameter, but the equation on the real line has the same eigenvalues.
        stand_in = {} if free is None else {free.name: "1"}
        if (potential := _read_potential(source, {**given, **stand_in})) and free is None:
            return potential
    from certify.readers.equation.operator_formula import read_operator_formula

    return read_operator_formula(source, given, free, on)


def _read_potential(source: str, given: Mapping[str, object]) -> Potential | None:
    """None if the formula is no polynomial potential with rational coefficients."""
    used: dict[str, str] = {}
    given = respelled(given, names_in(source))
    try:
        parameters = read_parameters({}, given, used=used)
        formula = parse(source, ("x", "p"), parameters, polynomial=True, used=used)
    except InputError:
        return None  # the reader of equations takes more, and names what is wrong with the rest
    refuse_unknown(given, used.keys() & parameters)
    terms = {powers: amount for (powers,), amount in normal_order(formula, [POSITION_AND_MOMENTUM]).items()}
    kinetic = terms.pop((0, 2), ZERO)
    if kinetic.im or any(of_p for _, of_p in terms):
        return None
    if kinetic.re <= 0:
        raise InputError(
            "outside the theory: the formula needs p^2 with a positive coefficient, as in p^2 + V(x)"
        )
    degree = max((of_x for of_x, _ in terms), default=0)
    coefficients = tuple(terms.get((power, 0), ZERO) for power in range(degree + 1))
    return Potential(kinetic.re, coefficients, _has_power_of_ix(formula))


def _has_power_of_ix(formula: Tree) -> bool:
    match formula:
        case ("^", ("*", Gaussian(re=0), "x"), _):
            return True
        case (_, *arguments):
            return any(map(_has_power_of_ix, arguments))
    return False
