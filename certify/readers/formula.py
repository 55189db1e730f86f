"""Formulas of the form μp² + V(x)."""

from collections.abc import Mapping

from certify.core.errors import InputError
from certify.core.formula.names import names_in
from certify.core.formula.ordering import POSITION_AND_MOMENTUM, normal_order
from certify.core.formula.parameters import read_parameters, refuse_unknown, respelled
from certify.core.formula.parser import parse
from certify.core.formula.tree import ZERO, Tree
from certify.core.numbers import Gaussian
from certify.families.potential.problem import Potential


def read_formula(source: str, given: Mapping[str, object]) -> Potential:
    used: dict[str, str] = {}
    given = respelled(given, names_in(source))
    parameters = read_parameters({}, given, used=used)
    formula = parse(source, ("x", "p"), parameters, polynomial=True, used=used)
    refuse_unknown(given, used.keys() & parameters)
    terms = {powers: amount for (powers,), amount in normal_order(formula, [POSITION_AND_MOMENTUM]).items()}
    kinetic = terms.pop((0, 2), ZERO)
    for of_x, of_p in terms:
        if of_p:
            term = f"x^{of_x}*p^{of_p}".removeprefix("x^0*").replace("^1*", "*").removesuffix("^1")
            raise InputError(
                "outside the theory: p may appear only as p^2, as in p^2 + V(x). "
                f"With each x moved before p, this formula has a term in {term}"
            )
    if kinetic.im or kinetic.re <= 0:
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
