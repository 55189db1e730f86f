"""Find the eigenvalues of μp² + V.

A complex change of variable x = αy + β keeps the eigenvalues, and a good one makes them well-conditioned
enough for doubles. High indices, where none does, come from the Bohr-Sommerfeld rule.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations
from typing import NamedTuple

import attrs
import numpy as np
from numpy.polynomial import Polynomial, polynomial
from numpy.typing import NDArray

from certify.band.hermite import balanced_scale
from certify.core.estimates import Estimate, Seed, group_estimates, select_seeds, sort_estimates
from certify.core.order import REAL_PART
from certify.families.potential.stokes import connects
from certify.families.potential.wkb import (
    Coefficients,
    Level,
    Quantisation,
    condition_bits,
    leading_estimate,
    rotation,
    rule_misfit,
)
from certify.families.truncations import trusted_modes

Frame = tuple[complex, complex]  # α and β

LARGEST_SECTION = 900
DIRECT_COUNT = 12  # beyond this index the rule is tried first
RULE_AGREEMENT = 0.05  # in units of the spacing
TUNNELLING = 0.01  # how far a well that a frame leaves out can move a mode, in the same units
WIDER = 1.5  # a mode with this many times the spread of its twin reaches another well
LEAST_TURN = 0.05  # a contour that turns less than this sees what the real line sees
# Shares of the sum of the turning points. High modes are best conditioned near them, and low ones nearer 0.
DEEP_FRAME, SHALLOW_FRAME = 0.4, 0.2
DEEP = 160  # nats to the farthest turning point; from here on the Stokes lines judge a mode, and no Wronskian
PAST_WELLS = 2  # so far out, in units of the range of the critical values, one pair of turning points is left
FAR_SPREADS = 12  # off the real line
NEAREST_ROOTS = 6
ASIDE_WEIGHT = 0.2  # a pair of turning points that lies to one side of a mode is less likely to be its own
MATCH_ERRORS = 1000  # an error is only a guess, so two frames may differ by many of them


@attrs.frozen
class Mode:
    """An estimate, with the mean and the spread of its eigenfunction along the contour."""

    estimate: Estimate
    spacing: float  # the distance to the second nearest mode of its frame, since the nearest may be its twin
    line: tuple[complex, float]  # the contour's direction, and its distance from 0
    place: float
    spread: float
    regrows: bool
    centre: complex  # its mean, as a value of x
    barrier: Coefficients  # of V − λ about that centre

    def turning_points(self) -> tuple[Coefficients, int, int]:
        """All of them, and the places of the two between which it comes nearest to the Bohr-Sommerfeld rule."""
        roots = np.asarray(polynomial.polyroots(self.barrier), complex)

        def misfit(pair: tuple[int, int]) -> float:
            left, right = map(complex, roots[list(pair)])
            aside = abs(left + right) / (abs(left - right) + self.spread)
            return rule_misfit(self.barrier, left, right) + ASIDE_WEIGHT * aside

        return roots, *min(combinations(np.argsort(np.abs(roots))[:NEAREST_ROOTS].tolist(), 2), key=misfit)

    def repeats(self, other: "Mode") -> bool:
        """Whether it can be the other mode, seen from another frame.

        Two distant wells can have the same eigenvalue to every bit of a double. And a frame that holds only
        one of two wells sees the middle of a doublet, which is no eigenvalue.
        """
        distance = abs(self.place - other.place)
        if _match(self.estimate, other.estimate):
            return distance < (2 if self.line == other.line else 4) * (self.spread + other.spread)
        is_close = abs(self.estimate[0] - other.estimate[0]) < TUNNELLING * min(self.spacing, other.spacing)
        return is_close and distance < 2 * max(self.spread, other.spread)


class View(NamedTuple):
    """The genuine modes that one frame shows, and the real part up to which it is trusted."""

    modes: list[Mode]
    end: float


@attrs.define(eq=False)
class PotentialSpectrum:
    kinetic: float
    coefficients: Coefficients
    has_zero: Callable[[complex, float], bool]  # whether the Wronskian vanishes at this point, on this scale
    _judged: list[tuple[Estimate, bool]] = attrs.field(factory=list, init=False)
    _found: list[Seed] = attrs.field(factory=list, init=False)  # of p² + V/μ
    _views: dict[Frame, View] = attrs.field(factory=dict, init=False)
    _ruled: dict[int, Seed | None] = attrs.field(factory=dict, init=False)
    _exhausted: bool = attrs.field(default=False, init=False)

    def seeds(self, indices: Sequence[int]) -> list[Seed]:
        reduced, last = self.coefficients / self.kinetic, indices[-1]
        rule: Quantisation | None = Quantisation(reduced)
        # For a low power of x alone the rule finds even the ground state.
        if reduced[1:-1].any() or len(reduced) > 8:
            count = min(last, DIRECT_COUNT)
            while True:
                self._extend(reduced, count)
                rule = self._agreeing_rule(reduced, last) if last > self._known else None
                if count == last or (rule and self._has_passed_wells(rule, last)):
                    break
                count = min(last, 2 * count)
        seeds = list(map(self._with_condition, select_seeds(self._found, indices)))
        later = [index for index in indices if index > self._known]
        if rule:
            self._ruled |= {index: rule.seed(index) for index in later if not self._ruled.get(index)}
            seeds += filter(None, map(self._ruled.get, later))
        mu = self.kinetic
        return [attrs.evolve(seed, value=mu * seed.value, separation=mu * seed.separation) for seed in seeds]

    def _agreeing_rule(self, reduced: Coefficients, index: int) -> Quantisation | None:
        """One that gives the last known eigenvalues, and reaches this index."""
        if not self._found:
            return None
        top = self._found[-1]
        mode = self._mode_of(top)
        roots, left, right = mode.turning_points()
        level = Level(complex(top.value), mode.centre + roots[left], mode.centre + roots[right])
        rules = (Quantisation(reduced), Quantisation(reduced, (top.index, level)))
        return next((rule for rule in rules if self._agrees(rule) and rule.seed(index)), None)

    def _mode_of(self, seed: Seed) -> Mode:
        return min(
            (mode for view in self._views.values() for mode in view.modes),
            key=lambda mode: abs(mode.estimate[0] - seed.value),
        )

    def _has_passed_wells(self, rule: Quantisation, index: int) -> bool:
        """The rule follows one well. Another that starts after the known eigenvalues would shift its numbers."""
        potential = Polynomial(rule.coefficients)
        bottoms, target = potential(potential.deriv().roots()), rule.seed(index)
        if (
            target is None
            or abs(target.value - bottoms.mean())
            > PAST_WELLS * np.ptp([bottoms.real, bottoms.imag], axis=1).sum()
        ):
            return target is not None
        return not ((self._found[-1].value.real < bottoms.real) & (bottoms.real < target.value.real)).any()

    def _with_condition(self, seed: Seed) -> Seed:
        """A mode far off the real line is too ill-conditioned for the band engine, which should know at once."""
        mode = self._mode_of(seed)
        if abs(mode.centre.imag) < FAR_SPREADS * mode.spread:
            return seed
        roots, left, right = mode.turning_points()
        shifted = polynomial.polysub(self.coefficients / self.kinetic, [seed.value]).astype(complex)
        bits = condition_bits(shifted, mode.centre + roots[left], mode.centre + roots[right])
        return attrs.evolve(seed, condition_bits=bits)

    def is_far_past(self, z: complex, index: int) -> bool:
        """Whether the rule, which costs little, puts the eigenvalue of this index well to the left of z."""
        seed = Quantisation(self.coefficients / self.kinetic).seed(index)
        return seed is not None and z.real > 2 * self.kinetic * abs(seed.value)

    @property
    def _known(self) -> int:
        return self._found[-1].indices[-1] if self._found else 0

    def _agrees(self, rule: Quantisation) -> bool:
        pairs = [(seed, rule.seed(seed.index)) for seed in self._found[-3:]]
        return bool(pairs) and all(
            b and abs(a.value - b.value) < RULE_AGREEMENT * a.separation for a, b in pairs
        )

    def _extend(self, reduced: Coefficients, count: int) -> None:
        if self._known >= count or self._exhausted:
            return
        wanted = count + 3  # the last seed's separation needs its successors
        size, stalls = 3 * wanted + 30, 0
        previous: list[Estimate] = []
        frames = _frames(reduced, wanted)
        while True:
            for frame in frames:
                self._look(reduced, frame, min(size, LARGEST_SECTION))
            views = [self._views[frame] for frame in frames]
            horizon, estimates = _horizon(views), _union([view.modes for view in views])
            if self._found and estimates[:1] and estimates[0][0].real > self._found[-1].value.real:
                estimates = []  # these frames have lost the lowest well
            estimates = [estimate for estimate in estimates if estimate[0].real <= horizon]
            stalls += 0 < len(estimates) <= len(previous)
            settled = len(previous) >= wanted and _same_start(previous, estimates, wanted)
            if settled or size >= LARGEST_SECTION or stalls >= 3:
                self._exhausted = not settled
                best = estimates if settled else max(estimates, previous, key=len)
                seeds = group_estimates(best, REAL_PART) if best else []
                seeds = [seed for seed in seeds[:-1] if not settled or seed.index <= wanted - 1]
                self._found = max(seeds, self._found, key=len)
                return
            previous, size = max(estimates, previous, key=len), size * 3 // 2

    def _look(self, reduced: Coefficients, frame: Frame, size: int) -> None:
        """Rounding can hide in a larger truncation what a smaller one showed, and that is then kept."""
        modes = _modes(reduced, *frame, size)
        end = modes[-1].estimate[0].real if modes else -math.inf
        if frame not in self._views or len(modes) >= len(self._views[frame].modes):
            self._views[frame] = View(list(filter(self._is_genuine, modes)), end)

    def _is_genuine(self, mode: Mode) -> bool:
        """A mode that grows again beyond every truncation may belong to other Stokes sectors than H's."""
        leading, roots = complex(mode.barrier[-1]), polynomial.polyroots(mode.barrier)
        reach = float(np.abs(roots).max())
        is_deep = math.sqrt(abs(leading)) * reach ** (len(roots) / 2 + 1) > DEEP
        # A far turning point can turn the sectors in a way that the samples of `regrows` miss.
        if not (mode.regrows or (is_deep and reach > FAR_SPREADS * mode.spread)):
            return True
        for old, verdict in self._judged:
            if _match(mode.estimate, old):
                return verdict
        value, error = mode.estimate
        if is_deep:
            verdict = connects(leading, *mode.turning_points())
        else:
            spacing = abs(leading) ** (2 / (len(roots) + 2))
            verdict = self.has_zero(self.kinetic * value, self.kinetic * max(100 * error, spacing / 100))
        self._judged.append((mode.estimate, verdict))
        return verdict


