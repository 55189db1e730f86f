"""Where the solution that decays along a ray starts, and the cells that bound it (SPEC 8.5)."""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import attrs
import numpy as np
from flint import acb, arb, ctx
from gmpy2 import mpq
from numpy.typing import NDArray

from certify.core.errors import NotCertifiedError
from certify.core.formula import calculus
from certify.core.formula.balls import real_ball
from certify.core.formula.tree import Tree, negative, quotient, times, total
from certify.core.formula.values import evaluate_array
from certify.core.numbers import Gaussian, Rational, dyadic, round_up, shown
from certify.determinant.balls import ball_value, unit_box
from certify.determinant.far_field import BOX, coefficients
from certify.determinant.path import Path

DISTANCES = 2.0 ** np.arange(-12, 40, 1 / 32)  # along a ray, in units of its direction
LARGEST_BARRIER = 1e250
LEAST_COSINE = 1e-6  # of the angle between the root of the barrier and the real axis
SETTLED = 0.4  # past the onset, the barrier keeps this share of the angle's cosine that it has far out
STEEPEST = 0.25  # and changes by at most this share from one distance to the next, or as it does far out
FAR_FACTORS = (256, 32, 4, 1)  # the asymptotic form is sharper further out, if balls can get there
PAST_CORNER = 8
UNSETTLED = 0.005  # a quarter of what one more power of the distance adds from one sample to the next
FIRST_CELLS, LARGEST_CELLS = 32, 2**14
RIEMANN = 0.85  # of the true decay, which the cells must prove
BOUND_BITS = 128


class Stretch(NamedTuple):
    """Distances from the corner of a ray."""

    onset: Rational
    start: Rational
    tilt: Rational


