"""Expand a typed equation into the terms that the determinant engine takes."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

import attrs

from certify.core.formula.calculus import substitute
from certify.core.formula.functions import DIRAC
from certify.core.formula.linear import ANYWHERE, Unknown, linear_form, side_beside, unknowns_in
from certify.core.formula.meaning import equalities, meaning
from certify.core.formula.place import Place
from certify.core.formula.scope import Role, Scope
from certify.core.formula.syntax import Syntax, written
from certify.core.formula.tree import ZERO, Tree, symbols
from certify.determinant.boundary import BoundaryProblem, End, EndTerm
from certify.families.equation.constraints import System
from certify.families.equation.deltas import (
    deltas_in,
    points_of_deltas,
    require_plain_deltas,
    with_deltas_hidden,
)
from certify.families.equation.eigenvalue import has_function_of_eigenvalue, require_allowed
from certify.families.equation.elimination import reduced_system
from certify.families.equation.interfaces import Layout
from certify.families.equation.jumps import (
    MissingCornerError,
    differentiates_jump,
    resolve_jumps,
    typed_jumps,
)
from certify.families.equation.layers import Resolved, expand_layers, span_of
from certify.families.equation.path import Path, Piece, surroundings
from certify.families.equation.poles import multiplied_through
from certify.families.equation.regularity import constant_fault
from certify.families.equation.typed import Chain, TypedEquation

Placed = Sequence[tuple[Tree, Place]]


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


def expand(typed: TypedEquation, scope: Scope, for_energy: bool = False) -> Expansion:
    equations = [(tree, place_of(chain)) for chain in typed.equations for tree in _equalities(chain, scope)]
    jumps = [typed_jumps(pair, scope) for pair in typed.equalities]
    typed = _with_corners(typed, equations, jumps, scope)
    system = _system(typed, equations, jumps, scope, for_energy)
    equations = system.equations(equations)
    typed = attrs.evolve(typed, reductions=system.reductions, dropped=tuple(system.dropped.values()))
    spans = [span_of(pair, typed, scope) for pair in typed.equalities]
    path, kept = typed_path(typed, scope), typed.kept(scope.unknowns)
    if system.used:
        _refuse_jumping_constraints(typed, equations, path, scope)
    resolved = [_on_piece(equations, spans, k, piece, scope) for k, piece in enumerate(path.pieces)]
    pieces, solved_for = expand_layers(resolved, typed, [place for _, place in equations], scope)
    deltas = {
        j: list(deltas_in(tree, jumps[row], path, spans[row], scope, place))
        for row, (j, (tree, place)) in enumerate(zip(solved_for, equations, strict=True))
    }
    living = [list(map(kept.index, typed.names_on(k, scope.unknowns))) for k in range(len(pieces))]
    layout = Layout(typed, path, scope, pieces, living, deltas)
    conditions = [terms for chain in typed.conditions for terms in end_terms(chain, path, scope, system)]
    interfaces = tuple(layout.interfaces(conditions))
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
    is_as_typed = not system.used and not has_function_of_eigenvalue(typed, scope)
    problem = BoundaryProblem(
        path.corners,
        left,
        right,
        tuple(pieces[:1] if len(set(pieces)) == 1 else pieces),
        layout.at_ends(conditions),
        scope.free,
        interfaces,
        is_rewritten=bool(interfaces) or not is_as_typed,
        is_as_typed=is_as_typed,
    )
    needed = scope.needed_by(typed.formulas())
    definitions = {name: formula for name, formula in scope.definitions.items() if name in needed}
    return Expansion(
        problem, path, attrs.evolve(typed, definitions=definitions, solved_for=system.solved_for(solved_for))
    )


def _with_corners(
    typed: TypedEquation, equations: Placed, jumps: Sequence[Tree], scope: Scope
) -> TypedEquation:
    """One at each delta function and each jump."""
    for (tree, place), own in zip(equations, jumps, strict=True):
        require_plain_deltas(tree, scope, place)
        require_plain_deltas(own, scope, place)
        for point in (exact_constant(point, scope, place) for point in points_of_deltas(own)):
            piece = typed_path(typed, scope).piece_around(point, surroundings(scope.free, is_whole=True))
            typed = typed if piece is None else typed.with_corner(piece, as_typed(point, scope))
    for pair, (_, place), own in zip(typed.equalities, equations, jumps, strict=True):
        number = span_of(pair, typed, scope).start
        while own != ZERO and number in span_of(pair, typed, scope):
            try:
                resolve_jumps(with_deltas_hidden(own), typed_path(typed, scope).pieces[number], scope, place)
            except MissingCornerError as missing:
                typed = typed.with_corner(number, as_typed(missing.corner, scope))
            else:
                number += 1
    return typed


def _system(
    typed: TypedEquation, equations: Placed, jumps: Sequence[Tree], scope: Scope, for_energy: bool
) -> System:
    """Constraints are not used beside layers or delta functions."""
    if typed.layers or any(map(points_of_deltas, jumps)):
        return System.of([tree for tree, _ in equations])
    return reduced_system(equations, typed, typed_path(typed, scope), scope, for_energy)


def _on_piece(equations: Placed, spans: Sequence[range], number: int, piece: Piece, scope: Scope) -> Resolved:
    """The equations that hold there, without their jumps and delta functions."""
    return {
        row: multiplied_through(
            substitute(resolve_jumps(with_deltas_hidden(tree), piece, scope, place), {DIRAC: ZERO}),
            piece,
            scope.free,
        )
        for row, (tree, place) in enumerate(equations)
        if number in spans[row]
    }


def _refuse_jumping_constraints(typed: TypedEquation, equations: Placed, path: Path, scope: Scope) -> None:
    for (piece, corner), (tree, place) in product(zip(path.pieces, path.joints, strict=False), equations):
        if not typed.named_at(corner) and differentiates_jump(tree, piece, path.corners[corner], scope):
            place.fail(
                "once the constraints are used, this differentiates a coefficient that jumps, which gives a "
                "delta function: give the conditions at that point, as in u(a+) = u(a-)"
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


def typed_path(typed: TypedEquation, scope: Scope) -> Path:
    return path_of(typed.corners, [end.direction for end in typed.ends], scope)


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
    conditions, place = [], place_of(chain)
    scope.limits = limits_on(path, scope, place)
    for equality in _equalities(chain, scope):
        if any(unknown.side == ANYWHERE for unknown in unknowns_in(equality)):
            place.fail(f"say at which end this holds, as in {scope.unknowns[0]}(0) = 0")
        if symbols(equality) & {"x", "inf"}:
            place.fail(f"the coefficients of a condition must be finite constants, with no {scope.variable}")
        if system is not None:
            equality = system.condition(equality, scope.limits, scope.unknowns, place)
        terms = tuple(
            EndTerm(unknown.side, unknown.number, unknown.derivative, power, value)
            for (unknown, power), coefficient in sorted(linear_form(equality).items(), key=lambda t: t[0])
            if (value := exact_constant(coefficient, scope, place)) != ZERO
        )
        if not terms:
            place.fail("this condition always holds, so it asks nothing")
        if len({term.side // 2 for term in terms}) > 1:
            place.fail(
                "a condition may join the two ends, or the two sides of one inner point, and no others"
            )
        conditions.append(terms)
    return conditions


def limits_on(path: Path, scope: Scope, place: Place) -> dict[int, Callable[[Tree], Tree]]:
    """At each finite side, a jump has its value on the piece beside it."""

    def value(corner: Tree, piece: Piece, tree: Tree) -> Tree:
        try:
            return substitute(resolve_jumps(tree, piece, scope, place), {"x": corner})
        except MissingCornerError:
            place.fail(
                "a coefficient here jumps inside the piece beside this point: add that corner to the domain"
            )

    pieces = path.pieces
    limits = {side: partial(value, path.end(side), pieces[-side]) for side in path.finite_sides}
    for (joint, corner), k in product(enumerate(path.joints), (0, 1)):
        limits[side_beside(corner, k)] = partial(value, path.corners[corner], pieces[joint + k])
    return dict(limits)


def _equalities(chain: Chain, scope: Scope) -> list[Tree]:
    trees = equalities(chain, scope)
    for tree in trees:
        require_allowed(tree, scope, place_of(chain))
    return trees
