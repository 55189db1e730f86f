"""Decide which solutions each end allows, from the equation and from what is asked there."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import attrs

from certify.core.formula.meaning import SIDES
from certify.core.formula.place import Place
from certify.core.formula.scope import Role, Scope
from certify.core.formula.syntax import Syntax
from certify.determinant.boundary import LEFT, RIGHT, BoundaryProblem, EndTerm
from certify.families.equation.expansion import end_terms
from certify.families.equation.path import Path
from certify.families.equation.typed import Chain, TypedEnd, TypedEquation
from certify.readers.equation.checks import Checks
from certify.readers.equation.constrained import refuse_removed

NO_WEIGHT = Syntax("number", text="0")


class Asked(NamedTuple):
    """One equality of a chain of conditions."""

    terms: tuple[EndTerm, ...]
    place: Place

    @property
    def slot(self) -> tuple[int, int] | None:
        """The unknown and its derivative, if this only says that one of them is 0."""
        first, *others = self.terms
        return None if others or first.power else (first.unknown, first.derivative)


def settle_ends(typed: TypedEquation, checks: Checks) -> tuple[TypedEquation, tuple[str, ...]]:
    """What the conditions ask at a ray or a singular point becomes part of that end. Notes say how it was read."""
    path, scope = checks.path, checks.scope
    ends, notes = list(typed.ends), list[str]()
    for side in (LEFT, RIGHT):
        asked = [Asked(terms, place) for terms, place in checks.conditions if _touches(terms, {side})]
        if side not in path.finite_sides:
            ends[side] = _ray(ends[side], asked, checks.beside(side))
            notes += _notes_on_ray(ends[side], asked, scope, checks.names(-side))
        elif not ends[side].exponents and checks.is_singular(side):
            from certify.readers.equation.singular_conditions import SingularConditions  # it loads SciPy

            _refuse_coefficients(typed.conditions, side, scope)
            refuse_removed(checks.typed, side, path, scope)
            written = typed.corners[-side].place.source.strip()
            conditions = SingularConditions(checks.beside(side), side, scope, written, checks.names(-side))
            place = asked[0].place if asked else checks.leading_place
            powers, note = conditions.read([each.slot for each in asked], place)
            ends[side] = TypedEnd(powers=powers)
            notes.append(note)
    settled = {side for side, end in enumerate(ends) if end.direction or end.powers}
    others = tuple(_elsewhere(typed.conditions, settled, path, scope))
    return attrs.evolve(typed, ends=(ends[0], ends[1]), conditions=others), tuple(dict.fromkeys(notes))


def _touches(terms: Sequence[EndTerm], sides: set[int]) -> bool:
    return any(term.side in sides for term in terms)


def _elsewhere(conditions: Sequence[Chain], sides: set[int], path: Path, scope: Scope) -> Iterator[Chain]:
    for chain in conditions:
        members = zip(chain, end_terms(chain, path, scope), strict=False)
        if kept := [formula for formula, terms in members if not _touches(terms, sides)]:
            yield (*kept, chain[-1])


def _refuse_coefficients(conditions: Sequence[Chain], side: int, scope: Scope) -> None:
    """In (x·u′)(0), the factor 0 would remove a term whose limit need not be 0."""
    for part in (part for chain in conditions for formula in chain for part in formula.parts()):
        if part.head == SIDES[side] and scope.holds(part, Role.VARIABLE, Role.FUNCTION):
            part.place.fail(
                f"at a singular end a condition cannot hold a function of {scope.variable}: "
                "write a system, with this quantity as an unknown"
            )


def _ray(end: TypedEnd, asked: Sequence[Asked], problem: BoundaryProblem) -> TypedEnd:
    for each in asked:
        if each.slot is None or (each.slot[0], 0) not in (other.slot for other in asked):
            each.place.fail("along a ray the solution decays, and nothing else can be asked there")
    if end.weight is not None:
        return end
    if problem.orders == (2,) and all(each.slot == (0, 0) for each in asked):
        return end._replace(decays=bool(asked))
    return end._replace(weight=NO_WEIGHT)


def _notes_on_ray(end: TypedEnd, asked: Sequence[Asked], scope: Scope, names: Sequence[str]) -> Iterator[str]:
    named = {each.terms[0].unknown for each in asked}
    if others := [name for number, name in enumerate(names) if named and number not in named]:
        yield f"Note: along a ray every unknown must decay, so that is asked of {' and '.join(others)} too."
    if asked and end.weight not in (None, NO_WEIGHT):
        yield (
            f"Note: with a weight, the condition at infinity is asked of exp(weight*{scope.variable}) times "
            "the solution, and not of the solution itself."
        )
