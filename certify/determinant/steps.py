"""Choose the steps along a path, from the bounds that the checker will derive for them (SPEC 8.12)."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import attrs
import numpy as np
from flint import acb, arb, arb_poly, ctx
from gmpy2 import mpq
from numpy.typing import NDArray

from certify.core.errors import TooLargeError
from certify.core.formula.balls import Symbols, real_ball
from certify.core.formula.tree import Tree, is_polynomial
from certify.core.numbers import Rational, log2, round_down, text
from certify.core.regions import Disc
from certify.determinant.balls import ball_value, ball_values, modulus_bits, radius_bits, taylor, unit_box
from certify.determinant.holomorphic import ROOM, larger_radii, short_power
from certify.determinant.path import Path
from certify.determinant.rates import CANCELLATION, Approach

Reals = NDArray[np.float64]

PLANNING_BITS = 192
LARGEST_STEPS = 4000
FIRST_STEPS, FORETOLD = 250, 30  # after these, a plan stops if it is on course for so many times the limit
SHRINKINGS = 400
REACH = 4  # a series then gains two bits a term, which is near the best for any precision
LONGEST_REACH = 64  # of a step that is cut short
CELLS = 6  # across the larger disc, for a coefficient that is no polynomial
OFFSETS = [acb(j, k) for j in range(1 - CELLS, CELLS, 2) for k in range(1 - CELLS, CELLS, 2)]  # of its boxes
VARIATION = 0.95  # the share by which a leading coefficient may change on the larger discs
# The growth on the larger disc, as a share of the accuracy. Several solutions must stay apart within one step.
GROWTH, GROWTH_OF_SEVERAL = 1.2, 0.7
SLACK = 1.03  # of the checker's rate, over ours
LARGEST_GROWTH = 1e100  # any more counts as infinite, so that no sum overflows
GUARD_BITS = 24
WRAPPING = 2.2  # bits of precision for each unit of growth: the terms cancel, and complex balls widen


class Coefficients:
    """Those of the system near one point of the path, in doubles. Each is Σ f_m(λ)·g_m(x)."""

    def __init__(self, path: Path, span: int, position: Rational, eigenvalue: complex) -> None:
        system, slots = path.step_system(span), path.slots_at(span)
        self.path, self.span, self.position, self.eigenvalue = path, span, position, eigenvalue
        self.system, self.orders, self.size = system, system.orders, len(slots)
        self.x, self.slope = path.line(span, position, position + 1)
        # The last place of each row is for its leading coefficient.
        terms = [
            (j * (self.size + 1) + (slots.index(slot) if slot in slots else self.size), number, tree)
            for j, row in enumerate(system.rows)
            for slot, by_factor in row.items()
            for number, tree in enumerate(by_factor)
        ]
        self.trees = [tree for _, _, tree in terms]
        self.numbers = np.array([number for _, number, _ in terms])  # of the factors f
        self.places = np.eye(len(self.orders) * (self.size + 1))[[place for place, _, _ in terms]]
        self.series = [taylor(tree, "x", self.x, self.slope, 1, path.constants()) for tree in self.trees]
        values = np.array([complex(series[0]) for series in self.series])
        at_centre = {**path.constants(), "lambda": acb(eigenvalue)}
        factors = np.array([complex(ball_value(factor, at_centre)) for factor in system.factors])[
            self.numbers
        ]
        self.values, self.moduli, self.factor_moduli = values, np.abs(values), np.abs(factors)
        self.centres = (values * factors @ self.places).reshape(len(self.orders), -1)
        is_plain = not system.functions and all(is_polynomial(tree, "x") for tree in self.trees)
        self.cells = 1 if is_plain else CELLS

    @cached_property
    def lost_bits(self) -> float:
        """Beside a weighted singular end, x is rounded and the coefficients cancel."""
        if not any(end.powers for end in self.path.ends):
            return 0
        with ctx.workprec(bits := _planning_bits(self.position)):
            rounding = abs(self.x) + abs(self.slope * real_ball(self.position - max(0, self.span)))
            values = {**self.path.constants(), "x": self.x + unit_box() * rounding * arb(2) ** -bits}
            balls = [ball_value(tree, values) for tree in self.trees]
        return max([0, *(bits + radius_bits(z) - modulus_bits(z) for z in balls if not z.contains(0))])

    def swings(self, radius: Rational) -> Reals:
        """How far each g can move within this distance, in positions. Each is a proved bound, rounded once."""
        key, known = (self.span, self.position, radius), self.path.known_swings
        if key not in known:
            known[key] = np.array([self._swing(number, radius) for number in range(len(self.trees))])
        return np.asarray(known[key])

    def _swing(self, number: int, radius: Rational) -> float:
        tree, series = self.trees[number], self.series[number]
        if is_polynomial(tree, "x"):
            moduli = arb_poly([0, *(c.abs_upper() for c in series.coeffs()[1:])])
            return float(moduli(real_ball(radius)).upper())
        half_width = abs(self.slope) * real_ball(radius)
        return _boxed_swing(tree, "x", self.x, half_width, self.path.constants())

    def moves(self, radii: Reals) -> Reals:
        """How far each factor f can move, within each of these radii in λ."""
        size, powers = abs(self.eigenvalue), np.arange(self.system.powers)
        functions = [
            [self._move(each, radius) for each in self.system.functions] for radius in radii.tolist()
        ]
        return np.hstack([(size + radii[:, None]) ** powers - size**powers, functions])

    def _move(self, function: Tree, radius: float) -> float:
        key, known = (function, self.eigenvalue, radius), self.path.known_swings
        if key not in known:
            with ctx.workprec(PLANNING_BITS):
                centre, half_width = acb(self.eigenvalue), arb(radius)
                known[key] = _boxed_swing(function, "lambda", centre, half_width, self.path.constants())
        return float(ROOM * known[key])

    def bounds(self, swings: Reals, moves: Reals) -> NDArray[np.float64]:
        """For each row of moves, bounds on the matrix of dY/d(position). They are infinite if there are none."""
        changes = moves[:, self.numbers] * (self.moduli + swings) + self.factor_moduli * swings
        changes = (changes @ self.places).reshape(len(moves), *self.centres.shape)
        return self._matrices((np.abs(self.centres) + changes) / self._floors(changes))

    def frozen_bounds(self, moves: Reals) -> NDArray[np.float64]:
        """The same at this point alone. A change that a whole row shares is no change of the matrix."""
        by_factor = (np.eye(moves.shape[1])[:, self.numbers] * self.values) @ self.places
        by_factor, ratios = by_factor.reshape(-1, *self.centres.shape), self.centres / self.centres[:, -1:]
        changes, rests = (
            np.tensordot(moves, np.abs(part), axes=1)
            for part in (by_factor, by_factor - ratios * by_factor[..., -1:])
        )
        return self._matrices(np.abs(ratios) + rests / self._floors(changes))

    def _floors(self, changes: Reals) -> Reals:
        leading, change = np.abs(self.centres[:, -1:]), changes[..., -1:]
        return np.where(change < VARIATION * leading, leading - change, np.nan)

    def _matrices(self, ratios: Reals) -> Reals:
        matrices = np.tile(np.eye(self.size, k=1), (len(ratios), 1, 1))
        matrices[:, np.cumsum(self.orders) - 1] = ratios[..., :-1]
        return np.asarray(np.nan_to_num(matrices * abs(complex(self.slope)), nan=np.inf, posinf=np.inf))


def _boxed_swing(tree: Tree, symbol: str, centre: acb, half_width: arb, constants: Symbols) -> float:
    """How far it can move on a square, as the checker's boxes show."""
    half, box, middle = half_width / CELLS, unit_box(), ball_value(tree, {**constants, symbol: centre})
    values = ball_values(tree, symbol, [centre + half * (offset + box) for offset in OFFSETS], constants)
    swings = [float((value - middle).abs_upper()) for value in values]
    return max(swings) if all(map(math.isfinite, swings)) else math.inf


