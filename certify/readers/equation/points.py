"""Decide which end, or which side of an inner corner, each point in a condition is."""

from collections.abc import Iterable
from typing import NoReturn

import attrs

from certify.core.formula.algebra import are_equal
from certify.core.formula.balls import enclose
from certify.core.formula.meaning import LIMITS, SIDES
from certify.core.formula.place import Place
from certify.core.formula.scope import Role, Scope
from certify.core.formula.syntax import Syntax
from certify.core.formula.tree import MINUS_ONE, ONE, Tree, quotient
from certify.determinant.boundary import LEFT, RIGHT
from certify.families.equation.expansion import typed_path
from certify.families.equation.path import Path, show, surroundings
from certify.families.equation.signs import sign_of
from certify.families.equation.typed import TypedEquation, limit
from certify.readers.equation.domain import split_point

SIGNS = ("-", "+")  # of the limits before and after a point


def with_corners(typed: TypedEquation, formulas: Iterable[Syntax], scope: Scope) -> TypedEquation:
    """Each inner point at which a one-sided limit is taken becomes a corner."""
    for part in (part for formula in formulas for part in formula.parts()):
        if part.head == "at" and part.text:
            point, direction = split_point(part.arguments[1], scope, part.place)
            piece = typed_path(typed, scope).piece_around(point, surroundings(scope.free, is_whole=True))
            if piece is not None and direction is None:
                typed = typed.with_corner(piece, part.arguments[1])
    return typed


@attrs.define
class Points:
    typed: TypedEquation
    path: Path
    scope: Scope
    # The values that were typed with no sign at a corner, though they have two sides there.
    unsigned: list[tuple[Syntax, int]] = attrs.Factory(list)

    def placed(self, formula: Syntax) -> Syntax:
        arguments = tuple(map(self.placed, formula.arguments))
        if formula.head != "at":
            return attrs.evolve(formula, arguments=arguments)
        function, place = arguments[0], formula.place
        point, direction = split_point(arguments[1], self.scope, place)
        has_unknown = self.scope.holds(function, Role.UNKNOWN)
        if direction is not None and not has_unknown:
            place.fail("a coefficient can be taken only at a finite point")
        if not has_unknown and not formula.text:
            return formula
        if direction is not None:
            return self._at_end(function, self._ray(direction, place), place)
        ends = [side for side in self.path.finite_sides if are_equal(point, self.path.end(side))]
        inner = [k for k in self.path.joints if are_equal(point, self.path.corners[k])]
        if len(ends) + len(inner) > 1:
            place.fail("the path is closed, so it is unclear which of its ends this is")
        if not ends and not inner:
            self.refuse_point(place, is_signed=bool(formula.text))
        if formula.text:
            self._require_rising(ends[0] * (len(self.path.corners) - 1) if ends else inner[0], place)
        if inner:
            return self._at_corner(function, inner[0], formula.text, place)
        if formula.text == SIGNS[ends[0]]:
            place.fail("this limit is taken from outside the domain")
        return self._at_end(function, ends[0], place)

    def refuse_point(self, place: Place, is_signed: bool = False) -> NoReturn:
        if is_signed:
            place.fail("this point does not lie on the path")
        values = surroundings(self.scope.free)
        ends = [show(enclose(self.path.end(side), values)) for side in self.path.finite_sides]
        advice = f"write {' or '.join(ends)} as the domain does" if ends else "it has no finite end"
        u = self.scope.unknowns[0]
        place.fail(
            f"this point is not exactly an end of the domain: {advice}. "
            f"At an inner point a, name its sides, as in {u}(a-) and {u}(a+)"
        )

    def _strangers(self, function: Syntax, piece: int) -> list[str]:
        """The unknowns of a formula that do not live on a piece."""
        names = self.scope.unknowns
        return [n for j, n in enumerate(names) if n in function.names() and piece not in self.typed.layer(j)]

    def _at_end(self, function: Syntax, side: int, place: Place) -> Syntax:
        if strangers := self._strangers(function, side * (len(self.path.pieces) - 1)):
            place.fail(f"this point lies outside the layer of {strangers[0]}")
        return Syntax(SIDES[side], (function,), place=function.place)

    def _at_corner(self, function: Syntax, corner: int, sign: str, place: Place) -> Syntax:
        joint = self.path.joints.index(corner)
        strangers = {k: self._strangers(function, joint + k) for k in (0, 1) if sign in ("", SIGNS[k])}
        sides = [k for k, names in strangers.items() if not names]
        if not sides:
            names = " or ".join(dict.fromkeys(name for names in strangers.values() for name in names))
            place.fail(f"this point lies outside the layer of {names}")
        if len(sides) == len(LIMITS):
            self.unsigned.append((attrs.evolve(function, place=place), corner))
        return limit(function, corner, sides[0])

    def _require_rising(self, corner: int, place: Place) -> None:
        """A sign speaks of the order along the path, which must then not be the reverse of the usual one."""
        after = corner + (self.path.directions[LEFT] is not None)
        for number, piece in enumerate(self.path.pieces):
            backwards = -1 if number or self.path.directions[LEFT] is None else 1
            along = sign_of(enclose(piece.step, surroundings(self.scope.free)))
            if number in (after - 1, after) and along == backwards:
                place.fail("the path falls here, so it is unclear which side this is: let the domain rise")

    def _ray(self, direction: Tree, place: Place) -> int:
        rays = {side: ray for side, ray in enumerate(self.path.directions) if ray is not None}
        for side, ray in rays.items():
            if are_equal(ray, direction):
                return side
        for side, plain in ((LEFT, MINUS_ONE), (RIGHT, ONE)):
            if side in rays and direction == plain:
                along = enclose(quotient(rays[side], plain), surroundings(self.scope.free))
                if sign_of(along) != -1:
                    return side
        place.fail("the domain has no ray that goes there")
