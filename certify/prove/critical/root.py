"""Müller's method in the parameter, with only as much precision at each step as that step can use."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import attrs
import gmpy2
from gmpy2 import mpc, mpfr, mpq

from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.factor import Factor
from certify.core.log import log_step
from certify.core.numbers import BITS_PER_DIGIT, Gaussian, Number, Rational, Real, log2, precision, round_to
from certify.prove.critical.scan import Scan

STEPS = 60
FIRST_BITS = 80
CLEAR_BITS = 24  # by which a value must stand out from its noise
GAIN = 2.2  # a step multiplies the correct bits by a little less than this
NUDGE = mpq(1, 10**7)  # of the range: from the first point to the second
REAL_SHARE = 2**-10  # a step whose imaginary part is a smaller share than this stays on the real axis


class Parabola(NamedTuple):
    """value + slope·h + curvature·h², about the last of two or three points."""

    value: Number
    slope: Number
    curvature: Number

    @classmethod
    def through(cls, points: Sequence[tuple[Gaussian, Number]]) -> "Parabola":
        *earlier, (at, value) = points[-3:]
        offsets = [(other + -at).approx() for other, _ in earlier]
        slopes = [(other - value) / h for h, (_, other) in zip(offsets, earlier, strict=True)]
        curvature = (slopes[0] - slopes[1]) / (offsets[0] - offsets[1]) if len(earlier) == 2 else mpfr(0)
        return cls(value, slopes[-1] - curvature * offsets[-1], curvature)

    def zeros(self) -> list[Number]:
        """The nearer comes first."""
        root = gmpy2.sqrt(mpc(self.slope**2 - 4 * self.value * self.curvature))
        larger = max(self.slope + root, self.slope - root, key=abs)
        # gmpy2 takes −0 + 0i for true.
        far = [-larger / (2 * self.curvature)] if abs(self.curvature) else []
        return [-2 * self.value / larger, *far] if abs(larger) else []

    def change(self, distance: Rational) -> Real:
        return abs(self.slope) * distance + abs(self.curvature) * distance**2


def next_point(scan: Scan, at: Gaussian, parabola: Parabola, bits: float) -> Gaussian | None:
    """A zero of the parabola, to these bits of the step. One in the range goes before a nearer one."""
    points = []
    for step in parabola.zeros():
        target = at.approx() + step
        is_real = abs(target.imag) <= REAL_SHARE * abs(step)
        places = math.ceil((bits - log2(step or 1)) / BITS_PER_DIGIT)
        points.append(round_to(target.real if is_real else target, places))
    return min(points, key=lambda point: not scan.span.holds(point, math.inf), default=None)


class Probe(NamedTuple):
    at: Gaussian
    factor: Factor
    value: Number  # in units of the separation
    bits: float


@attrs.define
class Root:
    """A zero of some measure of a group of eigenvalues."""

    scan: Scan
    group: Seed
    measure: Callable[[Factor], Number]
    is_real: bool  # whether the parameter must stay so
    unsettled: str  # what to say if there is no zero
    probes: list[Probe] = attrs.Factory(list)

    def start(self, at: Gaussian, most_bits: float) -> None:
        span = self.scan.span
        for point in (at + (span.last + -span.first) * Gaussian(NUDGE), at):
            self.probes.append(self.probe(point, FIRST_BITS, most_bits))

    @property
    def at(self) -> Gaussian:
        return self.probes[-1].at

    @property
    def seed(self) -> Seed:
        return attrs.evolve(self.group, value=self.probes[-1].factor.mean)

    @property
    def parabola(self) -> Parabola:
        return Parabola.through([(probe.at, probe.value) for probe in self.probes])

    def precision(self, bits: float) -> float:
        """For arithmetic with values that are good to these bits."""
        return bits + FIRST_BITS + max(0, log2(self.group.value) - log2(self.group.separation))

    def probe(self, at: Gaussian, bits: float, most_bits: float) -> Probe:
        """It takes more bits while the value is lost in the noise."""
        problem = self.scan.at(at)
        while True:
            with precision(self.precision(bits)):
                seed = attrs.evolve(self.group, value=self._predicted(at))
                factor = self.scan.engine.factor(problem, seed, bits)
                value = self.measure(factor)
            log_step("at %s the residual is 2^%.0f, with %.0f bits", self.scan.place(at), log2(value), bits)
            if log2(value) > CLEAR_BITS - bits or bits >= most_bits:
                return Probe(at, factor, value, bits)
            bits = min(most_bits, 2 * bits)

    def _predicted(self, at: Gaussian) -> Number:
        if len(self.probes) < 2:
            return self.seed.value if self.probes else self.group.value
        mean = Parabola.through([(probe.at, probe.factor.mean) for probe in self.probes[-2:]])
        return mean.value + mean.slope * (at + -self.at).approx()

    def polish(self, goal: Callable[[], float]) -> None:
        """Go on until the measure is below 2^goal(), which may depend on what is learnt on the way."""
        for _ in range(STEPS):
            last = self.probes[-1]
            with precision(self.precision(last.bits)):
                most_bits = CLEAR_BITS - goal()
            if not math.isfinite(most_bits):
                break
            if max(log2(last.value), CLEAR_BITS / 2 - last.bits) < CLEAR_BITS - most_bits:
                return
            depth = min(last.bits, -log2(last.value))
            bits = min(most_bits, GAIN * max(0, depth) + FIRST_BITS)
            with precision(self.precision(bits) + max(0, log2(complex(last.at)))):
                at = next_point(self.scan, last.at, self.parabola, max(CLEAR_BITS, bits - depth))
            if at is None or abs(complex(at + -last.at)) > 2 * self.scan.span.length:
                break
            self.move(Gaussian(at.re) if self.is_real else at, bits, most_bits)
        raise NotCertifiedError(self.unsettled)

    def move(self, at: Gaussian, bits: float, most_bits: float) -> None:
        probe = self.probe(at, bits, most_bits)
        self.probes = [*(old for old in self.probes if old.at != at), probe]

    def polish_within(self, distance: Rational, bits: float) -> None:
        """Until the measure is so many bits smaller than at this distance."""
        self.polish(lambda: log2(self.parabola.change(distance)) - bits)

    def beside(self, offset: Rational) -> Probe:
        with precision(self.precision(self.probes[-1].bits)):
            bits = 2 * CLEAR_BITS - log2(self.parabola.change(abs(offset)))
        return self.probe(self.at + Gaussian(offset), bits, 2 * bits)
