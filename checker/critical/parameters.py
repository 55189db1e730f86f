"""A problem as a function of its parameter, which a rule may set to a point or to a disc (SPEC 9.1)."""

import attrs
from flint import acb, arb, fmpq

from checker.core.compare import require, require_at_most
from checker.core.disc import Disc
from checker.core.exact import Complex, Interval
from checker.core.expressions.tree import Parameter
from checker.core.problem import Problem, free_parameter, with_parameter


@attrs.frozen
class ComplexParameter(Parameter):
    """No file states one. It has no interval, so nothing can take it for real."""

    disc: Disc

    @property
    def has_values(self) -> bool:
        return True

    def ball(self) -> acb:
        return self.disc.centre.ball() + acb(arb(0, 1), arb(0, 1)) * arb(self.disc.radius)


def on_disc(problem: Problem, disc: Disc) -> Problem:
    parameter = ComplexParameter(free_parameter(problem).name, None, disc)
    return with_parameter(problem, parameter)


def at_point(problem: Problem, point: Complex) -> Problem:
    if point.im != 0:
        return on_disc(problem, Disc(point, fmpq(0)))
    parameter = Parameter(free_parameter(problem).name, Interval(point.re, point.re))
    return with_parameter(problem, parameter)


def prove_on_interval(problem: Problem, claimed: Interval, *points: Complex) -> Interval:
    """The stated interval, which lies in the claimed one and holds these points."""
    stated = free_parameter(problem).real_interval()
    require_at_most(claimed.low, stated.low, "critical.low")
    require_at_most(stated.high, claimed.high, "critical.high")
    are_inside = all(point.im == 0 and stated.low <= point.re <= stated.high for point in points)
    require(are_inside, "critical.sample", "each sample lies in the parameter's interval")
    return stated