@attrs.frozen(slots=False, eq=False)
class Ray:
    """One ray, for the eigenvalues within `radius` of `centre`."""

    path: Path
    side: int
    centre: complex
    radius: float

    @property
    def span(self) -> int:
        return self.path.last if self.side else -1

    def position(self, distance: Rational) -> Rational:
        return self.path.last + distance if self.side else -distance

    def _line(self) -> tuple[acb, acb]:
        return self.path.line(self.span, self.position(mpq(0)), self.position(mpq(1)))

    @cached_property
    def barrier(self) -> Tree:
        return barrier(self.path, self.span)

    @cached_property
    def samples(self) -> NDArray[np.complex128]:
        """q at each distance, as far as doubles reach: for the centre, then for the corners of a box about it."""
        corner, direction = map(complex, self._line())
        points = self.centre + self.radius * BOX
        constants = {name: complex(value) for name, value in self.path.constants().items()}
        values = {**constants, "x": corner + direction * DISTANCES[None, :], "lambda": points[:, None]}
        q = evaluate_array(self.barrier, values)
        last = max(np.flatnonzero((np.abs(q) < LARGEST_BARRIER).all(axis=0)), default=0)
        with np.errstate(all="ignore"):
            return q[:, : int(last) + 1] * direction**2

    def stretch(self, bits: float, beyond: float = 0) -> Stretch:
        """The start is so far out that it moves the solution at the onset by 2^−bits of its size."""
        q = self.samples
        distances, angle = DISTANCES[: q.shape[1]], -np.angle(q[0, -1]) / 2
        with np.errstate(all="ignore"):
            cosines = np.cos(np.angle(q) + angle).min(axis=0)
            steps = np.abs(np.diff(np.log(np.abs(q)), append=np.nan)).max(axis=0)
            steady = ~(
                steps > STEEPEST + np.minimum.accumulate(steps[-2::-1])[::-1][[*range(len(steps) - 1), -1]]
            )
            rates = np.sqrt(math.cos(angle) * (np.exp(1j * angle) * q).real.min(axis=0))
        if not (cosines[-1] > LEAST_COSINE and rates[-1] * distances[-1] > bits):
            raise NotCertifiedError(self._no_decay())
        is_past = (cosines > SETTLED * cosines[-1]) & steady & (distances > beyond)
        first = len(is_past) - int(np.argmin(is_past[::-1])) if not is_past.all() else 0
        decay = np.cumsum(rates[first:-1] * np.diff(distances[first:]))
        # Little is lost by starting where the decay has begun, and cells are dear near the corner.
        skipped = int(np.searchsorted(decay, 1))
        end = first + 1 + int(np.searchsorted(decay, 1 + bits * math.log(2) / (1 + RIEMANN)))
        if end >= len(distances):
            raise NotCertifiedError(self._no_decay())
        onset, start = distances[first + skipped], distances[max(end, first + skipped + 1)]
        unit = min(onset, start - onset) / 8
        return Stretch(
            dyadic(onset + unit / 2, unit).re,
            dyadic(start + unit, unit).re,
            dyadic(math.tan(angle), 2**-8).re,
        )

    def cover(self, stretch: Stretch, bits: float) -> tuple[Rational, int]:
        """The far point, and enough cells to prove the barrier up to it and most of the decay."""
        cells, fars = FIRST_CELLS, [stretch.start * factor for factor in FAR_FACTORS]
        if (settled := self._settled_from()) > fars[1]:  # nearer than this, the asymptotic form says nothing
            fars = [round_up(settled * FAR_FACTORS[2], 1)]
        fars = [max(far, round_up(least)) for far in fars] if (least := self._past_corner()) else fars
        with ctx.workprec(BOUND_BITS):
            while cells <= LARGEST_CELLS:
                decay = sum(self._decays(stretch.tilt, stretch.onset, stretch.start, cells), arb(0))
                if decay > RIEMANN * bits * math.log(2) / (1 + RIEMANN):
                    for far in (max(mpq(2), far) for far in fars):
                        if all(
                            part >= 0 for part in self._decays(stretch.tilt, stretch.start, far, 2 * cells)
                        ):
                            return far, 2 * cells
                cells *= 2
        raise NotCertifiedError(self._no_decay())

    def _past_corner(self) -> float:
        """The asymptotic form takes x for a multiple of the distance, so that must far exceed the corner."""
        corner, direction = map(complex, self._line())
        return PAST_CORNER * abs(corner / direction)

    def _settled_from(self) -> float:
        """The distance from which the barrier keeps the phase and the power that it has in the end."""
        with np.errstate(all="ignore"):
            rises = np.diff(np.log(self.samples[0]))
            if not abs(rises[-1] - rises[-2]) < UNSETTLED / 500:  # it grows or falls like no power
                return 0
            return float(DISTANCES[np.flatnonzero(np.abs(rises - rises[-1]) > UNSETTLED).max(initial=0)])

    def _decays(self, tilt: Rational, low: Rational, high: Rational, cells: int) -> Iterator[arb]:
        (corner, direction), slope = self._line(), real_ball(tilt)
        eigenvalue = acb(self.centre) + unit_box() * (self.radius + 1e-15 * abs(self.centre))
        weight = acb(1, slope) * direction * direction / (1 + slope * slope)
        for a, b in pairwise(map(arb, np.geomspace(float(low), float(high), cells + 1).tolist())):
            values = {**self.path.constants(), "lambda": eigenvalue, "x": corner + direction * a.union(b)}
            yield (weight * ball_value(self.barrier, values)).real.lower().sqrt() * abs(b - a).upper()

    def _no_decay(self) -> str:
        return (
            f"no solution can be shown to decay along the {'right' if self.side else 'left'} ray for every "
            f"eigenvalue {f'within {self.radius:.3g} of' if self.radius > 1e-9 else 'near'} {shown(self.centre)}: "
            "that is on a continuous spectrum or too near one, or the ray lies on the edge of a Stokes sector"
        )


def barrier(path: Path, span: int) -> Tree:
    """The Q of w″ = Qw, once the first derivative is removed."""
    a0, a1, a2 = coefficients(path, span)
    half = times(Gaussian(mpq(1, 2)), quotient(a1, a2))
    return total([times(half, half), calculus.derivative(half), negative(quotient(a0, a2))])
