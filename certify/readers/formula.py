"""Formulas: ladder operators or spins, a polynomial potential μp² + V(x), or else a differential equation."""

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
from certify.readers.ladder_symbols import ADJOINTS, SPINS, Kind, declare_unless_valued, kind_of

MOMENTUM = joined("*", joined("-", name("i")), name(DERIVATIVE))


def read_formula(
    source: str, given: Mapping[str, object], free: FreeParameter | None, on: Sequence[object] | None
) -> Problem:
    valued = [as_spelled(plain_name(each.strip()), names_in(source)) for each in given]
    kind = kind_of(source, [*valued, *([free.name] if free else [])])
    if kind is Kind.MODES:
        from certify.readers.ladder import read_ladder

        if on is not None:
            raise InputError(f"{option('on')} needs a formula in x and p alone")
        return read_ladder(source, given, free)
    reader, formula = in_x_and_p(source, given, free, kind is Kind.SPINS, has_path=on is not None)
    if on is None and (banded := _for_band_engine(formula, reader, kind)):
        return banded
    from certify.readers.equation.operator_formula import as_equation

    return as_equation(formula, reader, on)


def _for_band_engine(formula: Syntax, reader: Reader, kind: Kind) -> Problem | None:
    """None if the formula needs the determinant engine, as a differential equation."""
    scope = reader.scope
    if scope.named(Role.FUNCTION):
        return None
    if kind is Kind.SPINS:
        from certify.readers.ladder import matrix_potential

        return matrix_potential(formula, reader)
    # A potential has no free parameter, but the equation on the real line has the same eigenvalues.
    potential = _potential(substitute(meaning(formula, scope), {"parameter": ONE}))
    return potential.with_notes(reader.notes()) if potential and scope.free is None else None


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
        declare_unless_valued(SPINS, given, reader)
        reader.scope.adjoints |= {spin: ADJOINTS[spin] for spin in ADJOINTS.keys() & SPINS.keys()}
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
