"""Enclose an entry in all the cells far out on one side, class by class (SPEC 4.14)."""

from math import lcm

from flint import acb, arb

from checker.core.compare import is_less
from checker.core.expressions.algebra import is_image
from checker.core.expressions.enclose import DIRECTIONS, Sites, enclose, value
from checker.core.expressions.formulas import IMAGINARY_UNIT, X, degree_in, moved, number, times, total
from checker.core.expressions.switches import settled
from checker.core.expressions.tree import Expression, Parameter
from checker.core.limits import PERIOD
from checker.determinant.asymptotic import bounded, far_along

TURN = times(number(2), Expression("pi"))
TURNS = {"sin": TURN, "cos": TURN, "exp": times(TURN, IMAGINARY_UNIT)}  # the period of each function
EVERY_SITE = Sites(DIRECTIONS["Z"])


def far_balls(entry: Expression, parameter: Parameter | None, way: int, horizon: int) -> list[acb]:
    """In each cell n with way·n ≥ horizon, the entry lies in the ball at n modulo their number."""
    symbols = {} if parameter is None else {"parameter": parameter.ball()}
    classes = 2

    def rewritten(part: Expression) -> Expression:
        """With x for the site, except in periodic calls. A call that only oscillates becomes a symbol."""
        nonlocal classes
        if part.head in TURNS and degree_in(part.arguments[0], "n"):
            period = _period(part, parameter)
            if period is not None and lcm(classes, period) <= 2 * PERIOD:
                classes = lcm(classes, period)
                return part
            if _oscillates(part, parameter):
                symbols[repr(part)] = enclose(part, parameter, EVERY_SITE)[0]
                return Expression(repr(part))
        return X if part.head == "n" else part._replace(arguments=tuple(map(rewritten, part.arguments)))

    formula = rewritten(settled(entry, way * horizon, way))
    sites = ({"n": acb(n), "(-1)^n": acb((-1) ** n)} for n in range(classes))
    return [bounded(far_along(acb(0), acb(way), arb(horizon), symbols | site)(formula)) for site in sites]


def _period(call: Expression, parameter: Parameter | None) -> int | None:
    """Balls suggest a number of sites over which the argument gains whole turns, and algebra proves it."""
    argument, turn = call.arguments[0], TURNS[str(call.head)]
    slope = enclose(argument, parameter, EVERY_SITE)[1] / value(turn)
    for period in range(1, PERIOD + 1) if is_less(abs(slope), 2**32) else ():
        if (turns := (slope * period).unique_fmpz()) is not None:
            gained = total(argument, times(number(int(turns)), turn))
            return period if is_image(gained, moved(argument, period), (), 1) else None
    return None


def _oscillates(call: Expression, parameter: Parameter | None) -> bool:
    """Whether its argument moves only in the direction of the function's period."""
    moving = enclose(call.arguments[0], parameter, EVERY_SITE).coeffs()[1:]
    return all((c.real if call.head == "exp" else c.imag).is_zero() for c in moving)