class Step(NamedTuple):
    """What a leg needs for one disc."""

    degree: int
    wide: Rational
    rate: float  # on the larger disc in x, as the checker then bounds it


@attrs.frozen(slots=False, eq=False)
class Leg:
    """One step, on one piece."""

    coefficients: Coefficients
    end: Rational
    radius: Rational  # of the larger disc in x, in positions
    scale: Sequence[Rational]
    rate: float  # on that disc, for each position
    bits: float  # the accuracy of its matrix

    @property
    def span(self) -> int:
        return self.coefficients.span

    @property
    def start(self) -> Rational:
        return self.coefficients.position

    @cached_property
    def reach(self) -> Rational:
        return round_down(self.radius / abs(self.end - self.start), 3)

    def terms(self, degree: int) -> int:
        reach = float(self.reach)
        needed = self.bits * math.log(2) + SLACK * self.rate * float(self.radius)
        return math.ceil((needed + math.log((degree + 1) * reach / (reach - 1))) / math.log(reach))

    @property
    def precision(self) -> int:
        growth = self.rate * float(abs(self.end - self.start))
        return 32 * math.ceil((self.bits + WRAPPING * growth + GUARD_BITS + self.coefficients.lost_bits) / 32)

    def growths(self, radii: Reals, is_frozen: bool = False) -> Reals:
        """The logarithm of the checker's bound on the matrix, for each of these radii in λ.

        With coefficients that are frozen at the start it is no bound, but nearer to the truth.
        """
        near, scale = self.coefficients, np.array(self.scale, float)
        with np.errstate(all="ignore"):
            moves, swings = near.moves(radii), near.swings(self.radius) / float(self.reach)
            bounds = near.frozen_bounds(moves) if is_frozen else near.bounds(swings, moves)
            rates = (bounds @ scale / scale).max(axis=1)
            if is_frozen:
                rates[np.isfinite(rates)] = np.abs(np.linalg.eigvals(bounds[np.isfinite(rates)])).max(axis=1)
            growths = SLACK * rates * float(abs(self.end - self.start))
        return np.where(growths < LARGEST_GROWTH, growths, np.inf)

    def for_disc(self, disc: Disc) -> Step:
        """The least degree in λ at which Cauchy's bound reaches the accuracy."""
        radii = larger_radii(disc)
        stretches = radii - log2(disc.radius)
        with np.errstate(all="ignore"):
            needed = self.bits + self.growths(2**radii) / math.log(2) - np.log2(1 - 2**-stretches)
            rates = self._rates(disc, radii)
        best = int(np.argmin(degrees := np.where(np.isfinite(rates), needed / stretches - 1, np.inf)))
        if not math.isfinite(degrees[best]):
            raise self.coefficients.path.blocked(self.span, self.start)
        return Step(max(0, math.ceil(degrees[best])), short_power(radii[best]), float(rates[best]))

    def _rates(self, disc: Disc, radii: Reals) -> Reals:
        """Schwarz's lemma bounds a function of λ on the disc, from each larger one with these log₂ of its radius."""
        near, scale = self.coefficients, np.array(self.scale, float)
        if not near.system.functions:
            return np.full(len(radii), self.rate)
        moves, powers = near.moves(2**radii) * 2 ** (log2(disc.radius) - radii[:, None]), near.system.powers
        moves[:, :powers] = near.moves(np.array([float(disc.radius)]))[:, :powers]
        return np.asarray((near.bounds(near.swings(self.radius), moves) @ scale / scale).max(axis=1))

    def to_json(self, disc: Disc, is_charted: bool) -> list[object]:
        degree, wide, rate = self.for_disc(disc)
        bounds = [text(self.reach), self.coefficients.cells, degree, text(wide), list(map(text, self.scale))]
        return [
            text(self.end),
            attrs.evolve(self, rate=rate).terms(degree),
            *bounds,
            self.precision,
            is_charted,
        ]