def _frames(reduced: Coefficients, count: int) -> list[Frame]:
    """Choices of (α, β). Eigenvalues may live near any critical point of V, so each is tried."""
    degree, leading = len(reduced) - 1, complex(reduced[-1])
    alpha = rotation(leading, degree)
    centre = complex(-reduced[-2] / (degree * leading))
    _, left, right = leading_estimate(leading, degree, count)
    frames = [(alpha, centre + DEEP_FRAME * (left + right))]
    if degree % 2:
        frames.append((alpha, centre + SHALLOW_FRAME * (left + right)))
    potential = Polynomial(reduced)
    for point in map(complex, potential.deriv().roots()):
        if all(abs(point - beta) > abs(right) / 2 for _, beta in frames):
            frames.append((alpha, point))
    if abs(alpha - 1) > LEAST_TURN and degree > 2:
        frames.append((1, 0))
    return frames


def _modes(reduced: Coefficients, alpha: complex, beta: complex, size: int) -> list[Mode]:
    moved = np.asarray(Polynomial(reduced)(Polynomial([beta, alpha])).coef, complex)
    scale = balanced_scale({"pp": 1 + 0j} | {"y" * j: complex(c) for j, c in enumerate(moved)}, 0, size)
    steps, modes = scale * np.sqrt(np.arange(1.0, size)), []
    is_complex = bool(reduced.imag.any())
    trusted = trusted_modes(partial(_section, moved, alpha, scale), size, REAL_PART)
    line = (alpha, round((beta / alpha).imag, 9))
    for estimate, u in trusted:
        spacing = sorted(abs(estimate[0] - value) for (value, _), _ in trusted)[:3][-1] or math.inf
        yu = np.append(steps * u[1:], 0) + np.append(0, steps * u[:-1])
        mean = np.vdot(u, yu).real
        spread = float(np.linalg.norm(yu - mean * u))
        regrows = is_complex and _regrows((Polynomial(moved) - estimate[0]) * alpha**2, mean, spread)
        barrier = np.asarray((Polynomial(moved) - estimate[0])(Polynomial([mean, 1 / alpha])).coef, complex)
        modes.append(
            Mode(
                estimate,
                spacing,
                line,
                (beta / alpha).real + mean,
                spread,
                regrows,
                beta + alpha * mean,
                barrier,
            )
        )
    return modes


