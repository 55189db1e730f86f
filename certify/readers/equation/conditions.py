"""Read what is asked at the ends: linear conditions, decay, and exponents."""

import re
from collections.abc import Iterator, Sequence

import attrs

from certify.core.formula.algebra import are_equal
from certify.core.formula.balls import enclose
from certify.core.formula.meaning import SIDES
from certify.core.formula.place import Place
from certify.core.formula.reading import Reader
from certify.core.formula.scope import Role, Scope
from certify.core.formula.syntax import Syntax
from certify.core.formula.tree import MINUS_ONE, ONE, Tree, quotient
from certify.determinant.boundary import LEFT, RIGHT
from certify.families.equation.expansion import end_terms, path_of
from certify.families.equation.path import Path, show, surroundings
from certify.families.equation.signs import sign_of
from certify.families.equation.typed import Chain, TypedEnd
from certify.readers.equation.domain import Domain, split_point
from certify.readers.equation.exponents import TILDE, read_exponents

POINT_APART = re.compile(r"\|\s*_|(?:\s(?:at|on|for|as|when)\s|[,@])\s*\w+\s*(?:=|→|->|\\to)")
IN_WORDS = re.compile(r"^[^=~]*\b(?:bounded|finite|regular|decays?)\b[^=~]*$|<|->|→")


def read_conditions(
    texts: Sequence[str], domain: Domain, reader: Reader
) -> tuple[tuple[TypedEnd, TypedEnd], tuple[Chain, ...]]:
    """The two ends with their exponents, and the other conditions."""
    scope, path = reader.scope, path_of(*domain, reader.scope)
    conditions: list[Chain] = []
    exponents: tuple[list[Syntax], list[Syntax]] = ([], [])
    named: set[int] = set()  # the sides that a condition speaks of
    unplaced = []  # each u ~ 1
    for place in _places(texts):
        if re.search(TILDE, place.source):
            found = read_exponents(place, path, reader)
            for side, exponent in found.items():
                exponents[side].append(exponent)
            unplaced += [] if found else [place]
            continue
        chain = tuple(_at_ends(side, path, scope) for side in reader.sides(place, has_points=True))
        named |= {term.side for terms in end_terms(chain, path, scope) for term in terms}
        conditions.append(chain)
    open_sides = [side for side in path.finite_sides if side not in named and not exponents[side]]
    if unplaced and len(unplaced) != len(open_sides):
        unplaced[0].fail(
            f"it is unclear at which end this holds: write ({scope.variable} - a)^0 for the end a"
        )
    for side, place in zip(open_sides, unplaced, strict=False):
        exponents[side].append(Syntax("number", text="0", place=place))
    left, right = (
        TypedEnd(direction, tuple(exponents[side])) for side, direction in enumerate(domain.directions)
    )
    return (left, right), tuple(conditions)


def _places(texts: Sequence[str]) -> Iterator[Place]:
    """A condition with ± stands for two: one with the upper signs, and one with the lower."""
    for number, text in enumerate(texts, 1):
        if elsewhere := POINT_APART.search(text):
            Place(f"condition {number}", text, elsewhere.start()).fail(
                "write the point as an argument, as in u(0) = u(1) = 0 or u'(0) = 0"
            )
        if IN_WORDS.search(text):
            Place(f"condition {number}", text).fail(
                "write a limit as u(0) = 0 or u(inf) = 0. For the solutions that stay bounded at a "
                "singular end, give no condition there"
            )
        signed = text.replace("\\pm", "±").replace("\\mp", "∓")
        for reading in dict.fromkeys(signed.translate(str.maketrans("±∓", signs)) for signs in ("-+", "+-")):
            yield Place(f"condition {number}", reading)


def _at_ends(formula: Syntax, path: Path, scope: Scope) -> Syntax:
    """Each unknown at a point becomes one at the left or the right end."""
    arguments = tuple(_at_ends(argument, path, scope) for argument in formula.arguments)
    if formula.head != "at":
        return attrs.evolve(formula, arguments=arguments)
    function, place = arguments[0], formula.place
    point, direction = split_point(arguments[1], scope, place)
    if scope.holds(function, Role.UNKNOWN):
        side = (
            _finite_side(point, path, scope, place)
            if direction is None
            else _ray(direction, path, scope, place)
        )
        return Syntax(SIDES[side], (function,), place=function.place)
    if direction is not None:
        place.fail("a coefficient can be taken only at a finite point")
    return formula


def _finite_side(point: Tree, path: Path, scope: Scope, place: Place) -> int:
    sides = [side for side in path.finite_sides if are_equal(point, path.end(side))]
    if len(sides) > 1:
        place.fail("the path is closed, so it is unclear which of its ends this is")
    if not sides:
        ends = [show(enclose(path.end(side), surroundings(scope.free))) for side in path.finite_sides]
        advice = f"write {' or '.join(ends)} as the domain does" if ends else "it has no finite end"
        place.fail(f"this point is not exactly an end of the domain: {advice}")
    return sides[0]


def _ray(direction: Tree, path: Path, scope: Scope, place: Place) -> int:
    rays = {side: ray for side, ray in enumerate(path.directions) if ray is not None}
    for side, ray in rays.items():
        if are_equal(ray, direction):
            return side
    for side, plain in ((LEFT, MINUS_ONE), (RIGHT, ONE)):
        if side in rays and direction == plain:
            along = enclose(quotient(rays[side], plain), surroundings(scope.free))
            if sign_of(along) != -1:
                return side
    place.fail("the domain has no ray that goes there")
