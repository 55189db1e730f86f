"""Bounds on the solution that decays along a ray, for one equation of second order (SPEC 8.5)."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated

import attrs
from flint import acb, acb_poly, arb, ctx, fmpq

from checker.core import limits
from checker.core.compare import require, require_at_most, require_less
from checker.core.exact import Complex
from checker.core.expressions.formulas import (
    LAMBDA,
    degree_in,
    in_lambda,
    minus,
    number,
    over,
    power,
    times,
    total,
)
from checker.core.expressions.functions import derivative
from checker.core.expressions.tree import Expression
from checker.determinant.asymptotic import bounded, far_along
from checker.determinant.balls import in_balls
from checker.determinant.boundary import BoundaryProblem
from checker.determinant.models import value_ball
from checker.determinant.system import Term
from checker.determinant.vanishing import FarEquation

BOUND_PRECISION = 128  # the bounds on the ray are crude, whatever the precision of the series
# In units of `far`. Whether a solution tends to 0 is decided so far out, where forms are sharp.
REMOTE = 2**32


@attrs.frozen
class RayCover:
    tilt: fmpq  # tan θ
    far: fmpq  # the distance from the corner at which balls hand over to the asymptotic form
    cells: Annotated[int, range(1, limits.CELLS + 1)]

    def work(self, problem: BoundaryProblem) -> int:
        nodes = sum(term.coefficient.size for piece in problem.pieces for terms in piece for term in terms)
        return 200 * nodes * self.cells


class Barrier:
    """u″ + drift·u′ + … = 0 in x becomes w″ = qw in t, for x = corner + t·direction."""

    def __init__(self, problem: BoundaryProblem, side: int, eigenvalue: acb_poly, cover: RayCover):
        self.cover, self.decays = cover, problem.ends[side].decays
        self.outward, self.position = 2 * side - 1, side * problem.last
        span = problem.last if side else -1
        origin, slope = problem.line(span)
        with ctx.workprec(BOUND_PRECISION):
            self.corner, self.direction = origin + self.position * slope, self.outward * slope
            self.symbols = {**problem.constants(), "lambda": value_ball(eigenvalue)}
            self.turn, self.square = acb(1, arb(cover.tilt)), self.direction * self.direction
            self.weight = self.turn * self.square / arb(1 + cover.tilt * cover.tilt)
        self.drift, self.potential = (self.ratio(problem.equations(span)[0], k) for k in (1, 0))
        quarter, half = number(fmpq(1, 4)), number(fmpq(1, 2))
        self.height = minus(  # q over the square of the direction
            total(times(quarter, self.drift, self.drift), times(half, derivative(self.drift))), self.potential
        )

    @staticmethod
    def ratio(equation: Sequence[Term], order: int) -> Expression:
        """A coefficient over the leading one. A power of λ in both is divided out, since balls would overstate it."""
        above, below = (_by_power(equation, k) for k in (order, 2))
        if not 1 < len(above) == len(below) or degree_in(times(above[-1], below[-1]), "x") != 0:
            return over(coefficient(equation, order), coefficient(equation, 2))
        whole = over(above[-1], below[-1])
        rest = [minus(a, times(whole, b)) for a, b in zip(above[:-1], below[:-1], strict=True)]
        return total(whole, over(in_lambda(rest), in_lambda(below)))

    def leak(self, onset: fmpq, origin: fmpq, slope: Complex | None) -> tuple[arb, acb]:
        """A bound on the error in u at the onset, and the drift there.

        At the origin the solution has u = 1 and this slope, or else u = 0 and the slope 1.
        """
        near, out = (self.outward * (position - self.position) for position in (onset, origin))
        far, cells = self.cover.far, self.cover.cells
        in_order = 0 < near < out <= far and far > 1
        require(
            in_order, "decay.order", "the onset, the start and the far point follow each other on the ray"
        )
        with ctx.workprec(BOUND_PRECISION):
            exponent, lowest = arb(0), self._far_rate()
            beyond = [self._at(self.height, low.union(high)) for low, high in _geometric(out, far, cells)]
            for height in beyond:
                lowest = lowest.min(self._rate(height))
            for low, high in _geometric(near, out, cells):
                rate, drift = (
                    self._rate(self._at(self.height, low.union(high))),
                    self._at(self.drift, low.union(high)),
                )
                exponent += (high - low) * ((self.direction * drift).real / 2 - rate)
                lowest = lowest.min(rate)
            if self.decays:
                self._prove_vanishing()
            mismatch = abs(self.direction) if slope is None else self._mismatch(slope, out, beyond)
            return mismatch * exponent.upper().exp() / lowest, self._at(self.drift, arb(near))

    def _mismatch(self, slope: Complex, out: fmpq, beyond: Sequence[acb]) -> arb:
        """How far the start is from the decaying solution, if q stays near κ² from there on."""
        kappa = -self.direction * (slope.ball() + self._at(self.drift, arb(out)) / 2)
        require_less(0, kappa.real, "decay.rate")
        require_at_most(0, (self.turn * kappa).real, "decay.slope")
        form = far_along(self.corner, self.direction, arb(self.cover.far), self.symbols)(self.height)
        distance = arb(0)
        for height in (*beyond, bounded(form)):
            distance = distance.max((self.square * height - kappa * kappa).abs_upper())
        return distance / kappa.real

    def _prove_vanishing(self) -> None:
        form = far_along(self.corner, self.direction, arb(REMOTE * self.cover.far), self.symbols)
        height = form(self.height)
        turned = height * height.constant(self.weight)
        FarEquation(form, self.direction, self.drift, self.potential, turned).prove_vanishing()

    def _at(self, formula: Expression, t: arb) -> acb:
        return in_balls({**self.symbols, "x": self.corner + self.direction * t})(formula)

    def _rate(self, height: acb) -> arb:
        square = (self.weight * height).real
        require_less(0, square, "decay.barrier")
        return square.lower().sqrt()

    def _far_rate(self) -> arb:
        form = far_along(self.corner, self.direction, arb(self.cover.far), self.symbols)(self.height)
        square = (self.weight * form.ball).real.lower() * (form.least_scale() or arb(0))
        require_less(0, square, "decay.far")
        return square.sqrt()


def _by_power(equation: Sequence[Term], order: int) -> list[Expression]:
    terms = [term for term in equation if term.derivative == order]
    powers = range(1 + max((term.power for term in terms), default=0))
    return [total(*(term.coefficient for term in terms if term.power == m)) for m in powers]


def coefficient(equation: Sequence[Term], order: int) -> Expression:
    return total(*(times(t.coefficient, power(LAMBDA, t.power)) for t in equation if t.derivative == order))


def _geometric(low: fmpq, high: fmpq, cells: int) -> list[tuple[arb, arb]]:
    growth = arb(high / low).log() / cells
    return list(pairwise(low * (k * growth).exp() for k in range(cells + 1)))
