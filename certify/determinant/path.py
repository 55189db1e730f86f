"""The path of a boundary-value problem by position, and the choice of steps along it (SPEC 8.3)."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import attrs
from flint import acb, acb_poly, ctx
from gmpy2 import mpq

from certify.core.errors import NotCertifiedError, TooLargeError
from certify.core.formula.balls import Symbols, real_ball
from certify.core.numbers import Rational, shown
from certify.determinant.balls import ball_value, bits_of, modulus_bits, unit_box
from certify.determinant.boundary import BoundaryProblem, End, Equations
from certify.determinant.clearing import System, solved
from certify.determinant.recurrence import Stencil

PLANNING_BITS = 192
PLANNING_TERMS = 16
LARGEST_STEPS = 2000
FIRST_STEPS, FORETOLD = 250, 30  # after these, a plan stops if it is on course for so many times the limit
HALVINGS = 200
REACHES = (4, 8, 16, 32, 64)  # a series gains at least two bits a term, since its terms are costly
# A leading coefficient may change by this share on one step. The series then gains about one bit a term.
VARIATION, ANALYTIC_VARIATION = 0.5, 0.3
# The growth on one step, as a share of the precision. Longer steps need fewer terms in all, but where the
# coefficients are no polynomials a step costs the square of its terms.
GROWTH, ANALYTIC_GROWTH = 0.3, 0.06
WASTE = 1.15  # a step may overestimate the growth by this factor against two of half its length,
ALLOWANCE = 0.03  # and by this share of the precision


class Leg(NamedTuple):
    """One step, on one piece."""

    span: int
    start: Rational
    end: Rational
    growth: float
    reach: int = 1
    least_terms: int = 0  # which Cauchy's bound on the coefficients needs at that reach


@attrs.frozen(slots=False, eq=False)
class Path:
    """Corner k is at the position k, and the left ray is the span −1."""

    problem: BoundaryProblem

    def __reduce__(self) -> tuple[type["Path"], tuple[BoundaryProblem]]:
        return Path, (self.problem,)

    @property
    def last(self) -> int:
        return len(self.problem.corners) - 1

    @property
    def ends(self) -> tuple[End, End]:
        return self.problem.left, self.problem.right

    @cached_property
    def spans(self) -> range:
        first = -(self.problem.left.direction is not None)
        return range(first, first + self.problem.piece_count)

    @cached_property
    def slots(self) -> list[tuple[int, int]]:
        return [(j, k) for j, order in enumerate(self.problem.orders) for k in range(order)]

    def span_at(self, position: Rational | float) -> int:
        return max(self.spans[0], min(self.spans[-1], math.floor(position)))

    def equations(self, span: int) -> Equations:
        return self.problem.equations(span - self.spans[0])

    def system(self, span: int) -> System:
        return self._systems[(span - self.spans[0]) % len(self._systems)]

    @cached_property
    def _systems(self) -> list[System]:
        return [solved(piece, self.problem.orders) for piece in self.problem.pieces]

    def constants(self) -> Symbols:
        """A free parameter is taken at the middle of its interval."""
        parameter = self.problem.parameter
        return {"parameter": acb(real_ball(parameter.middle))} if parameter else {}

    def slope(self, span: int) -> acb:
        """dx/d(position)."""
        corners, values = self.problem.corners, self.constants()
        direction = self.ends[span >= 0].direction
        if direction is not None and span in (-1, self.last):
            return ball_value(direction, values) * (-1 if span < 0 else 1)
        return ball_value(corners[span + 1], values) - ball_value(corners[span], values)

    def line(self, span: int, start: Rational, end: Rational) -> tuple[acb, acb]:
        """x at the start, and its change up to the end."""
        corner, slope = max(0, span), self.slope(span)
        origin = ball_value(self.problem.corners[corner], self.constants())
        return origin + slope * real_ball(start - corner), slope * real_ball(end - start)


@attrs.frozen
class Planner:
    """It chooses steps for every λ in a disc, at one precision."""

    path: Path
    eigenvalue: acb_poly
    bits: float
    systems: Callable[[int], System]  # by span

    def legs(self, start: Rational, end: Rational, is_singular: bool = False) -> list[Leg]:
        legs: list[Leg] = []
        length = mpq(2) ** math.ceil(math.log2(abs(end - start) or 1))
        with ctx.workprec(PLANNING_BITS):
            for goal in self._goals(start, end):
                while start != goal:
                    legs.append(self._longest(start, goal, 2 * length, is_singular and not legs))
                    if legs[-1].end != goal:
                        length = abs(legs[-1].end - start)
                    start = legs[-1].end
                    # Steps that leave a singular point grow fast, so the first ones foretell nothing.
                    left = float(abs(end - start) / length) / FORETOLD if len(legs) >= FIRST_STEPS else 0
                    if len(legs) + left > LARGEST_STEPS:
                        raise TooLargeError(
                            f"the solutions change so fast that the path needs more than {LARGEST_STEPS} steps"
                        )
        return legs

    def growth(self, legs: Sequence[Leg], is_singular: bool = False) -> float:
        """Along steps that were chosen for another disc. It is infinite if they cannot serve this one."""
        with ctx.workprec(PLANNING_BITS):
            stencils = [self._stencil(*leg[:3], is_singular and not k) for k, leg in enumerate(legs)]
            return sum(s.growth() if s.variation() < 1 else math.inf for s in stencils)

    def _goals(self, start: Rational, end: Rational) -> Iterator[Rational]:
        passed = [mpq(k) for k in range(self.path.last + 1) if min(start, end) < k < max(start, end)]
        yield from passed if start < end else reversed(passed)
        yield end

    def _longest(self, start: Rational, goal: Rational, length: Rational, is_singular: bool) -> Leg:
        span, way = self.path.span_at((start + goal) / 2), 1 if goal > start else -1
        while length >= 2 * abs(goal - start):
            length /= 2
        for _ in range(HALVINGS):
            if leg := self._tried(span, start, start + way * min(length, abs(goal - start)), is_singular):
                return leg
            length /= 2
        raise NotCertifiedError(
            f"no step leads on from x = {shown(complex(self.path.line(span, start, goal)[0]))}: there, for some "
            "eigenvalue in question, a coefficient is singular or the leading one vanishes"
        )

    def _tried(self, span: int, start: Rational, end: Rational, is_singular: bool) -> Leg | None:
        is_analytic, nats = bool(self.systems(span).analytic), self.bits * math.log(2)
        least_terms, reach = self._cauchy(span, start, end) if is_analytic else (0, 1)
        if least_terms > self.bits / 2 + PLANNING_TERMS:
            return None
        whole = self._stencil(span, start, end, is_singular)
        if not whole.variation() <= (ANALYTIC_VARIATION if is_analytic else VARIATION):
            return None
        if not (growth := whole.growth()) <= nats * (ANALYTIC_GROWTH if is_analytic else GROWTH):
            return None
        if growth > ALLOWANCE * nats:
            middle = (start + end) / 2
            halves = self._stencil(span, start, middle, is_singular), self._stencil(span, middle, end, False)
            if growth > WASTE * sum(half.growth() for half in halves) + ALLOWANCE * nats:
                return None
        return Leg(span, start, end, growth, reach, math.ceil(least_terms))

    def _stencil(self, span: int, start: Rational, end: Rational, is_singular: bool) -> Stencil:
        line, constants = self.path.line(span, start, end), self.path.constants()
        return Stencil.expand(
            self.systems(span), line, self.eigenvalue, 8, PLANNING_TERMS, constants, is_singular
        )

    def _cauchy(self, span: int, start: Rational, end: Rational) -> tuple[float, int]:
        """The fewest terms that bound the rest of each coefficient, and the reach that gives them."""
        (origin, length), system = self.path.line(span, start, end), self.systems(span)

        def largest(reach: float) -> float:
            values = {**self.path.constants(), "x": origin + abs(length) * reach * unit_box()}
            return max(bits_of(abs(ball_value(tree, values))) for tree in system.analytic)

        # A coefficient counts only against the leading one.
        values = {**self.path.constants(), "x": origin + length}
        tops = (
            ball_value(tree, values) for j, n in enumerate(system.orders) for tree in system.rows[j][j, n]
        )
        scale = min(largest(1), max(map(modulus_bits, tops)))
        if not math.isfinite(scale):
            return math.inf, 1
        return min(((self.bits + largest(reach) - scale) / math.log2(reach), reach) for reach in REACHES)
