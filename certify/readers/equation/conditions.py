"""Read what is asked at the ends and at inner points: linear conditions, decay, and exponents."""

import re
from collections.abc import Iterator, Sequence
from unicodedata import normalize

import attrs

from certify.core.formula.linear import side_beside
from certify.core.formula.place import Place
from certify.core.formula.reading import Reader
from certify.core.formula.syntax import Syntax
from certify.families.equation.expansion import end_terms, typed_path
from certify.families.equation.typed import TypedEquation
from certify.readers.equation.continuity import with_continuous
from certify.readers.equation.exponents import TILDE, read_exponents
from certify.readers.equation.points import Points, with_corners

POINT_APART = re.compile(r"\|\s*_|(?:\s(?:at|on|for|as|when)\s|[,@])\s*\w+\s*(?:=|→|->|\\to)")
RAISED_SIGN = re.compile(r"(?:[\^_](?:[-+−±∓]|\{[-+−±∓]\}|\([-+−±∓]\))|[⁺⁻₊₋])(?=\s*\))")  # as in u(0^+)
BY_NAME = re.compile(r"(?i)periodic|dirichlet|neumann|robin|clamped|no.slip")
IN_WORDS = re.compile(r"^[^=~]*\b(?:bounded|finite|regular|decays?)\b[^=~]*$|<|->|→")


def with_conditions(typed: TypedEquation, texts: Sequence[str], reader: Reader) -> TypedEquation:
    """With the exponents of the two ends, and the other conditions."""
    scope, places = reader.scope, list(_places(texts))
    asymptotic = [place for place in places if re.search(TILDE, place.source)]
    chains = [reader.sides(place, has_points=True) for place in places if place not in asymptotic]
    typed = with_corners(typed, (side for chain in chains for side in chain), scope)
    path = typed_path(typed, scope)
    points = Points(typed, path, scope)
    typed = attrs.evolve(typed, conditions=tuple(tuple(map(points.placed, chain)) for chain in chains))
    named = {t.side for chain in typed.conditions for terms in end_terms(chain, path, scope) for t in terms}
    for formula, corner in points.unsigned:
        if side_beside(corner, 1) not in named and not typed.layers:
            points.refuse_point(formula.place)
        typed = with_continuous(typed, [formula], corner, scope)
    if len(typed.conditions) > len(chains):
        scope.note("a value at an inner point with no + or - was taken to be continuous there")
    left, right = (
        end._replace(exponents=tuple(exponents))
        for end, exponents in zip(typed.ends, _exponents(asymptotic, named, points, reader), strict=True)
    )
    return attrs.evolve(typed, ends=(left, right))


def _exponents(
    places: Sequence[Place], named: set[int], points: Points, reader: Reader
) -> list[list[Syntax]]:
    """Of each end. `named` has the sides that the other conditions speak of."""
    scope, path = reader.scope, points.path
    exponents: list[list[Syntax]] = [[], []]
    unplaced: list[tuple[Place, list[int]]] = []  # each u ~ 1, with the ends that u reaches
    for place in places:
        name, found = read_exponents(place, path, reader)
        reached = [side for side in path.finite_sides if name in points.typed.names_on(-side, scope.unknowns)]
        if not set(found) <= set(reached):
            place.fail(f"this end lies outside the layer of {name}")
        for side, exponent in found.items():
            exponents[side].append(exponent)
        unplaced += [] if found else [(place, reached)]
    open_sides = [side for side in path.finite_sides if side not in named and not exponents[side]]
    open_sides = [side for side in open_sides if any(side in reached for _, reached in unplaced)]
    if len(unplaced) != len(open_sides):
        unplaced[0][0].fail(
            f"it is unclear at which end this holds: write ({scope.variable} - a)^0 for the end a"
        )
    for side, (place, _) in zip(open_sides, unplaced, strict=True):
        exponents[side].append(Syntax("number", text="0", place=place))
    return exponents


def _places(texts: Sequence[str]) -> Iterator[Place]:
    """A condition with ± stands for two: one with the upper signs, and one with the lower."""
    for number, text in enumerate(texts, 1):
        if elsewhere := POINT_APART.search(text):
            Place(f"condition {number}", text, elsewhere.start()).fail(
                "write the point as an argument, as in u(0) = u(1) = 0 or u'(0) = 0"
            )
        if BY_NAME.search(text):
            Place(f"condition {number}", text).fail(
                "write the conditions out, as in u(0) = 0, u'(1) = 0, or u(0) = u(1) and u'(0) = u'(1)"
            )
        if IN_WORDS.search(text):
            Place(f"condition {number}", text).fail(
                "write a limit as u(0) = 0 or u(inf) = 0. For the solutions that stay bounded at a "
                "singular end, give no condition there"
            )
        signed = text.replace("\\pm", "±").replace("\\mp", "∓")
        signed = RAISED_SIGN.sub(lambda sign: normalize("NFKC", sign[0]).strip("^_{}()"), signed)
        for reading in dict.fromkeys(signed.translate(str.maketrans("±∓", signs)) for signs in ("-+", "+-")):
            yield Place(f"condition {number}", reading)
