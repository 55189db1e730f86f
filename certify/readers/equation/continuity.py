"""Add the conditions of continuity that an equation or a condition implies, so that the theorem states them."""

from collections.abc import Iterator, Sequence
from functools import partial

import attrs

from certify.core.formula.algebra import is_zero
from certify.core.formula.meaning import meaning
from certify.core.formula.scope import Role, Scope
from certify.core.formula.syntax import DERIVATIVE, Syntax
from certify.core.formula.tokens import PRIME
from certify.core.formula.tree import Tree
from certify.families.equation.expansion import Expansion, end_terms, limits_on, typed_path
from certify.families.equation.jumps import differentiates_jump
from certify.families.equation.path import Piece
from certify.families.equation.typed import Chain, TypedEquation, corners_in, limit
from certify.readers.equation.degenerate import are_dependent

BY_HAND = "give the conditions at that point, as in u(a+) = u(a-) and (f*u')(a+) = (f*u')(a-)"


def with_continuous(
    typed: TypedEquation, formulas: Sequence[Syntax], corner: int, scope: Scope
) -> TypedEquation:
    """A continuity that follows from the other conditions is left out."""
    path, chains = typed_path(typed, scope), list(typed.conditions)
    rows = [row for chain in chains if corner in corners_in(*chain) for row in end_terms(chain, path, scope)]
    scope.limits = limits_on(path, scope, formulas[0].place)
    for formula in formulas:
        chain: Chain = (limit(formula, corner, 1), limit(formula, corner, 0))
        if all(is_zero(meaning(side, scope)) for side in chain):
            continue
        more = end_terms(chain, path, scope)
        if not are_dependent([*rows, *more], scope.free):
            chains.append(chain)
            rows += more
    return attrs.evolve(typed, conditions=tuple(chains))


def with_fluxes(expansion: Expansion, scope: Scope) -> TypedEquation:
    """Where a coefficient that jumps is differentiated, each bracket that is differentiated is continuous."""
    problem, path, typed = expansion
    for joint, corner in enumerate(path.joints):
        named = typed.named_at(corner)
        joined = {
            scope.unknowns[j]: pair
            for pair, j in zip(typed.equalities, typed.solved_for, strict=True)
            if joint in typed.layer(j)[:-1] and scope.unknowns[j] not in named and j not in typed.dropped
        }
        sides = [side for pair in joined.values() for side in pair]
        jumps = partial(_differentiates_jump, path.pieces[joint], path.corners[corner], scope)
        if not (guilty := list(filter(jumps, sides))):
            continue
        for part in (part for side in guilty for part in side.parts()):
            if not scope.holds(part, Role.UNKNOWN) and jumps(part):
                part.place.fail(
                    "this differentiates a coefficient that jumps, which gives a delta function: "
                    "write that with delta, or put the unknown into the bracket, as in (f*u')'"
                )
            if part.text == DERIVATIVE or scope.roles.get(part.text) is Role.OPERATOR:
                part.place.fail(
                    "an operator differentiates a coefficient that jumps, which gives a delta function: "
                    "write the flux in a bracket with a prime, as in (f*u')'"
                )
        before = len(typed.conditions)
        brackets = list(_differentiated(sides, scope))
        typed = with_continuous(typed, brackets, corner, scope)
        orders = zip(typed.names_on(joint, scope.unknowns), problem.orders_on(joint), strict=True)
        if len(typed.conditions) - before != sum(order for name, order in orders if name in joined):
            guilty[0].place.fail(
                "a coefficient that jumps is differentiated here, and it is unclear which flux is continuous: "
                f"put the whole flux into one bracket, as in (f*u' + g*u)', or {BY_HAND}"
            )
        scope.note(
            "a coefficient that jumps is differentiated, so each unknown and each bracket that is "
            "differentiated was taken to be continuous there. The theorem lists these conditions"
        )
    return typed


def _differentiates_jump(piece: Piece, corner: Tree, scope: Scope, formula: Syntax) -> bool:
    return differentiates_jump(meaning(formula, scope), piece, corner, scope)


def _differentiated(formulas: Sequence[Syntax], scope: Scope) -> Iterator[Syntax]:
    """The inner ones come first."""
    for formula in formulas:
        yield from _differentiated(formula.arguments, scope)
        if formula.head == PRIME and scope.holds(formula, Role.UNKNOWN):
            yield formula.arguments[0]
