"""The solutions that given exponents pick at a regular singular end (SPEC 8.4)."""

from collections.abc import Sequence
from itertools import combinations
from math import factorial

from flint import acb_poly, fmpq

from checker.core import limits
from checker.core.compare import require, require_less
from checker.core.expressions.algebra import Identities
from checker.core.expressions.formulas import in_lambda, minus, number, substitute, times, total
from checker.core.expressions.functions import derivative
from checker.core.expressions.tree import Expression
from checker.determinant.expansions import Line
from checker.determinant.models import folded, least, widened
from checker.determinant.steps import Carrier, Leg, Vector, in_x
from checker.determinant.system import System


def frobenius_vectors(
    carrier: Carrier, leg: Leg, corner: Expression, exponents: Sequence[Expression], reach: fmpq
) -> list[Vector]:
    """Y at the end of the first step, for each exponent."""
    system, centre, radius = carrier.problem.system(leg.span), carrier.eigenvalue[0], carrier.eigenvalue[1]
    recurrence = carrier.recurrence(system, leg, _prove_exponents(system, corner, exponents))
    line = Line("lambda", centre, radius, carrier.degree + 1, reach, carrier.problem.constants())
    models = [folded(widened(*line.expand(exponent)), carrier.degree) for exponent in exponents]
    for first, second in combinations(models, 2):
        require_less(0, least(first - second), "frobenius.distinct")
    return [in_x(recurrence.solve([[acb_poly([1])]], leg.terms, rho), system.orders, leg) for rho in models]


def _prove_exponents(system: System, corner: Expression, exponents: Sequence[Expression]) -> int:
    """Return the order to which the leading coefficient vanishes at the corner."""
    (n,), (row,), algebra = system.orders, system.rows, Identities()
    coefficients = {k: in_lambda(by_power) for (_, k), by_power in row.items()}

    def taylor(k: int, order: int) -> Expression:
        formula = coefficients[k]
        for _ in range(order):
            formula = derivative(formula)
        return times(number(fmpq(1, factorial(order))), substitute(formula, {"x": corner}))

    vanishing = next((v for v in range(limits.DEGREE) if not algebra.is_zero(taylor(n, v))), limits.DEGREE)
    orders = {k: vanishing - n + k for k in coefficients if vanishing - n + k >= 0}
    is_regular = all(
        algebra.is_zero(taylor(k, lower)) for k, order in orders.items() for lower in range(order)
    )
    require(is_regular, "frobenius.regular", "the singular point is regular")
    for rho in exponents:
        terms = (times(taylor(k, v), *(minus(rho, number(j)) for j in range(k))) for k, v in orders.items())
        require(
            algebra.is_zero(total(*terms)), "frobenius.indicial", "each exponent solves the indicial equation"
        )
    return vanishing
