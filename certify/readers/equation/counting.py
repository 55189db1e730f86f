"""Refuse a wrong number of conditions, and say where they are too many or too few."""

import math
from collections.abc import Sequence
from fractions import Fraction

from certify.core.errors import InputError
from certify.core.formula.balls import enclose
from certify.core.formula.place import Place
from certify.core.formula.scope import Scope
from certify.determinant.boundary import LEFT, RIGHT, BoundaryProblem
from certify.families.equation.path import Path, show, surroundings
from certify.families.equation.typed import TypedEquation
from certify.readers.equation.constrained import refuse_number


def require_number(
    problem: BoundaryProblem, path: Path, typed: TypedEquation, places: Sequence[Place], scope: Scope
) -> None:
    """An interface usually has half the orders of its two sides. Another number will do if the total is right."""
    ends, given = (problem.left, problem.right), len(problem.conditions)
    is_known = not problem.has_weighted_end  # what such an end allows depends on the eigenvalue
    excesses = {
        corner: len(conditions) - _usual(problem, path.joints.index(corner))
        for corner, conditions in problem.interfaces
    }
    needed = int(_share(problem, LEFT) + _share(problem, RIGHT) - sum(excesses.values()))
    for corner, conditions in problem.interfaces:
        if abs(excesses[corner]) >= 1 and not (is_known and given == needed):
            usual = len(conditions) - excesses[corner]
            choices = " or ".join(map(str, sorted({math.floor(usual), math.ceil(usual)})))
            point = show(enclose(path.corners[corner], surroundings(scope.free)))
            raise InputError(
                f"conditions: the interface at {scope.variable} = {point} needs {choices} conditions, and it has "
                f"{len(conditions)}. For each unknown that they name, they take the place of all continuity there"
            )
    if not is_known:
        return
    if problem.interfaces and given != needed:
        raise InputError(
            f"conditions: besides the interfaces, exponents and rays, the ends need {needed} here, "
            f"and they have {given}"
        )
    order = sum(problem.orders)
    if needed < 0 or (needed > 0 and not any(end.is_regular for end in ends)):
        raise InputError(f"conditions: the two ends together need {order} exponents, for the order {order}")
    if given != needed and typed.reductions:
        refuse_number(problem, typed, places, needed)
    if given != needed:
        besides = "" if all(end.is_regular for end in ends) else ", besides its exponents and rays"
        raise InputError(
            f"conditions: a problem of order {order} needs {needed} here{besides}, and this one has {given}"
        )


def _usual(problem: BoundaryProblem, joint: int) -> Fraction:
    return Fraction(sum(problem.orders_on(joint)) + sum(problem.orders_on(joint + 1)), 2)


def _share(problem: BoundaryProblem, side: int) -> Fraction:
    """The conditions that an end calls for: the solutions that it allows, less half of all."""
    end, order = (problem.left, problem.right)[side], sum(problem.orders_on(-side))
    return (order if end.is_regular else len(end.exponents) or 1) - Fraction(order, 2)
