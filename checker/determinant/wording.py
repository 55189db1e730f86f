"""The words for the ends of a path, which both families of equations print."""

from collections.abc import Sequence

from checker.core.errors import InvalidError
from checker.core.expressions.tree import Expression, Parameter
from checker.determinant.balls import in_balls
from checker.determinant.boundary import End, Equations
from checker.determinant.formulas import minus
from checker.determinant.models import is_nonzero

CLOSED_ENDS = ("the first point", "the last point")


def are_ends_apart(corners: Sequence[Expression], ends: Sequence[End], parameter: Parameter | None) -> bool:
    """On a closed path, its value does not tell which end is meant."""
    if any(end.direction is not None for end in ends):
        return True
    values = {"parameter": parameter.ball()} if parameter and parameter.is_real else {}
    try:
        return is_nonzero(in_balls(values)(minus(corners[0], corners[-1])))
    except InvalidError:  # an end depends on a parameter that has no values
        return False


def ray_demand(unknown: str, corner: str, direction: str, equations: Equations) -> str:
    ray = f"the ray from {corner} in the direction {direction}"
    if any(term.derivative == 1 for term in equations[0]):
        return f"{unknown} is the smallest solution along {ray} (SPEC 8.5)"
    return f"{unknown} decays along {ray}"


def series_demand(unknown: str, powers: Sequence[str], place: str) -> str:
    terms = " + ".join(f"{power}*(a power series)" for power in powers)
    return f"{unknown} = {terms} near {place}"