def _regrows(barrier: Polynomial, mean: float, spread: float) -> bool:
    """For u″ = barrier·u: whether a WKB solution that falls away from the mode is the growing one far beyond it."""
    reach = 3 * np.abs(barrier.roots()).max()
    for side in (1, -1):
        start = mean + side * 4 * spread
        line = np.linspace(start, start + side * (abs(start) + reach), 400)
        if np.cos(np.unwrap(np.angle(barrier(line)))[-1] / 2) < 0:
            return True
    return False


def _section(moved: Coefficients, alpha: complex, scale: float, size: int) -> NDArray[np.complex128]:
    padded = size + len(moved)
    lower = np.diag(np.sqrt(np.arange(1.0, padded)), 1)
    momentum = (lower.T - lower) / (2 * scale)
    potential = np.zeros((padded, padded), complex)
    steps = scale * np.sqrt(np.arange(1.0, padded))[:, None]
    for coefficient in moved[::-1]:
        product = coefficient * np.eye(padded, dtype=complex)
        product[:-1] += steps * potential[1:]
        product[1:] += steps * potential[:-1]
        potential = product
    return np.asarray(potential - momentum @ momentum / alpha**2, complex)[:size, :size]


def _horizon(views: Sequence[View]) -> float:
    """The real part at which the modes of some well are lost from sight."""

    def is_continued(view: View) -> bool:
        return any(
            view.modes[-1].repeats(mode) for other in views if other.end > view.end for mode in other.modes
        )

    return min((view.end for view in views if view.modes and not is_continued(view)), default=math.inf)


def _union(prefixes: Sequence[list[Mode]]) -> list[Estimate]:
    """The longest list, with whatever another frame sees and it does not."""
    merged, *others = sorted(map(list, prefixes), key=len, reverse=True)
    for prefix in others:
        unmatched = set(range(len(merged)))  # two modes of one frame are never the same
        for new in prefix:
            twins = [k for k in unmatched if new.repeats(merged[k])]
            if twins:
                twin = min(twins, key=lambda k: abs(merged[k].estimate[0] - new.estimate[0]))
                unmatched.remove(twin)
                if new.spread > WIDER * merged[twin].spread and new.line == merged[twin].line:
                    merged[twin] = new  # it has seen more wells
            else:
                merged.append(new)
    return sort_estimates([mode.estimate for mode in merged], REAL_PART)


def _match(a: Estimate, b: Estimate) -> bool:
    return bool(abs(a[0] - b[0]) <= MATCH_ERRORS * (a[1] + b[1]))


def _same_start(a: list[Estimate], b: list[Estimate], count: int) -> bool:
    return len(b) >= count and all(any(_match(x, y) for y in b[: count + 1]) for x in a[:count])
