"""Formulas: ladder operators, a polynomial potential μp² + V(x), or else a differential equation."""

from collections.abc import Mapping, Sequence

from certify.core.errors import InputError
from certify.core.formula.calculus import substitute
from certify.core.formula.meaning import define, meaning
from certify.core.formula.names import names_in, plain_name
from certify.core.formula.ordering import Pair, normal_order
from certify.core.formula.parameters import RESERVED, FreeParameter, as_spelled
from certify.core.formula.reading import Reader
from certify.core.formula.scope import Role
from certify.core.formula.syntax import DERIVATIVE, Syntax, joined, name
from certify.core.formula.tree import (
    ONE,
    ZERO,
    Call,
    Power,
    Product,
    Quotient,
    Tree,
    negative,
    parts,
    symbols,
)
from certify.core.numbers import Gaussian
from certify.core.options import option
from certify.core.problem import Problem
from certify.families.potential.problem import Potential
from certify.readers.ladder_symbols import SPINS, is_ladder_formula

MOMENTUM = joined("*", joined("-", name("i")), name(DERIVATIVE))


def read_formula(
    source: str, given: Mapping[str, object], free: FreeParameter | None, on: Sequence[object] | None
) -> Problem:
    valued = [as_spelled(plain_name(each.strip()), names_in(source)) for each in given]
    if is_ladder_formula(source, [*valued, *([free.name] if free else [])]):
        return _with_levels_or_modes(source, given, free, on)
    reader, formula = in_x_and_p(source, given, free, has_path=on is not None)
    if on is None and not reader.scope.named(Role.FUNCTION):
        # A potential has no free parameter, but the equation on the real line has the same eigenvalues.
        potential = _potential(substitute(meaning(formula, reader.scope), {"parameter": ONE}))
        if potential and free is None:
            return potential.with_notes(reader.notes())
    from certify.readers.equation.operator_formula import as_equation

    return as_equation(formula, reader, on)


def _with_levels_or_modes(
    source: str, given: Mapping[str, object], free: FreeParameter | None, on: Sequence[object] | None
) -> Problem:
    """A matrix potential that the band engine cannot take is a system of differential equations."""
    from certify.readers.ladder import read_ladder

    try:
        if on is not None:
            raise InputError(f"{option('on')} needs a formula in x and p alone")
        return read_ladder(source, given, free)
    except InputError as refusal:
        try:
            reader, formula = in_x_and_p(source, given, free, has_spins=True)
        except InputError:
            raise refusal from None
        if DERIVATIVE not in symbols(meaning(formula, reader.scope)):
            raise
    from certify.readers.equation.operator_formula import as_equation

    return as_equation(formula, reader, on)


def in_x_and_p(
    source: str,
    given: Mapping[str, object],
    free: FreeParameter | None = None,
    has_spins: bool = False,
    has_path: bool = False,
) -> tuple[Reader, Syntax]:
    reader = Reader(names_in(source), free)
    reader.scope.has_path = has_path
    reader.declare("x", Role.VARIABLE, "x")
    define("p", MOMENTUM, reader.scope)
    if has_spins:
        define("px", MOMENTUM, reader.scope)
        valued = {*reader.scope.parameters, *(as_spelled(each, reader.written) for each in given)}
        for spin in (spin for spin in SPINS if spin not in valued):
            reader.declare(spin, Role.SPIN, spin)
    reader.scope.adjoints[DERIVATIVE] = negative(DERIVATIVE)
    reader.set_parameters({}, given, {"inf", *RESERVED} - {"n"})
    return reader, reader.operator(source)


def _potential(formula: Tree) -> Potential | None:
    """None if the formula is no polynomial potential with rational coefficients."""
    if not symbols(formula) <= {"x", DERIVATIVE} or any(
        isinstance(p, Quotient | Call) for p in parts(formula)
    ):
        return None
    terms = {
        powers: amount for (powers,), amount in normal_order(formula, [Pair("x", DERIVATIVE, ONE)]).items()
    }
    kinetic = -terms.pop((0, 2), ZERO)
    if kinetic.im or any(order for _, order in terms):
        return None
    if kinetic.re <= 0:
        raise InputError(
            "outside the theory: the formula needs p^2 with a positive coefficient, as in p^2 + V(x)"
        )
    degree = max((of_x for of_x, _ in terms), default=0)
    coefficients = tuple(terms.get((power, 0), ZERO) for power in range(degree + 1))
    return Potential(kinetic.re, coefficients, any(map(_is_power_of_ix, parts(formula))))


def _is_power_of_ix(tree: Tree) -> bool:
    match tree:
        case Power(Product((Gaussian(re=0), "x"))):
            return True
    return False
