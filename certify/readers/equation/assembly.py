"""Put the equations, the path and the ends together."""

from certify.core.formula.reading import Reader
from certify.core.order import Order
from certify.families.equation.expansion import expand
from certify.families.equation.problem import Equation
from certify.families.equation.typed import TypedEquation
from certify.readers.equation.checks import Checks


def assemble(typed: TypedEquation, reader: Reader, order: Order) -> Equation:
    scope, notes = reader.scope, reader.notes()
    problem, path, typed = expand(typed, scope)
    Checks(problem, path, typed, scope).run()
    return Equation(
        problem, order, scope.variable, scope.eigenvalue, tuple(scope.unknowns), typed, notes=notes
    )
