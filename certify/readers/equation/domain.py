"""Read the corners and the rays of a domain."""

from collections.abc import Sequence
from itertools import pairwise

from certify.core.errors import InputError
from certify.core.formula.balls import enclose
from certify.core.formula.calculus import derivative, minus, substitute
from certify.core.formula.identities import are_equal, is_zero
from certify.core.formula.tokens import Token
from certify.core.formula.tree import ZERO, Tree, symbols
from certify.readers.equation.constants import exact_constant
from certify.readers.equation.linear import unknowns_in
from certify.readers.equation.parser import EquationParser
from certify.readers.equation.path import MOST_CORNERS, Path, surroundings
from certify.readers.equation.scope import Place, Scope, labelled

INFINITIES = ("inf", "infinity", "infty", "oo")


class PointParser(EquationParser):
    """It also reads infinity, as the symbol "inf"."""

    def known_names(self) -> list[str]:
        return [*super().known_names(), *INFINITIES]

    def name(self, token: Token) -> Tree:
        is_infinite = token.text in INFINITIES and token.text not in self.scope.names
        return "inf" if is_infinite else super().name(token)


def split_point(point: Tree, scope: Scope, place: Place) -> tuple[Tree, "Tree | None"]:
    """The a and the d of a + inf·d. A finite point has no d."""
    if symbols(point) & {"x", "lambda"} or unknowns_in(point):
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


def read_domain(texts: Sequence[str], scope: Scope, label: str) -> Path:
    if not 2 <= len(texts) <= MOST_CORNERS:
        raise InputError(f'{label}: expected 2 to {MOST_CORNERS} points, as in [0, 1] or [0, "inf"]')
    places = [Place(label, text) for text in texts]
    with labelled(label):
        typed = [PointParser(text, scope, label).whole() for text in texts]
    points = [split_point(point, scope, place) for point, place in zip(typed, places, strict=True)]
    for (_, direction), place in zip(points[1:-1], places[1:-1], strict=True):
        if direction is not None:
            place.fail("only the first and the last point can be infinite")
    finite = [(point, place) for (point, ray), place in zip(points, places, strict=True) if ray is None]
    for (a, _), (b, place) in pairwise(finite):
        if enclose(minus(b, a), surroundings(scope.free)).contains(0):
            place.fail("this point is the same as the one before it")
    corners = tuple(point for point, _ in finite) or (points[0][0],)
    for end in (0, -1):
        offset, direction = points[end]
        if direction is not None and not are_equal(offset, corners[end]) and not (finite and is_zero(offset)):
            places[end].fail(
                "a ray starts at the corner next to it: list that corner, and write inf*direction"
            )
    left, right = points[0][1], points[-1][1]
    if len(corners) == 1 and left is not None and right is not None and are_equal(left, right):
        places[-1].fail("both rays go in the same direction")
    return Path(corners, (left, right))