@attrs.frozen
class Planner:
    """It chooses steps for every λ in a disc."""

    path: Path
    disc: Disc
    columns: int  # the dimension of the subspace that they carry
    step_growth: float = math.inf  # a limit on the logarithm of the growth within one step
    near: Approach | None = (
        None  # in a cone, the errors are damped in its units, so the steps must take those
    )

    def legs(self, start: Rational, end: Rational, bits: Callable[[Rational], float]) -> list[Leg]:
        """`bits` gives the accuracy that is needed at each position."""
        legs: list[Leg] = []
        # A start that has many digits is beside a singular end, where the steps are short.
        rung = min(2 * math.ceil(log2(abs(end - start) or 1)), SHRINKINGS // 2 - 2 * _depth(start))
        with ctx.workprec(_planning_bits(start)), np.errstate(all="ignore"):
            for goal in self._goals(start, end):
                while start != goal:
                    leg, rung = self._longest(start, goal, rung, bits)
                    legs.append(leg)
                    start = leg.end
                    # Steps that leave a singular point grow fast, and then they foretell nothing.
                    is_steady = len(legs) >= FIRST_STEPS and leg.radius < 2 * legs[-FIRST_STEPS].radius
                    left = REACH * abs(end - start) / leg.radius / FORETOLD if is_steady else 0
                    if len(legs) + left > LARGEST_STEPS:
                        raise TooLargeError(
                            f"the solutions change so fast that the path needs more than {LARGEST_STEPS} steps"
                        )
        return legs

    def _goals(self, start: Rational, end: Rational) -> Iterator[Rational]:
        passed = [mpq(k) for k in range(self.path.last + 1) if min(start, end) < k < max(start, end)]
        yield from passed if start < end else reversed(passed)
        yield end

    def _longest(
        self, start: Rational, goal: Rational, rung: int, bits: Callable[[Rational], float]
    ) -> tuple[Leg, int]:
        """The search starts from the last step's rung on the ladder of radii."""
        span, way = self.path.span_at((start + goal) / 2), 1 if goal > start else -1
        coefficients = Coefficients(self.path, span, start, complex(self.disc.centre))
        share = GROWTH if self.columns == coefficients.cells == 1 else GROWTH_OF_SEVERAL
        units, moves = np.ones(coefficients.size), coefficients.moves(np.array([float(self.disc.radius)]))
        if self.near:
            units = np.array([float(unit) for unit in self.near.units(self.near.nearness(start))])

        def tried(rung: int) -> tuple[Leg, float] | None:
            """With the share of the allowed growth that it takes."""
            radius = (2 + rung % 2) * mpq(2) ** (rung // 2 - 1)
            end = start + way * min(radius / REACH, abs(goal - start))
            [matrix] = coefficients.bounds(coefficients.swings(radius), moves)
            if not np.isfinite(matrix).all():
                return None
            scale, rate = _balanced(matrix, float(radius), units)
            leg = Leg(coefficients, end, radius, scale, rate, bits((start + end) / 2))
            used = rate * float(radius) / min(share * leg.bits * math.log(2), REACH * self.step_growth)
            return (leg, used) if used <= 1 else None

        if (found := tried(rung)) is None:
            for rung in range(rung - 1, rung - SHRINKINGS, -1):  # noqa: B020
                if found := tried(rung):
                    return found[0], rung
            raise self.path.blocked(span, start)
        while found[1] < 3 / 4 and found[0].reach < LONGEST_REACH and (longer := tried(rung + 1)):
            if longer[0].end == found[0].end and longer[0].terms(1) >= found[0].terms(1):
                break
            found, rung = longer, rung + 1
        return found[0], rung


def _planning_bits(position: Rational) -> int:
    return PLANNING_BITS + CANCELLATION * _depth(position)


def _depth(position: Rational) -> int:
    return int(position.denominator).bit_length()


def _balanced(matrix: Reals, radius: float, units: Reals) -> tuple[list[Rational], float]:
    """Units in which the matrix's greatest sum of a row is near its spectral radius, and that sum.

    They stay near the given units where the matrix leaves a choice.
    """
    rate = 1.05 * np.abs(np.linalg.eigvals(matrix * units / units[:, None])).max() + 1 / (2 * radius)
    for _ in range(2):  # the second round solves in the units of the first, which is better conditioned
        scaled = matrix * units / units[:, None]
        units = units * np.abs(np.linalg.solve(rate * np.eye(len(matrix)) - scaled, np.ones(len(matrix))))
    scale = [round_down(mpq(unit), 3) for unit in units / units[0]]
    rounded = np.array(scale, float)
    return scale, float((matrix @ rounded / rounded).max())
