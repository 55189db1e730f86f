"""Enclose a formula on all of a ray past some point (SPEC 4.17)."""

from collections.abc import Callable

import attrs
from flint import acb, arb

from checker.core.compare import is_at_most, is_less, require
from checker.core.expressions.formulas import evaluator
from checker.core.expressions.tree import Expression
from checker.determinant.balls import Symbols, ball_of, function_of
from checker.determinant.models import unit_square


@attrs.frozen
class Asymptotic:
    """At each t ≥ start > 1 the value is b·exp(μt)·t^ν, for some b, μ and ν in these balls."""

    start: arb
    ball: acb
    mu: arb = attrs.Factory(arb)
    nu: arb = attrs.Factory(arb)

    def constant(self, ball: acb) -> "Asymptotic":
        return Asymptotic(self.start, ball)

    def __mul__(self, other: "Asymptotic") -> "Asymptotic":
        return Asymptotic(self.start, self.ball * other.ball, self.mu + other.mu, self.nu + other.nu)

    def __add__(self, other: "Asymptotic") -> "Asymptotic":
        if self.ball.is_zero():
            return other
        for greater, lesser in ((self, other), (other, self)):
            ratio = Asymptotic(self.start, lesser.ball, lesser.mu - greater.mu, lesser.nu - greater.nu)
            if (ball := ratio.bounded()) is not None:
                return attrs.evolve(greater, ball=greater.ball + ball)
        share = arb(0).union(arb(1))  # whichever is the greater at t, the other is a share of it
        ball = (self.ball + share * other.ball).union(share * self.ball + other.ball)
        return Asymptotic(self.start, ball, self.mu.union(other.mu), self.nu.union(other.nu))

    def bounded(self) -> acb | None:
        """One ball for all t, if the scale exp(μt)·t^ν is proved not to rise."""
        if self.ball.is_zero() or (self.mu.is_zero() and self.nu.is_zero()):
            return self.ball
        most = _falls_from(self.mu, self.nu, self.start)
        return None if most is None else self.ball * arb(0).union(most)

    def least_scale(self, nu: int = 0) -> arb | None:
        """A lower bound on exp(μt)·t^ν over t^nu, if that is proved not to fall."""
        most = _falls_from(-self.mu, nu - self.nu, self.start)
        return None if most is None else 1 / most


def _falls_from(mu: arb, nu: arb, start: arb) -> arb | None:
    mu, nu = mu.upper(), nu.upper()
    return (
        (mu * start + nu * start.log()).exp()
        if is_at_most(mu, 0) and is_at_most(mu * start + nu, 0)
        else None
    )


def far_along(
    corner: acb, direction: acb, start: arb, symbols: Symbols
) -> Callable[[Expression], Asymptotic]:
    """For x = corner + t·direction."""
    x = Asymptotic(start, direction, nu=arb(1)) + Asymptotic(start, corner)
    return evaluator(lambda head: x if head == "x" else x.constant(ball_of(head, symbols)), form_of_call)


def form_of_call(name: str, z: Asymptotic, *exponent: Asymptotic) -> Asymptotic:
    if name == "/":
        return Asymptotic(z.start, function_of("/", z.ball), -z.mu, -z.nu)
    if name in ("sqrt", "pow"):
        return _power(z, bounded(exponent[0]) if exponent else acb(1) / 2)
    if name == "log":  # log t is log(start) times a power of t that lies between 0 and 1/log(start)
        logarithm = Asymptotic(z.start, acb(z.nu * z.start.log()), nu=arb(0).union(1 / z.start.log()))
        return Asymptotic(z.start, acb(z.mu), nu=arb(1)) + logarithm + z.constant(function_of("log", z.ball))
    if (ball := z.bounded()) is not None:
        return z.constant(function_of(name, ball))
    if name == "exp":
        return _exponential(z)
    if name in ("erf", "arctan"):
        return _levelling(name, z)
    unit = acb(1) if name.endswith("h") else acb(0, 1)
    if name.startswith("tan"):
        sign = 1 if is_less(0, (unit * z.ball).real) else -1
        small = bounded(_exponential(z * z.constant(-2 * sign * unit)))
        return z.constant(sign * (1 - small) * function_of("/", 1 + small) / unit)
    rising, falling = (_exponential(z * z.constant(sign * unit)) for sign in (1, -1))
    if name.startswith("cos"):
        return (rising + falling) * z.constant(acb(1) / 2)
    return (rising + falling * z.constant(acb(-1))) * z.constant(1 / (2 * unit))


def _levelling(name: str, z: Asymptotic) -> Asymptotic:
    """Both functions are odd, and tend to a limit in the right half-plane."""
    sign = 1 if is_less(0, z.ball.real) else -1
    require(is_less(0, sign * z.ball.real), "asymptotic.half-plane", "erf and arctan keep to a half-plane")
    if name == "arctan":
        return z.constant(sign * acb.pi() / 2 - function_of(name, bounded(form_of_call("/", z))))
    rest = _exponential(z * z * z.constant(acb(-1)))  # it bounds the modulus of erfc(sign·z)
    share = acb(arb(0).union(arb(1))) if z.ball.imag.is_zero() else unit_square()
    return z.constant(sign * (1 - share * bounded(rest).abs_upper()))


def _power(z: Asymptotic, exponent: acb) -> Asymptotic:
    phase = acb(1) if exponent.imag.is_zero() or (z.mu.is_zero() and z.nu.is_zero()) else unit_square()
    ball = function_of("pow", z.ball, exponent) * phase
    return Asymptotic(z.start, ball, z.mu * exponent.real, z.nu * exponent.real)


def _exponential(z: Asymptotic) -> Asymptotic:
    if z.mu.is_zero() and (z.nu - 1).is_zero():
        return Asymptotic(z.start, acb(1) if z.ball.imag.is_zero() else unit_square(), z.ball.real)
    require(is_at_most(z.ball.real, 0), "asymptotic.exponential", "no coefficient outgrows every exp(a*t)")
    slope = z.least_scale(nu=1)
    return Asymptotic(z.start, unit_square(), arb(0) if slope is None else (slope * z.ball.real).upper())


def bounded(z: Asymptotic) -> acb:
    ball = z.bounded()
    require(ball is not None, "asymptotic.bounded", "each exponent, tan and tanh is bounded along the ray")
    return acb(arb.nan()) if ball is None else ball
