"""A polynomial potential as a boundary-value problem on two rays (SPEC 8.6)."""

import cmath

from certify.core.formula.calculus import total
from certify.core.formula.tree import MINUS_ONE, power, times
from certify.core.numbers import Gaussian, dyadic
from certify.core.polynomial import PolynomialPotential
from certify.determinant.ability import Determinant
from certify.determinant.boundary import BoundaryProblem, End, Term
from certify.determinant.centres import mean_turning_point
from certify.determinant.path import Path

DIRECTION_UNIT = 2**-9  # a sector of degree 32 is 0.18 wide


def on_rays(potential: PolynomialPotential) -> Determinant:
    """Each ray runs down the middle of the Stokes sector that holds its half-axis."""
    leading, degree = complex(potential.coefficients[-1]), len(potential.coefficients) - 1
    left, right = (
        dyadic(
            side * cmath.exp(-1j * cmath.phase(leading * side**degree + 0j) / (degree + 2)), DIRECTION_UNIT
        )
        for side in (-1, 1)
    )
    base = mean_turning_point(potential)
    values = total(times(v, power("x", j)) for j, v in enumerate(potential.coefficients))
    equation = (Term(0, 2, 0, Gaussian(-potential.kinetic)), Term(0, 0, 0, values), Term(0, 0, 1, MINUS_ONE))
    problem = BoundaryProblem((base,), End(left), End(right), ((equation,),), ())
    return Determinant(
        Path(problem), {"base": base.to_json(), "left": left.to_json(), "right": right.to_json()}
    )
