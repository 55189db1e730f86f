"""Put the equations, the path and the ends together."""

import attrs
from gmpy2 import mpq

from certify.core.formula.reading import Reader
from certify.core.numbers import Gaussian
from certify.core.order import Order
from certify.determinant.estimates.beyond import far_well
from certify.families.equation.expansion import as_typed, expand
from certify.families.equation.problem import Equation
from certify.families.equation.typed import TypedEquation
from certify.readers.equation.checks import Checks
from certify.readers.equation.continuity import with_fluxes
from certify.readers.equation.ends import settle_ends

CORNER_STEPS = 4  # in a unit of length, so that a corner is a short number


def assemble(typed: TypedEquation, reader: Reader, order: Order, has_typed_corner: bool) -> Equation:
    scope = reader.scope
    expansion = expand(typed, scope)
    if (joined := with_fluxes(expansion, scope)) != expansion.typed:
        expansion = expand(joined, scope)
    first = Checks(*expansion, scope)
    first.of_equations()
    stated, readings = settle_ends(first.typed, first)
    notes = reader.notes() + readings
    problem, path, typed = expand(stated, scope)
    Checks(problem, path, typed, scope).of_conditions()
    well = far_well(problem)
    if well is not None and has_typed_corner:
        notes += (
            f"Note: the lowest well is near {scope.variable} = {well:.6g}, far from the corner of the domain. "
            "If no proof is found, leave that corner out.",
        )
    elif well is not None:
        # The line is the same wherever its two rays meet.
        corner = as_typed(Gaussian(mpq(round(well * CORNER_STEPS), CORNER_STEPS)), scope)
        problem, path, typed = expand(attrs.evolve(stated, corners=(corner,)), scope)
        Checks(problem, path, typed, scope).of_equations()
    return Equation(
        problem, order, scope.variable, scope.eigenvalue, tuple(scope.unknowns), typed, notes=notes
    )
