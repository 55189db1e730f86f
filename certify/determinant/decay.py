"""Where the solution that decays along a ray starts, and the cells that bound it (SPEC 8.5)."""

import cmath
import math
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import attrs
import numpy as np
from flint import acb, acb_poly, arb, ctx
from gmpy2 import mpq
from numpy.typing import NDArray

from certify.core.errors import NotCertifiedError
from certify.core.formula import calculus
from certify.core.formula.balls import ball, real_ball
from certify.core.formula.functions import call
from certify.core.formula.tree import (
    HALF,
    ZERO,
    Tree,
    minus,
    negative,
    power,
    product,
    quotient,
    symbols,
    times,
    total,
)
from certify.core.formula.values import evaluate_array
from certify.core.numbers import (
    BITS_PER_DIGIT,
    Json,
    Rational,
    dyadic,
    midpoint,
    round_to,
    round_up,
    shown,
    text,
)
from certify.core.regions import Disc
from certify.determinant.balls import ball_value, modulus_bits, taylor, unit_box
from certify.determinant.far_field import BOX, coefficients
from certify.determinant.jets import midpoints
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
SETTLED_CHANGE = 1e-8  # of a barrier that has a limit, between the last two distances
CELLS_AN_OCTAVE = 8
FAST_SETTLING = 1e-6  # of its distance from the limit, over two octaves
LEAST_DAMPING = 16  # in bits, of the change of the slope on a disc


class Stretch(NamedTuple):
    """Distances from the corner of a ray."""

    onset: Rational
    start: Rational
    tilt: Rational
    bits: float  # by which the solution must have decayed between the two
    mismatch: float | None = None  # if it starts from the slope of a settled barrier, how far that may move
    is_fast: bool = (
        False  # the barrier settles so fast that its asymptotic form is sharp soon after the start
    )


