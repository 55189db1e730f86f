"""Read the corners and the rays of a domain."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import attrs

from certify.core.errors import InputError
from certify.core.formula.algebra import are_equal, is_zero
from certify.core.formula.balls import enclose
from certify.core.formula.calculus import derivative, substitute
from certify.core.formula.linear import unknowns_in
from certify.core.formula.meaning import meaning
from certify.core.formula.place import Place
from certify.core.formula.reading import Reader
from certify.core.formula.scope import Scope
from certify.core.formula.syntax import DERIVATIVE, Syntax, joined
from certify.core.formula.tree import ZERO, Tree, minus, symbols
from certify.families.equation.expansion import as_typed, exact_constant
from certify.families.equation.path import MOST_CORNERS, surroundings

ONE = Syntax("number", text="1")


class Domain(NamedTuple):
    corners: tuple[Syntax, ...]
    directions: tuple[Syntax | None, Syntax | None]  # of the ray at each end, if there is one


def split_point(formula: Syntax, scope: Scope, place: Place) -> tuple[Tree, "Tree | None"]:
    """The a and the d of a + inf·d. A finite point has no d."""
    point = meaning(formula, scope)
    if symbols(point) & {"x", "lambda", DERIVATIVE} or unknowns_in(point):
        place.fail("a point must be a constant")
    if "inf" not in symbols(point):
        return exact_constant(point, scope, place), None
    direction = derivative(point, "inf")
    if "inf" in symbols(direction):
        place.fail("write a ray as inf times its direction, as in inf*exp(i*pi/4)")
    direction = exact_constant(direction, scope, place)
    if enclose(direction, surroundings(scope.free)).contains(0):
        place.fail("the direction of this ray is 0")
    return exact_constant(substitute(point, {"inf": ZERO}), scope, place), direction


def read_domain(texts: Sequence[str], reader: Reader, label: str) -> Domain:
    if not 2 <= len(texts) <= MOST_CORNERS:
        raise InputError(f'{label}: expected 2 to {MOST_CORNERS} points, as in [0, 1] or [0, "inf"]')
    scope, places = reader.scope, [Place(label, text) for text in texts]
    typed = [reader.formula(place, has_points=True) for place in places]
    points = [split_point(formula, scope, place) for formula, place in zip(typed, places, strict=True)]
    for (_, direction), place in zip(points[1:-1], places[1:-1], strict=True):
        if direction is not None:
            place.fail("only the first and the last point can be infinite")
    finite = [number for number, (_, direction) in enumerate(points) if direction is None]
    for a, b in pairwise(finite):
        if enclose(minus(points[b][0], points[a][0]), surroundings(scope.free)).contains(0):
            places[b].fail("this point is the same as the one before it")
    for end in (0, -1):
        (offset, direction), corner = points[end], points[finite[end] if finite else 0][0]
        if direction is not None and not are_equal(offset, corner) and not (finite and is_zero(offset)):
            places[end].fail(
                "a ray starts at the corner next to it: list that corner, and write inf*direction"
            )
    left, right = points[0][1], points[-1][1]
    if len(finite) <= 1 and left is not None and right is not None and are_equal(left, right):
        places[-1].fail("both rays go in the same direction")
    return Domain(
        tuple(typed[number] for number in finite) or (as_typed(points[0][0], scope),),
        (_direction(typed[0], *points[0], scope), _direction(typed[-1], *points[-1], scope)),
    )


def _direction(point: Syntax, offset: Tree, direction: "Tree | None", scope: Scope) -> Syntax | None:
    """With its names, if the ray was typed as a multiple of inf."""
    if direction is None:
        return None
    return _without_infinity(point) if offset == ZERO else as_typed(direction, scope)


def _without_infinity(formula: Syntax) -> Syntax:
    """With 1 for inf."""
    if not formula.arguments:
        return ONE if formula.text == "inf" else formula
    arguments = tuple(map(_without_infinity, formula.arguments))
    if formula.head == "*":
        return joined("*", *([factor for factor in arguments if factor != ONE] or [ONE]))
    return attrs.evolve(formula, arguments=arguments)
