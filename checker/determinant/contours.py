"""Which boundary-value problem stands for a family (SPEC 8.6)."""

from typing import Protocol, cast, runtime_checkable

import attrs

from checker.core.exact import Complex
from checker.core.expressions.formulas import IMAGINARY_UNIT, MINUS_ONE, X, number, power, times, total
from checker.core.expressions.functions import Coefficient, Constant
from checker.core.expressions.tree import Expression
from checker.core.polynomials import PolynomialPotential
from checker.core.problem import Problem, ability
from checker.core.schema import Node
from checker.determinant.boundary import BoundaryProblem, End
from checker.determinant.rays import HasIsospectralPotential, prove_direction
from checker.determinant.system import Term


@runtime_checkable
class HasBoundaryProblem(Protocol):
    def boundary_problem(self) -> BoundaryProblem:
        """A problem whose determinant has the family's eigenvalues as its zeros, with their multiplicities."""


@attrs.frozen
class Contour:
    """Two rays from one point, for a polynomial potential."""

    base: Complex
    left: Complex
    right: Complex


def boundary_problem(problem: Problem, contour: Node) -> BoundaryProblem:
    if contour.value is None:
        return ability(
            problem, HasBoundaryProblem, "this family of operators has no determinant"
        ).boundary_problem()
    lacking = "only a polynomial potential has a contour to choose"
    return _on_rays(
        ability(problem, HasIsospectralPotential, lacking).isospectral_potential(), contour.read(Contour)
    )


def _on_rays(potential: PolynomialPotential, contour: Contour) -> BoundaryProblem:
    prove_direction(potential, contour.left, -1)
    prove_direction(potential, contour.right, 1)
    values = total(*(times(_constant(v), power(X, j)) for j, v in enumerate(potential.coefficients)))
    equation = terms_of((2, 0, number(-potential.kinetic)), (0, 0, values), (0, 1, MINUS_ONE))
    left, right = End(_constant(contour.left)), End(_constant(contour.right))
    return BoundaryProblem((_constant(contour.base),), left, right, ((equation,),), (), None)


def terms_of(*terms: tuple[int, int, Expression]) -> tuple[Term, ...]:
    """One equation for one unknown, from the derivative, the power of λ and the coefficient of each term."""
    return tuple(Term(0, derivative, exponent, cast(Coefficient, c)) for derivative, exponent, c in terms)


def _constant(z: Complex) -> Constant:
    return cast(Constant, total(number(z.re), times(number(z.im), IMAGINARY_UNIT)))
