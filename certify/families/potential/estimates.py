"""Find the eigenvalues of μp² + V for a complex V: low ones from truncations, and high ones by a rule."""

import math
from collections.abc import Callable, Iterator, Sequence

import attrs
import numpy as np
from numpy.polynomial import Polynomial, polynomial

from certify.core.errors import NotCertifiedError
from certify.core.estimates import Estimate, Seed, select_seeds
from certify.core.order import REAL_PART
from certify.core.search import SPARE, Candidate, Ending, Goal, Level, search
from certify.families.potential import wkb
from certify.families.potential.frames import Frame, Mode, View, frames_for, horizon, match, modes_in, union
from certify.families.potential.stokes import connects
from certify.families.potential.wkb import (
    Coefficients,
    Quantisation,
    condition_bits,
)

LARGEST_SECTION = 900
PATIENCE = 3  # truncations that show nothing new, before the search ends
DIRECT_COUNT = 12  # beyond this index the rule is tried first
RULE_AGREEMENT = 0.05  # in units of the spacing
DEEP = 160  # nats to the farthest turning point; from here on the Stokes lines judge a mode, and no Wronskian
PAST_WELLS = 2  # so far out, in units of the range of the critical values, one pair of turning points is left
FAR_SPREADS = 12  # off the real line


TOO_DEEP = (
    "the lowest eigenvalues agree in more than 12 digits, which is too many for the estimates of a complex "
    "potential: move x = 0 to the bottom of the lowest well, and leave out the constant term"
)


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
        level = wkb.Level(complex(top.value), mode.centre + roots[left], mode.centre + roots[right])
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
        frames, unresolved = frames_for(reduced, count + SPARE + 1)
        levels = self._levels(reduced, frames, unresolved, count + SPARE + 1)
        found = search(Goal.first(count, REAL_PART), levels, patience=PATIENCE)
        self._exhausted = found.ending is not Ending.ENOUGH
        self._found = max(found.seeds, self._found, key=len)
        if not self._found and (unresolved < math.inf or not frames):
            raise NotCertifiedError(TOO_DEEP)

    def _levels(
        self, reduced: Coefficients, frames: list[Frame], unresolved: float, shown: int
    ) -> Iterator[Level]:
        """A truncation is too small to show a distant well, so two of them must start with the same modes."""
        size = min(3 * shown + 30, LARGEST_SECTION)
        previous: list[Estimate] = []
        while True:
            for frame in frames:
                self._look(reduced, frame, size)
            views = [self._views[frame] for frame in frames]
            last, estimates = min(horizon(views), unresolved), union([view.modes for view in views])
            if self._found and estimates[:1] and estimates[0][0].real > self._found[-1].value.real:
                estimates = []  # these frames have lost the lowest well
            estimates = [estimate for estimate in estimates if estimate[0].real <= last]
            is_fine = len(previous) >= shown and _same_start(previous, estimates, shown)
            yield Level(
                size,
                [Candidate(complex(value), float(error)) for value, error in estimates],
                covered=len(estimates) - 1,
                fitted=shown - 1 if is_fine else math.inf,
                is_fine=is_fine,
                may_stall=bool(estimates) or unresolved < math.inf,
            )
            if size == LARGEST_SECTION:
                return
            previous, size = max(estimates, previous, key=len), min(size * 3 // 2, LARGEST_SECTION)

    def _look(self, reduced: Coefficients, frame: Frame, size: int) -> None:
        """Rounding can hide in a larger truncation what a smaller one showed, and that is then kept."""
        modes = modes_in(reduced, *frame, size)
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
            if match(mode.estimate, old):
                return verdict
        value, error = mode.estimate
        if is_deep:
            verdict = connects(leading, *mode.turning_points())
        else:
            spacing = abs(leading) ** (2 / (len(roots) + 2))
            verdict = self.has_zero(self.kinetic * value, self.kinetic * max(100 * error, spacing / 100))
        self._judged.append((mode.estimate, verdict))
        return verdict


def _same_start(a: list[Estimate], b: list[Estimate], count: int) -> bool:
    return len(b) >= count and all(any(match(x, y) for y in b[: count + 1]) for x in a[:count])