@attrs.frozen(slots=False, eq=False)
class Ray:
    """One ray, for the eigenvalues within `radius` of `centre`."""

    path: Path
    side: int
    centre: complex
    radius: float
    is_wide: bool = False  # if not, the disc is so small that its centre stands for it in the start's slope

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
        rates = self._rates(angle)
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
            bits,
        )

    def shortened(self, stretch: Stretch, bits: float, disc: Disc) -> Stretch:
        """A barrier that settles on a constant nearly gives the slope of the decaying solution, so the start
        can come in. The slope is that for the disc's centre, which leaves some decay to be found."""
        q = self.samples[0]
        if not abs(q[-1] - q[-2]) < SETTLED_CHANGE * abs(q[-1]):
            return stretch
        count = math.ceil(CELLS_AN_OCTAVE * math.log2(stretch.start * FAR_FACTORS[1] / stretch.onset))
        edges = float(stretch.onset) * 2 ** (np.arange(count + 1) / CELLS_AN_OCTAVE)
        with ctx.workprec(BOUND_BITS):
            centre = self._eigenvalues() if self.is_wide else ball(disc.centre)
            limit = self._q(arb(edges[-1]), centre.mid())
            cells = (self._q(arb(a).union(arb(b)), centre) for a, b in pairwise(edges.tolist()))
            # Where a cell's ball is not finite, smaller cells will serve, and its left end stands for them.
            values = (
                c if c.is_finite() else self._q(arb(a), centre) for c, a in zip(cells, edges, strict=False)
            )
            gaps = np.array([float((value - limit).abs_upper()) for value in values])
        gaps = 3 * np.maximum.accumulate(gaps[::-1])[::-1] + abs(q[-1]) * 2.0 ** (16 - BOUND_BITS)
        for place, (edge, gap) in enumerate(zip(edges[1:], gaps[1:], strict=False)):
            needed = max(
                1 if self.is_wide else LEAST_DAMPING, bits + math.log2(gap / cmath.sqrt(q[-1]).real ** 2) + 2
            )
            start = dyadic(edge * 1.02, edge / 64).re
            if start < stretch.start and self.damping(stretch, self.position(start)) >= needed:
                is_fast = bool(gaps[min(place + 2 * CELLS_AN_OCTAVE, count - 1)] < FAST_SETTLING * gap)
                return stretch._replace(start=start, bits=needed, mismatch=2 * float(gap), is_fast=is_fast)
        return stretch

    def damping(self, stretch: Stretch, position: Rational) -> float:
        """In bits: how much of an error at this position is sure to be lost on the way to the onset."""
        rates, distances = self._rates(math.atan(stretch.tilt)), DISTANCES[: self.samples.shape[1]]
        is_past = distances >= float(stretch.onset)
        passed = np.cumsum(np.nan_to_num(rates[is_past][:-1]) * np.diff(distances[is_past]))
        distance = float(abs(position - self.position(mpq(0))))
        return float(np.interp(distance, distances[is_past], [0, *passed]) * (1 + RIEMANN) / math.log(2))

    def first_solution(self, stretch: Stretch, eigenvalue: acb_poly, degree: int) -> list[list[acb_poly]]:
        """Y at the start. For Newton's method its slope follows λ, where the checker's is constant."""
        if stretch.mismatch is None:
            return [[acb_poly()], [acb_poly([1])]]
        corner, direction = self._line()
        values = {**self.path.constants(), "x": corner + direction * real_ball(stretch.start), "d": direction}
        _, a1, a2 = coefficients(self.path, self.span)
        rate = quotient(call("sqrt", product(["d", "d", self.barrier])), "d")
        slope = negative(total([rate, times(HALF, quotient(a1, a2))]))
        series = taylor(slope, "lambda", eigenvalue[0], eigenvalue[1], degree + 1, values)
        return [[acb_poly([1])], [midpoints(series.truncate(degree + 1))]]

    def to_json(self, stretch: Stretch, disc: Disc, bits: int) -> Json:
        """All but the steps."""
        slope = None
        if stretch.mismatch is not None:
            with ctx.workprec(min(bits, 2 * BOUND_BITS)):
                value = self.first_solution(stretch, acb_poly([ball(disc.centre)]), 0)[1][0][0]
            places = math.ceil((BOUND_BITS - modulus_bits(value)) / BITS_PER_DIGIT)
            slope = [text(round_to(midpoint(part), places).re) for part in (value.real, value.imag)]
        far, cells = self._cover(stretch)
        cover = {"tilt": text(stretch.tilt), "far": text(far), "cells": cells}
        return {
            "kind": "smallest",
            "origin": text(self.position(stretch.start)),
            "slope": slope,
            "cover": cover,
        }

    def _rates(self, angle: float) -> NDArray[np.float64]:
        with np.errstate(all="ignore"):
            return np.asarray(np.sqrt(math.cos(angle) * (np.exp(1j * angle) * self.samples).real.min(axis=0)))

    def _eigenvalues(self) -> acb:
        return acb(self.centre) + unit_box() * (self.radius + 1e-15 * abs(self.centre))

    def _q(self, distance: arb, eigenvalue: acb) -> acb:
        corner, direction = self._line()
        values = {**self.path.constants(), "lambda": eigenvalue, "x": corner + direction * distance}
        return direction * direction * ball_value(self.barrier, values)

    def _cover(self, stretch: Stretch) -> tuple[Rational, int]:
        """The far point, and enough cells to prove the barrier up to it and most of the decay."""
        cells, fars = FIRST_CELLS, [stretch.start * factor for factor in FAR_FACTORS]
        if (settled := self._settled_from()) > fars[1]:  # nearer than this, the asymptotic form says nothing
            fars = [round_up(settled * FAR_FACTORS[2], 1)]
        fars = [stretch.start * FAR_FACTORS[2], stretch.start] if stretch.is_fast else fars
        fars = [max(far, round_up(least)) for far in fars] if (least := self._past_corner()) else fars
        with ctx.workprec(BOUND_BITS):
            while cells <= LARGEST_CELLS:
                decay = sum(self._decays(stretch.tilt, stretch.onset, stretch.start, cells), arb(0))
                if decay > RIEMANN * stretch.bits * math.log(2) / (1 + RIEMANN):
                    for far in (max(mpq(2), far) for far in fars):
                        beyond = self._decays(stretch.tilt, stretch.start, far, 2 * cells)
                        if all(part >= 0 for part in beyond) and self._is_settled(stretch, far, 2 * cells):
                            return far, 2 * cells
                cells *= 2
        raise NotCertifiedError(self._no_decay())

    def _past_corner(self) -> float:
        """The asymptotic form takes x for a multiple of the distance, so that must far exceed the corner."""
        corner, direction = map(complex, self._line())
        return PAST_CORNER * abs(corner / direction)

    def _is_settled(self, stretch: Stretch, far: Rational, cells: int) -> bool:
        """Whether so many cells show that the barrier stays as near its value at the start as was planned."""
        if stretch.mismatch is None:
            return True
        edges = np.geomspace(float(stretch.start), float(far), cells + 1).tolist()
        centre = self._eigenvalues() if self.is_wide else acb(self.centre)
        first = self._q(arb(edges[0]), centre.mid())
        return all(
            abs(self._q(arb(a).union(arb(b)), centre) - first) < stretch.mismatch for a, b in pairwise(edges)
        )

    def _settled_from(self) -> float:
        """The distance from which the barrier keeps the phase and the power that it has in the end."""
        with np.errstate(all="ignore"):
            rises = np.diff(np.log(self.samples[0]))
            if not abs(rises[-1] - rises[-2]) < UNSETTLED / 500:  # it grows or falls like no power
                return 0
            return float(DISTANCES[np.flatnonzero(np.abs(rises - rises[-1]) > UNSETTLED).max(initial=0)])

    def _decays(self, tilt: Rational, low: Rational, high: Rational, cells: int) -> Iterator[arb]:
        eigenvalue = self._eigenvalues()
        weight = acb(1, real_ball(tilt)) / real_ball(1 + tilt * tilt)
        for a, b in pairwise(map(arb, np.geomspace(float(low), float(high), cells + 1).tolist())):
            yield (weight * self._q(a.union(b), eigenvalue)).real.lower().sqrt() * abs(b - a).upper()

    def _no_decay(self) -> str:
        return (
            f"no solution can be shown to decay along the {'right' if self.side else 'left'} ray for every "
            f"eigenvalue {f'within {self.radius:.3g} of' if self.radius > 1e-9 else 'near'} {shown(self.centre)}: "
            "that is on a continuous spectrum or too near one, or the ray lies on the edge of a Stokes sector"
        )


def barrier(path: Path, span: int) -> Tree:
    """The Q of w″ = Qw, once the first derivative is removed."""
    half = times(HALF, _ratio(path, span, 1))
    return total([times(half, half), calculus.derivative(half), negative(_ratio(path, span, 0))])


def _ratio(path: Path, span: int, order: int) -> Tree:
    """A coefficient over the leading one. As in the checker, a power of λ that both hold is divided out."""
    (equation,), whole = path.equations(span), coefficients(path, span)
    above, below = ({t.power: t.coefficient for t in equation if t.derivative == k} for k in (order, 2))
    top = max(below)
    if not 0 < top == max(above, default=0) or "x" in symbols(above[top]) | symbols(below[top]):
        return quotient(whole[order], whole[2])
    factor = quotient(above[top], below[top])
    rest = (
        times(minus(above.get(m, ZERO), times(factor, below.get(m, ZERO))), power("lambda", m))
        for m in range(top)
    )
    return total([factor, quotient(total(rest), whole[2])])
