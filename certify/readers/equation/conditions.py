"""Read what is asked at the ends: linear conditions, decay, and exponents."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import attrs

from certify.core.formula import calculus
from certify.core.formula.balls import enclose
from certify.core.formula.calculus import HALF, negative, quotient, substitute
from certify.core.formula.identities import are_equal, is_zero
from certify.core.formula.tokens import Token
from certify.core.formula.tree import MINUS_ONE, ONE, ZERO, Tree, plus, symbols, times
from certify.core.numbers import Gaussian
from certify.determinant.boundary import LEFT, RIGHT, EndTerm
from certify.readers.equation.constants import exact_constant
from certify.readers.equation.domain import PointParser, split_point
from certify.readers.equation.jumps import JUMPS
from certify.readers.equation.linear import ANYWHERE, linear_form, unknowns_in
from certify.readers.equation.parser import ParameterParser
from certify.readers.equation.path import Path, show, surroundings
from certify.readers.equation.scope import Place, Scope, labelled
from certify.readers.equation.signs import sign_of

TILDE = r"[~∼]\s*"


class Condition(NamedTuple):
    terms: tuple[EndTerm, ...]
    place: Place


class Exponent(NamedTuple):
    side: int
    value: Tree
    place: Place


@attrs.frozen
class Ends:
    conditions: list[Condition] = attrs.Factory(list)
    exponents: list[Exponent] = attrs.Factory(list)
    decaying: set[int] = attrs.Factory(set)  # the sides whose ray has the condition u = 0

    def exponents_at(self, side: int) -> list[Exponent]:
        return [exponent for exponent in self.exponents if exponent.side == side]


def read_conditions(texts: Sequence[str], path: Path, scope: Scope) -> Ends:
    ends, unplaced = Ends(), []
    for number, text in enumerate(texts, 1):
        place = Place(f"condition {number}", text)
        if not re.search(TILDE, text):
            for condition in _linear_conditions(place, path, scope):
                if (side := condition.terms[0].side) in path.finite_sides:
                    ends.conditions.append(condition)
                else:
                    ends.decaying.add(side)
        elif exponents := _exponents(place, path, scope):
            ends.exponents.extend(exponents)
        else:
            unplaced.append(place)
    named = {term.side for condition in ends.conditions for term in condition.terms}
    open_sides = [side for side in path.finite_sides if side not in named and not ends.exponents_at(side)]
    if unplaced and len(unplaced) != len(open_sides):
        unplaced[0].fail(
            f"it is unclear at which end this holds: write ({scope.variable} - a)^0 for the end a"
        )
    ends.exponents.extend(Exponent(side, ZERO, at) for side, at in zip(open_sides, unplaced, strict=False))
    return ends


class _ConditionParser(PointParser):
    """A function that is followed by a bracket is taken at that point."""

    def __init__(self, place: Place, scope: Scope, path: Path) -> None:
        super().__init__(place.source, scope, place.label)
        self.path = path

    def applied(self, function: Tree, first: Token) -> Tree:
        everywhere = [unknown for unknown in unknowns_in(function) if unknown.side == ANYWHERE]
        is_parameter = first.text in self.scope.parameters and "x" in symbols(self.scope.values[first.text])
        if self.next.kind != "(" or not (everywhere or is_parameter):
            return function
        place = Place("", self.source, self.next.start + 1)
        point, direction = split_point(self.bare_atom(), self.scope, place)
        values: dict[str, Tree] = {"x": point} if direction is None else {}
        if everywhere:
            side = self.finite_side(point, place) if direction is None else self.ray_side(direction, place)
            values |= {unknown.symbol: unknown._replace(side=side).symbol for unknown in everywhere}
        try:
            return substitute(function, values)
        except ZeroDivisionError:
            place.fail("the function has a pole at this point")

    def derivative(self, function: Tree, token: Token) -> Tree:
        if any(unknown.side != ANYWHERE for unknown in unknowns_in(function)):
            self.fail("put the prime before the point, as in u'(0)", token)
        return super().derivative(function, token)

    def finite_side(self, point: Tree, place: Place) -> int:
        sides = [side for side in self.path.finite_sides if are_equal(point, self.path.end(side))]
        if len(sides) > 1:
            place.fail("the path is closed, so it is unclear which of its ends this is")
        if not sides:
            values = surroundings(self.scope.free)
            ends = [show(enclose(self.path.end(side), values)) for side in self.path.finite_sides]
            advice = f"write {' or '.join(ends)} as the domain does" if ends else "it has no finite end"
            place.fail(f"this point is not exactly an end of the domain: {advice}")
        return sides[0]

    def ray_side(self, direction: Tree, place: Place) -> int:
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


def _linear_conditions(place: Place, path: Path, scope: Scope) -> Iterator[Condition]:
    with labelled(place.label):
        equalities = _ConditionParser(place, scope, path).equalities()
    for equality in equalities:
        if any(unknown.side == ANYWHERE for unknown in unknowns_in(equality)):
            place.fail(f"say at which end this holds, as in {scope.unknowns[0]}(0) = 0")
        if symbols(equality) & {"x", "inf"}:
            place.fail(f"the coefficients of a condition must be finite constants, with no {scope.variable}")
        terms = tuple(
            EndTerm(unknown.side, unknown.number, unknown.derivative, power, constant)
            for (unknown, power), coefficient in sorted(linear_form(equality).items(), key=lambda t: t[0])
            if (constant := exact_constant(coefficient, scope, place)) != ZERO
        )
        if not terms:
            place.fail("this condition always holds, so it asks nothing")
        is_on_a_ray = any(term.side not in path.finite_sides for term in terms)
        if is_on_a_ray and (len(terms) > 1 or terms[0].derivative or terms[0].power):
            place.fail("along a ray the solution decays, and nothing else can be asked there")
        yield Condition(terms, place)


class _ExponentParser(ParameterParser):
    """It keeps each power of the variable as it was typed, since (x − 1)^0 names an end and 1 does not."""

    def behaviour(self) -> Tree:
        if self.next.text not in self.scope.unknowns:
            self.fail(f"expected {self.scope.unknowns[0]} before the ~")
        self.take()
        if self.comes("(", self.scope.variable, ")"):
            self.position += 3
        if self.next.kind != "~":
            self.fail(f"write an exponent as {self.scope.unknowns[0]} ~ ({self.scope.variable} - a)^rho")
        self.take()
        return self.whole()

    def raised(self, base: Tree, exponent: Tree, caret: Token) -> Tree:
        return ("pow", base, exponent) if "x" in symbols(base) else super().raised(base, exponent, caret)


def _exponents(place: Place, path: Path, scope: Scope) -> list[Exponent]:
    """One for each end at which a factor vanishes. A constant has none."""
    with labelled(place.label):
        behaviour = _ExponentParser(place.source, scope, place.label).behaviour()
    place = place._replace(position=len(place.source) - len(re.split(TILDE, place.source)[-1]))
    if behaviour == ZERO:
        place.fail("write the power with which the solution vanishes, or a condition with =")
    found: dict[int, Tree] = {}
    for base, exponent in _powers(behaviour, ONE):
        sides = [side for side in path.finite_sides if _has_simple_zero(base, path.end(side), scope)]
        if not sides or "x" in symbols(exponent):
            place.fail(f"expected a power of {scope.variable} - a, where a is exactly a finite end")
        for side in sides:
            found[side] = plus(found.get(side, ZERO), exponent)
    return [Exponent(side, exact_constant(value, scope, place), place) for side, value in found.items()]


def _powers(tree: Tree, exponent: Tree) -> Iterator[tuple[Tree, Tree]]:
    """The factors that hold the variable, each with its exponent."""
    match tree:
        case _ if "x" not in symbols(tree):
            return
        case ("*", *factors):
            for factor in factors:
                yield from _powers(factor, exponent)
        case ("/", above, below):
            yield from _powers(above, exponent)
            yield from _powers(below, negative(exponent))
        case ("pow" | "^", base, power) if "x" in symbols(base):
            yield from _powers(base, times(exponent, Gaussian(power) if isinstance(power, int) else power))
        case ("sqrt", base):
            yield from _powers(base, times(exponent, HALF))
        case _:
            yield tree, exponent


def _has_simple_zero(base: Tree, point: Tree, scope: Scope) -> bool:
    if any(node[0] in JUMPS for node in calculus.nodes(base)):
        return False
    try:
        value, slope = (substitute(tree, {"x": point}) for tree in (base, calculus.derivative(base)))
    except ZeroDivisionError:
        return False
    return is_zero(value) and not enclose(slope, surroundings(scope.free)).contains(0)
