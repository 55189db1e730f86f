"""Take the delta functions out of an equation, and turn each into the jump that it stands for (SPEC 8.20)."""

from collections.abc import Iterator
from functools import partial
from operator import eq
from typing import NamedTuple

from certify.core.formula.algebra import are_equal, is_zero
from certify.core.formula.balls import enclose
from certify.core.formula.calculus import derivative, mapped, substitute
from certify.core.formula.functions import DIRAC
from certify.core.formula.place import Place
from certify.core.formula.scope import Scope
from certify.core.formula.tree import (
    MINUS_ONE,
    ONE,
    ZERO,
    Call,
    Tree,
    calls,
    degree,
    negative,
    symbols,
    times,
)
from certify.families.equation.path import Path, surroundings
from certify.families.equation.signs import sign_on

AS_CONDITIONS = "write the jump as conditions, such as u(a+) = u(a-) and u'(a+) - u'(a-) = c*u(a)"


class Delta(NamedTuple):
    """factor·δ(x − a), where the factor holds the unknowns."""

    joint: int  # the piece before a
    factor: Tree
    place: Place


def points_of_deltas(tree: Tree) -> list[Tree]:
    arguments = (delta.arguments[0] for delta in _deltas(tree))
    return [times(negative(derivative(z)), substitute(z, {"x": ZERO})) for z in arguments]


def with_deltas_hidden(tree: Tree) -> Tree:
    """Each becomes the symbol DIRAC."""
    if isinstance(tree, Call) and tree.name == DIRAC:
        return DIRAC
    return mapped(tree, with_deltas_hidden) if _deltas(tree) else tree


def deltas_in(
    tree: Tree, jumps: Tree, path: Path, pieces: range, scope: Scope, place: Place
) -> Iterator[Delta]:
    """Of an equation with these typed jumps, which holds on these pieces. The path has a corner at each."""
    for delta in _deltas(jumps):
        where = scope.place_of(partial(eq, delta), place)
        joint = _joint(delta.arguments[0], path, scope, where)
        if joint not in pieces[:-1]:
            where.fail("this delta function is not inside the part of the path on which its equation holds")
        yield Delta(joint, derivative(_replaced(tree, delta), DIRAC), where)


def require_plain_deltas(tree: Tree, scope: Scope, place: Place) -> None:
    def is_misused(part: Tree) -> bool:
        return degree(with_deltas_hidden(part), DIRAC) > 1

    def has_wrong_argument(part: Tree) -> bool:
        arguments = (delta.arguments[0] for delta in _deltas(part))
        return any(derivative(z) not in (ONE, MINUS_ONE) or "lambda" in symbols(z) for z in arguments)

    if not _deltas(tree):
        return
    if is_misused(tree):
        scope.place_of(is_misused, place).fail(
            "a delta function has a meaning only as a factor of a term: it cannot be differentiated, "
            "multiplied by another, or put in a function or a denominator"
        )
    if has_wrong_argument(tree):
        x = scope.variable
        scope.place_of(has_wrong_argument, place).fail(
            f"write a delta function as delta({x} - a), with a constant a: "
            f"delta(c*({x} - a)) is delta({x} - a)/abs(c)"
        )


def value_at(before: Tree, after: Tree, corner: Tree) -> "Tree | None":
    """Of a coefficient with these formulas on the two sides, if it is continuous."""
    try:
        first, second = (substitute(tree, {"x": corner}) for tree in (before, after))
    except ZeroDivisionError:
        return None
    return first if are_equal(first, second) else None


def _joint(argument: Tree, path: Path, scope: Scope, place: Place) -> int:
    values = surroundings(scope.free, is_whole=True)
    rising = times(derivative(argument), argument)
    if not any(is_zero(substitute(argument, {"x": path.corners[k]})) for k in path.joints):
        is_at_end = any(enclose(substitute(argument, {"x": c}), values).contains(0) for c in path.corners)
        place.fail(
            "a delta function has no meaning at an end of the domain: put it into the condition there"
            if is_at_end
            else "this delta function does not lie on the path"
        )
    signs = [sign_on(rising, piece, values) for piece in path.pieces]
    if signs != [-1] * signs.count(-1) + [1] * signs.count(1):
        place.fail(f"a delta function needs a path that is real and rises: on this one, {AS_CONDITIONS}")
    return signs.count(-1) - 1


def _deltas(tree: Tree) -> list[Call]:
    return [each for each in dict.fromkeys(calls(tree)) if each.name == DIRAC]


def _replaced(tree: Tree, kept: Call) -> Tree:
    """With a symbol for one delta function, and 0 for the others."""
    if isinstance(tree, Call) and tree.name == DIRAC:
        return DIRAC if tree == kept else ZERO
    return mapped(tree, lambda argument: _replaced(argument, kept)) if _deltas(tree) else tree
