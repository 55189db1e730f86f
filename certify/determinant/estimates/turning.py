"""Turn a ray along which the real part of a polynomial potential falls, for the sake of the estimates."""

import cmath

import attrs
from flint import acb

from certify.core.formula.tree import is_polynomial, symbols, times, total
from certify.core.numbers import dyadic
from certify.determinant.balls import ball_value, taylor
from certify.determinant.boundary import BoundaryProblem, End, Equations

FALLING = 1.6  # an argument of the potential past π/2: the modes that a cut makes would then come first
OSCILLATING = 3.1  # near π no solution decays, and the search says so


def with_steep_rays(problem: BoundaryProblem) -> BoundaryProblem:
    """Each ray stays in its Stokes sector and passes no singular point, so the eigenvalues are the same."""
    if problem.is_rewritten:
        return problem
    left = _steepest(problem.left, problem.equations(0))
    return attrs.evolve(problem, left=left, right=_steepest(problem.right, problem.pieces[-1]))


def _steepest(end: End, equations: Equations) -> End:
    terms = equations[0]
    if end.direction is None or end.is_weighted or len(equations) > 1:
        return end
    if {term[1:3] for term in terms} != {(2, 0), (0, 0), (0, 1)}:
        return end
    leading, potential, weight = (
        total(term.coefficient for term in terms if term[1:3] == kind) for kind in ((2, 0), (0, 0), (0, 1))
    )
    if "x" in symbols(leading) | symbols(weight) or not is_polynomial(potential, "x"):
        return end
    direction = ball_value(end.direction, {})
    powers = taylor(potential, "x", acb(0), direction, 1, {}).coeffs()
    if len(powers) < 2:
        return end
    angle = cmath.phase(complex(-powers[-1] * direction**2 / ball_value(leading, {})))
    if not FALLING < abs(angle) < OSCILLATING:
        return end
    turn = dyadic(cmath.exp(-1j * angle / (len(powers) + 1)), 2**-10)
    return end._replace(direction=times(turn, end.direction))
