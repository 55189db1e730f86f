"""Refuse conditions that do not fit a system once its constraints are used."""

from collections.abc import Sequence
from itertools import product
from typing import NoReturn

from certify.core.errors import InputError
from certify.core.formula.place import Place
from certify.core.formula.scope import Scope
from certify.core.typeset import listed
from certify.determinant.boundary import BoundaryProblem
from certify.families.equation.constraints import removed_entry
from certify.families.equation.expansion import end_terms, place_of
from certify.families.equation.path import Path
from certify.families.equation.typed import TypedEquation
from certify.readers.equation.degenerate import are_dependent


def refuse_number(
    problem: BoundaryProblem, typed: TypedEquation, places: Sequence[Place], needed: int
) -> NoReturn:
    numbers = sorted({reduction.equation + 1 for reduction in typed.reductions})
    subject = (
        f"equation {numbers[0]} is"
        if len(numbers) == 1
        else f"equations {listed(list(map(str, numbers)))} are"
    )
    given = len(problem.conditions)
    cause = (
        f"once {subject} used to eliminate, the system has the order {sum(problem.orders)}, "
        f"so it needs {needed} condition{'s' * (needed != 1)}, and it has too {'many' if given > needed else 'few'}"
    )
    for count, place in enumerate(places, 1):
        if are_dependent(problem.conditions[:count], problem.parameter):
            place.fail(f"{cause}: this one then follows from those before it")
    raise InputError(f"conditions: {cause}")


def refuse_removed(typed: TypedEquation, side: int, path: Path, scope: Scope) -> None:
    """At a singular end a constraint need not hold between the limits of its terms."""
    for chain, reduction in product(typed.conditions, typed.reductions):
        for term in (term for terms in end_terms(chain, path, scope) for term in terms):
            if (term.side, term.unknown) == (
                side,
                reduction.unknown,
            ) and term.derivative >= reduction.derivative:
                place_of(chain).fail(removed_entry(reduction, scope.unknowns))
