"""Enclose an expression at one site, or at all sites at once (SPEC 4.7).

The result is a polynomial in n with balls for coefficients. At each site the value is that of *some*
polynomial in those balls, so a bounded term such as sin(n) is simply the ball [−1, 1].
"""

from contextlib import suppress
from functools import reduce
from math import prod

import attrs
from flint import acb, acb_poly, arb, arb_poly, fmpq

from checker.core import limits
from checker.core.compare import is_at_most, is_less, require
from checker.core.errors import InvalidError, RejectedError
from checker.core.expressions.formulas import moved
from checker.core.expressions.switches import has_switch, settled
from checker.core.expressions.tree import SWITCHES, Expression, Parameter

DIRECTIONS = {"N": (1,), "Z": (1, -1)}
NEAR = 64  # a lower bound looks at this many sites one by one, and at the rest together
WINDOWS = tuple(NEAR << k for k in range(9))  # the far bounds take the first of these that serves
FAR_SCANS = 64


@attrs.frozen
class Sites:
    """The n in question: all of ℕ or ℤ, as the directions (1,) or (1, −1) from 0."""

    directions: tuple[int, ...]
    is_far: bool = False  # whether to use the far bounds, which take more terms and cost more


def depends_on_site(expression: Expression) -> bool:
    return expression.head in ("n", "(-1)^n") or any(map(depends_on_site, expression.arguments))


def scans(expression: Expression) -> int:
    """How many of its terms may make the far bounds visit every site of a window."""
    is_scanned = expression.head in ("/", "exp") and depends_on_site(expression.arguments[-1])
    return is_scanned + sum(map(scans, expression.arguments))


def value(expression: Expression, parameter: Parameter | None = None, site: int | None = None) -> acb:
    return enclose(expression, parameter, site)[0]


def enclose(expression: Expression, parameter: Parameter | None, where: Sites | int | None) -> acb_poly:
    head = expression.head
    if not expression.arguments:
        return _leaf(head, parameter, where)
    if head in SWITCHES:
        if not isinstance(where, int) and depends_on_site(expression):
            raise InvalidError("the symbol n has no meaning in this operator")
        return enclose(settled(expression, where if isinstance(where, int) else 0, 0), parameter, where)
    arguments = [enclose(argument, parameter, where) for argument in expression.arguments]
    if head == "+":
        return sum(arguments, acb_poly())
    if head in ("*", "^"):
        limits.within(sum(argument.degree() for argument in arguments), limits.DEGREE, "the degree in n")
        return prod(arguments[1:], start=arguments[0])
    last, name = arguments[-1], str(head)
    if head == "/" and last.degree() > 0 and isinstance(where, Sites) and where.is_far:
        return _quotient(arguments[0], last, where.directions)
    ball = _over_sites(name, last, where) if last.degree() > 0 else _at_point(name, last[0])
    return arguments[0] * _bounded(ball) if head == "/" else acb_poly([_bounded(ball)])


def enclose_sides(
    expression: Expression, parameter: Parameter | None, sites: Sites, origin: int
) -> dict[int, acb_poly]:
    """For each direction, an enclosure at the origin and at all sites beyond it. Only a switch makes them differ."""
    if not has_switch(expression):
        return dict.fromkeys(sites.directions, enclose(expression, parameter, sites))
    sides = {}
    for way in sites.directions:
        first, plain = _past_switches(expression, origin, way)
        outward = enclose(moved(plain, first, way), parameter, Sites((1,), sites.is_far))
        far = outward(acb_poly([-way * first, way]))
        misses = (value(expression, parameter, n) - far(acb(n)) for n in range(origin, first, way))
        sides[way] = far + reduce(acb.union, misses, acb(0))
    return sides


def switch_scan(expression: Expression, sites: Sites, origin: int) -> int:
    """How many nodes `enclose_sides` evaluates site by site."""
    ways = sites.directions if has_switch(expression) else ()
    return expression.size * sum(abs(_past_switches(expression, origin, way)[0] - origin) for way in ways)


def _past_switches(expression: Expression, origin: int, way: int) -> tuple[int, Expression]:
    """A site from which on no switch changes, and the expression there."""
    first = origin + way
    while abs(first - origin) < WINDOWS[-1]:
        with suppress(RejectedError):
            return first, settled(expression, first, way)
        first += first - origin
    return first, settled(expression, first, way)


