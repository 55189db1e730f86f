"""Replace sign and abs by what they are on each piece, and add the corners at which they switch."""

from collections.abc import Sequence
from typing import NoReturn

from certify.core.formula.balls import enclose
from certify.core.formula.calculus import derivative, mapped, substitute
from certify.core.formula.functions import DIRAC, JUMPS
from certify.core.formula.meaning import meaning
from certify.core.formula.place import Place
from certify.core.formula.scope import Scope
from certify.core.formula.syntax import Syntax
from certify.core.formula.tree import (
    ZERO,
    Call,
    Tree,
    calls,
    negative,
    parts,
    quotient,
    symbols,
    times,
    total,
)
from certify.core.numbers import Gaussian
from certify.families.equation.path import Piece, surroundings
from certify.families.equation.signs import sign_of, sign_on


class MissingCornerError(Exception):
    def __init__(self, corner: Tree) -> None:
        self.corner = corner


def typed_jumps(formulas: Sequence[Syntax], scope: Scope) -> Tree:
    """The sum of the jumps and delta functions in them. One whose factor is 0 needs its corner too."""
    needed = scope.needed_by(formulas)
    definitions = [formula for name, formula in scope.definitions.items() if name in needed]
    found = (part for formula in (*formulas, *definitions) for part in formula.parts())
    return total(meaning(part, scope) for part in found if part.head in (*JUMPS, "step"))


def differentiates_jump(tree: Tree, piece: Piece, corner: Tree, scope: Scope) -> bool:
    """Whether it holds the derivative of a function that jumps at this corner of the piece."""
    values = surroundings(scope.free, is_whole=True)
    marks = (each.arguments[0] for each in calls(tree) if each.name == "delta")
    arguments = (resolve_jumps(mark, piece, scope, Place()) for mark in marks)
    return any(enclose(z, {**values, "x": enclose(corner, values)}).contains(0) for z in arguments)


def resolve_jumps(tree: Tree, piece: Piece | None, scope: Scope, place: Place) -> Tree:
    """A constant needs no piece."""

    def fail(problem: str) -> NoReturn:
        scope.place_of(lambda part: tree in parts(part), place).fail(problem)

    if not isinstance(tree, Call) or tree.name not in JUMPS:
        try:
            return mapped(tree, lambda argument: resolve_jumps(argument, piece, scope, place))
        except ZeroDivisionError:
            fail("this divides by zero on a whole piece of the path")
    if tree.name == DIRAC:
        fail("a delta function has a meaning only in an equation")
    argument = resolve_jumps(tree.arguments[0], piece, scope, place)
    if "lambda" in symbols(argument):
        fail("sign, abs and step cannot take the eigenvalue")
    values = surroundings(scope.free, is_whole=True)
    if piece is None or "x" not in symbols(argument):
        sign = sign_of(enclose(argument, values))
    else:
        sign = sign_on(argument, piece, values)
        if sign is None and (corner := _inner_root(argument, piece, scope)) is not None:
            raise MissingCornerError(corner)
    if sign is None:
        fail(
            "the argument here is not proved to be real and of one sign on each piece of the path: "
            "add each point where it is 0 to the domain, as an exact corner"
        )
    if tree.name != "delta":
        return times(Gaussian(sign), argument) if tree.name == "abs" else Gaussian(sign)
    return ZERO


def _inner_root(argument: Tree, piece: Piece, scope: Scope) -> "Tree | None":
    """The zero of a real linear function, if it is proved to lie strictly inside the piece."""
    slope, values = derivative(argument), surroundings(scope.free, is_whole=True)
    if "x" in symbols(slope) or not sign_of(enclose(slope, values)):
        return None
    root = quotient(negative(substitute(argument, {"x": ZERO})), slope)
    return root if piece.holds(root, values) else None
