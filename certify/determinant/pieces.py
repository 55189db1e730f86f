"""A function along a path, as one power series on each step."""

import itertools
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import attrs
import numpy as np
from flint import acb, acb_poly, arb, ctx

from certify.core.display import Points, Values

END_SLACK = 1e-11  # of the whole length: a rounded end of the path still lies on it
VISIBLE = 1e-3  # of the largest modulus: on a ray, a picture ends where the function stays below this
SAMPLES = 401


class Branch(NamedTuple):
    """t^exponent·series(t). The exponent is 0 unless the step starts at a singular end."""

    exponent: acb
    series: acb_poly

    def __call__(self, t: arb) -> acb:
        if t.is_zero() and self.exponent.real > 0:
            return acb(0)
        value: acb = acb(t) ** self.exponent * self.series(acb(t))
        return value

    def derivative(self, change: acb) -> "Branch":
        """In x, which moves by `change` over the step."""
        slope = self.series.derivative()
        if self.exponent.is_zero():
            return Branch(self.exponent, slope * (1 / change))
        return Branch(self.exponent - 1, (self.series * self.exponent + slope.left_shift(1)) * (1 / change))

    def inner(self, other: "Branch") -> acb:
        """The integral of this times the conjugate of the other, for t from 0 to 1."""
        product = self.series * acb_poly([c.conjugate() for c in other.series.coeffs()])
        power = self.exponent + other.exponent.conjugate() + 1
        return sum((c / (power + k) for k, c in enumerate(product.coeffs())), acb(0))


class Piece(NamedTuple):
    """One step. As t goes from 0 to 1, the position goes from `start` to `end`, and x moves by `change`."""

    start: arb
    end: arb
    origin: acb
    change: acb
    unknowns: Sequence[Sequence[Branch]]  # each is the sum of its branches

    @property
    def is_square_integrable(self) -> bool:
        return all(2 * branch.exponent.real > -1 for unknown in self.unknowns for branch in unknown)

    def square_norm(self) -> arb:
        pairs = (pair for unknown in self.unknowns for pair in itertools.product(unknown, repeat=2))
        return sum((first.inner(second).real for first, second in pairs), arb(0)) * abs(self.change)

    def derivative(self) -> "Piece":
        unknowns = [[branch.derivative(self.change) for branch in unknown] for unknown in self.unknowns]
        return self._replace(unknowns=unknowns)

    def share(self, position: float) -> arb:
        t = ((position - self.start) / (self.end - self.start)).mid()
        return arb(0) if t < 0 else arb(1) if t > 1 else t

    def values(self, t: arb) -> list[acb]:
        return [sum((branch(t) for branch in unknown), acb(0)) for unknown in self.unknowns]


@attrs.frozen(slots=False, eq=False)
class Piecewise:
    """`factor` times the pieces, which are in the order of their positions."""

    pieces: Sequence[Piece]
    factor: acb
    rays: tuple[bool, bool]  # on which sides the path goes on beyond the pieces
    is_real: bool  # whether a position is x itself, and not the length along the path from its first corner
    bits: int

    @cached_property
    def ends(self) -> tuple[float, float]:
        edges = [float(edge) for piece in self.pieces for edge in (piece.start, piece.end)]
        return min(edges), max(edges)

    @property
    def has_norm(self) -> bool:
        return all(piece.is_square_integrable for piece in self.pieces)

    def values(self, positions: Points) -> Values:
        """One row for each unknown. They are 0 far out on a ray, and NaN off the path."""
        low, high = self.ends
        slack = END_SLACK * (high - low)
        values = np.full((len(self.pieces[0].unknowns), len(positions)), np.nan, complex)
        values[:, (self.rays[0] & (positions < low)) | (self.rays[1] & (positions > high))] = 0
        with ctx.workprec(self.bits):
            for k in np.flatnonzero((low - slack <= positions) & (positions <= high + slack)):
                piece = self._piece_at(positions[k])
                here = piece.values(piece.share(float(positions[k])))
                values[:, k] = [complex(self.factor * u) if u.is_finite() else np.nan for u in here]
        return values

    @cached_property
    def derivative(self) -> "Piecewise":
        with ctx.workprec(self.bits):
            return attrs.evolve(self, pieces=[piece.derivative() for piece in self.pieces])

    def points(self, positions: Points) -> Values:
        """The values of x. A ray goes on straight."""
        with ctx.workprec(self.bits):
            pieces = [(self._piece_at(position), position) for position in positions.tolist()]
            return np.array(
                [complex(p.origin + p.change * (s - p.start) / (p.end - p.start)) for p, s in pieces]
            )

    def visible_range(self) -> tuple[float, float]:
        low, high = self.ends
        if not any(self.rays):
            return low, high
        positions = np.linspace(low, high, SAMPLES)
        moduli = np.nan_to_num(np.abs(self.values(positions)).max(axis=0))
        seen, spacing = positions[moduli >= VISIBLE * moduli.max()], (high - low) / (SAMPLES - 1)
        return (
            float(seen[0] - spacing) if self.rays[0] else low,
            float(seen[-1] + spacing) if self.rays[1] else high,
        )

    def with_real_peak(self) -> "Piecewise":
        """The phase that makes the largest of some sampled values positive. Of equal ones, it takes the first."""
        values = np.nan_to_num(self.values(np.linspace(*self.visible_range(), SAMPLES))).ravel()
        peak = acb(complex(values[np.argmax(np.abs(values) >= (1 - 1e-9) * np.abs(values).max())]))
        with ctx.workprec(self.bits):
            return attrs.evolve(self, factor=self.factor * abs(peak) / peak)

    def _piece_at(self, position: float) -> Piece:
        return self.pieces[int(np.searchsorted(self._joints, position))]

    @cached_property
    def _joints(self) -> Points:
        return np.array([min(float(piece.start), float(piece.end)) for piece in self.pieces[1:]])