def _bounded(ball: acb) -> acb:
    require(ball.is_finite(), "expression.bounded", "each reciprocal and function is defined and bounded")
    return ball


def _leaf(head: str | fmpq, parameter: Parameter | None, where: Sites | int | None) -> acb_poly:
    if isinstance(head, fmpq):
        return acb_poly([arb(head)])
    if head in ("i", "pi"):
        return acb_poly([acb(0, 1) if head == "i" else acb.pi()])
    if head == "parameter" and parameter is not None:
        return acb_poly([parameter.ball()])
    if head == "n" and where is not None:
        return acb_poly([0, 1] if isinstance(where, Sites) else [where])
    if head == "(-1)^n" and where is not None:
        return acb_poly([arb(0, 1) if isinstance(where, Sites) else (-1) ** (where % 2)])
    raise InvalidError(f"the symbol {head} has no meaning in this operator")


def _at_point(name: str, x: acb) -> acb:
    if name in ("sqrt", "log") and not is_less(0, x.real):  # off the cut, each commutes with conjugation
        return _unbounded()
    result: acb = 1 / x if name == "/" else getattr(x, name)()
    return result


def _over_sites(name: str, argument: acb_poly, where: Sites | int | None) -> acb:
    """A ball that holds the function's values, or 1/argument, at every site."""
    sites = where if isinstance(where, Sites) else Sites(())
    real = arb_poly([coefficient.real for coefficient in argument.coeffs()])
    imaginary = arb_poly([coefficient.imag for coefficient in argument.coeffs()])
    period = arb(0, 4)
    if name in ("sin", "cos") and imaginary.degree() <= 0:
        return _at_point(name, acb(period, imaginary[0]))
    if name == "tanh" and imaginary.degree() < 0:
        return acb(arb(0, 1))
    if name == "exp":
        phase = acb(0, imaginary[0] if imaginary.degree() <= 0 else period).exp()
        return arb(0).union((-_minimum(-real, sites)).exp()) * phase
    if name == "/" and is_less(0, least := _minimum(real, sites)):
        size = 1 / least
        return acb(arb(0).union(size), 0 if imaginary.degree() < 0 else size.union(-size))
    return _unbounded()


def _minimum(polynomial: arb_poly, sites: Sites) -> arb:
    """A lower bound over all sites, or a ball that is not finite."""
    for window in WINDOWS if sites.is_far else (NEAR,):
        beyond = [polynomial(arb_poly([way * window, way])) for way in sites.directions]
        if all(is_at_most(0, coefficient) for side in beyond for coefficient in side.coeffs()[1:]):
            values = (polynomial(arb(way * n)) for way in sites.directions for n in range(window + 1))
            return reduce(arb.min, values, polynomial[0]).lower()
    return arb.nan()


def _quotient(above: acb_poly, below: acb_poly, directions: tuple[int, ...]) -> acb_poly:
    """Divide, and bound what remains. Any polynomial would be sound as the whole part."""
    degree, whole = below.degree(), acb_poly()
    for power in range(above.degree() - degree, -1, -1):
        leading = _bounded((above - whole * below)[power + degree] / below[degree])
        whole += acb_poly([0] * power + [leading.mid()])
    rest = (above - whole * below).coeffs()
    result = whole + _ratio(acb_poly(rest[: degree + 1]), below, directions)
    if len(rest) > degree + 1:
        top = _ratio(acb_poly([0] * degree + [1]), below, directions)
        result += acb_poly([0, *rest[degree + 1 :]]) * top
    return result


def _ratio(above: acb_poly, below: acb_poly, directions: tuple[int, ...]) -> acb:
    """A ball that holds above/below at every site. The degree above is at most that below."""
    powers = range(below.degree(), -1, -1)
    top, bottom = (acb_poly([side[power] for power in powers]) for side in (above, below))  # in 1/n
    for window in WINDOWS:
        inverse = acb(arb(0, fmpq(1, window)))
        if is_less(bottom[0].abs_upper(), 2 * bottom(inverse).abs_lower()):
            sites = (acb(way * n) for way in directions for n in range(window + 1))
            values = [top(inverse) / bottom(inverse), *(above(n) / below(n) for n in sites)]
            return _bounded(reduce(acb.union, map(_bounded, values)))
    return _bounded(_unbounded())


def _unbounded() -> acb:
    return acb(arb.nan(), arb.nan())
