"""Expand a typed equation into the terms that the determinant engine takes."""

from collections.abc import Sequence
from typing import NamedTuple

import attrs

from certify.core.formula.linear import ANYWHERE, Unknown, linear_form, unknowns_in
from certify.core.formula.meaning import SIDES, equalities, meaning
from certify.core.formula.place import Place
from certify.core.formula.scope import Role, Scope
from certify.core.formula.syntax import Syntax, written
from certify.core.formula.tree import ZERO, Tree, degree, symbols
from certify.determinant.boundary import BoundaryProblem, End, EndTerm
from certify.families.equation.constraints import System
from certify.families.equation.elimination import reduced_system
from certify.families.equation.jumps import resolve_jumps, split_at_jumps
from certify.families.equation.path import Path
from certify.families.equation.regularity import constant_fault
from certify.families.equation.system import expand_pieces
from certify.families.equation.typed import Chain, TypedEquation

LARGEST_EIGENVALUE_POWER = 8


class Expansion(NamedTuple):
    problem: BoundaryProblem
    path: Path
    typed: TypedEquation  # with the corners at its jumps, the definitions that it needs, and its pivots


def own_names(variable: str, eigenvalue: str, unknowns: Sequence[str]) -> list[tuple[str, Role, Tree]]:
    return [
        (variable, Role.VARIABLE, "x"),
        (eigenvalue, Role.EIGENVALUE, "lambda"),
        *((name, Role.UNKNOWN, Unknown(number).symbol) for number, name in enumerate(unknowns)),
    ]


def expand(typed: TypedEquation, scope: Scope) -> Expansion:
    equations = [(tree, place_of(chain)) for chain in typed.equations for tree in _polynomial(chain, scope)]
    typed_path = path_of(typed.corners, [end.direction for end in typed.ends], scope)
    system = reduced_system(equations, typed.reductions, typed_path, scope)
    equations = system.equations(equations)
    typed = attrs.evolve(typed, reductions=system.reductions, dropped=tuple(system.dropped.values()))
    path, resolved = split_at_jumps(equations, typed_path, scope)
    pieces, solved_for = expand_pieces(
        resolved, typed.kept(scope.unknowns), [place for _, place in equations]
    )
    solved_for = system.solved_for(solved_for)
    left, right = (
        End(
            direction,
            tuple(constant(exponent, scope) for exponent in end.exponents),
            end.decays,
            constant(end.weight, scope) if end.weight else None,
            end.powers,
        )
        for direction, end in zip(path.directions, typed.ends, strict=True)
    )
    problem = BoundaryProblem(
        path.corners,
        left,
        right,
        tuple(pieces[:1] if len(set(pieces)) == 1 else pieces),
        tuple(terms for chain in typed.conditions for terms in end_terms(chain, path, scope, system)),
        scope.free,
        is_rewritten=bool(system.used),
    )
    known = dict(zip(typed_path.corners, typed.corners, strict=True))
    corners = tuple(known.get(corner) or as_typed(corner, scope) for corner in path.corners)
    needed = scope.needed_by(typed.formulas())
    definitions = {name: formula for name, formula in scope.definitions.items() if name in needed}
    return Expansion(
        problem, path, attrs.evolve(typed, corners=corners, definitions=definitions, solved_for=solved_for)
    )


def place_of(chain: Chain) -> Place:
    return chain[0].place.at(0)


def as_typed(tree: Tree, scope: Scope) -> Syntax:
    return written(
        tree, {value: name for name, value in reversed(scope.values.items()) if isinstance(value, str)}
    )


def path_of(corners: Sequence[Syntax], directions: Sequence[Syntax | None], scope: Scope) -> Path:
    return Path(
        tuple(constant(corner, scope) for corner in corners),
        tuple(constant(direction, scope) if direction else None for direction in directions),
    )


def constant(formula: Syntax, scope: Scope) -> Tree:
    return exact_constant(meaning(formula, scope), scope, formula.place)


def exact_constant(tree: Tree, scope: Scope, place: Place) -> Tree:
    """Without its jumps, and proved to be finite."""
    resolved = resolve_jumps(tree, None, scope, place)
    if fault := constant_fault(resolved, scope.free):
        place.fail(fault)
    return resolved


def end_terms(
    chain: Chain, path: Path, scope: Scope, system: System | None = None
) -> list[tuple[EndTerm, ...]]:
    """The terms of each equality in a chain of conditions."""
    scope.ends = {SIDES[side]: path.end(side) for side in path.finite_sides}
    conditions, place = [], place_of(chain)
    for equality in _polynomial(chain, scope):
        if any(unknown.side == ANYWHERE for unknown in unknowns_in(equality)):
            place.fail(f"say at which end this holds, as in {scope.unknowns[0]}(0) = 0")
        if symbols(equality) & {"x", "inf"}:
            place.fail(f"the coefficients of a condition must be finite constants, with no {scope.variable}")
        if system is not None:
            equality = system.condition(equality, path, scope.unknowns, place)
        terms = tuple(
            EndTerm(unknown.side, unknown.number, unknown.derivative, power, value)
            for (unknown, power), coefficient in sorted(linear_form(equality).items(), key=lambda t: t[0])
            if (value := exact_constant(coefficient, scope, place)) != ZERO
        )
        if not terms:
            place.fail("this condition always holds, so it asks nothing")
        conditions.append(terms)
    return conditions


def _polynomial(chain: Chain, scope: Scope) -> list[Tree]:
    """The equalities of a chain, which must be polynomials in the eigenvalue."""

    def is_too_high(tree: Tree) -> bool:
        return degree(tree, "lambda") > LARGEST_EIGENVALUE_POWER

    trees = equalities(chain, scope)
    if any(map(is_too_high, trees)):
        scope.place_of(is_too_high, place_of(chain)).fail(
            f"the eigenvalue {scope.eigenvalue} must enter as a polynomial of degree at most "
            f"{LARGEST_EIGENVALUE_POWER}: multiply through, or take another quantity as the eigenvalue"
        )
    return trees
