"""Where the solutions that a weighted end allows start, and the frame of the cone that holds them (SPEC 8.18)."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property, reduce
from itertools import product, takewhile
from typing import NamedTuple

import attrs
import numpy as np
import scipy.linalg
from flint import acb, acb_mat, acb_poly, arb, ctx
from gmpy2 import mpq
from numpy.typing import NDArray

from certify.core.errors import NotCertifiedError, TooLargeError
from certify.core.formula.balls import ball, real_ball
from certify.core.numbers import BITS_PER_DIGIT, Json, Rational, log2, midpoint, round_to, shown, text
from certify.core.regions import Disc
from certify.determinant.balls import bits_of, modulus_bits, unit_box
from certify.determinant.rates import LIMIT, WORKING_BITS, Approach, Complexes, by_real_part, in_doubles
from certify.determinant.subspace import Subspace

RUNGS = 16  # in one octave of the nearness
RAY_OCTAVES, POINT_OCTAVES = range(-4, 24), range(320)  # the steps are planned in doubles
LOOKOUT = (0, 1, 2, 4, 8, 16, 24, 32, 48, 64, 96, 128)  # the rungs past a point that stand for all the rest
SAFETY = 4  # the checker's forms may overstate by so much how far the coefficients are from their limits
LEAST_SLOPE = -220  # in bits: the checker bounds a cone at a fixed precision
FRAME_BITS = 16  # by which the frame is more accurate than the cone is narrow
REFINEMENTS = 8
SETTLED = 0.25  # past the onset, the gap between the rates keeps this share of its limit
WIDEST = -3  # in bits, the slope at which the first chart can still be taken
NARROW = -8  # in bits, the slope up to which a disc is too small to meet a pole of a chart
RIM = np.exp(2j * np.pi * np.arange(48) / 48)
SPARSE_RIM = RIM[::6]
LEAST_RATE = 1e-7  # beside the greatest, a rate with a smaller real part neither falls nor grows


class Entry(NamedTuple):
    """The way in from a weighted end, as far as the onset."""

    cone: "Cone"
    rung: int  # of the origin
    positions: Sequence[Rational]  # from the onset out to the origin
    dampings: Sequence[float]  # in bits: how much of an error at each is lost on the way to the onset

    def damping(self, position: Rational) -> float:
        near = self.cone.near
        octaves = [log2(near.nearness(each)) for each in (position, *self.positions)]
        return float(np.interp(octaves[0], octaves[1:], self.dampings))

    def subspace(self, disc: Disc, degree: int) -> Subspace:
        """With the checker's error, which covers how the solutions change with λ."""
        cone = self.cone.about(disc)
        error = unit_box() * arb(2) ** math.ceil(cone.slope(self.rung))
        basis = [
            [acb_poly([int(row == column) if row < cone.dimension else error]) for column in cone.allowed]
            for row in range(cone.frame.nrows())
        ]
        return Subspace(cone.frame_at(self.rung), basis, (), degree, acb_poly([1]))

    def to_json(self, disc: Disc) -> Json:
        cone, near = self.cone.about(disc), self.cone.near
        growth, powers = near.balance.growth, near.end.powers or [0] * len(near.shifts)
        bits = FRAME_BITS + cone.condition - min(0, cone.slope(self.rung))
        return {
            "kind": "cone",
            "origin": text(self.positions[-1]),
            "dimension": cone.dimension,
            "growth": text(mpq(growth)),
            "scales": [text(mpq(shift + power)) for shift, power in zip(near.shifts, powers, strict=True)],
            "frame": [[_rounded(entry, bits) for entry in row] for row in cone.frame_at(self.rung).tolist()],
        }


@attrs.frozen(slots=False, eq=False)
class Cone:
    """One weighted end, for the eigenvalues of a disc. A rung counts sixteenths of an octave of the nearness."""

    near: Approach
    disc: Disc
    rough: (
        Complexes  # a frame in doubles. Each disc inside refines the same one, so that the charts serve all
    )
    dimension: int

    @classmethod
    def of(cls, near: Approach, disc: Disc) -> "Cone":
        if near.is_ray and not near.balance.growth and any(near.shifts):
            raise NotCertifiedError(
                f"a coefficient grows towards {near.name}, and the rates of the solutions do not. "
                "Multiply an unknown by a power of x, so that the coefficients are bounded"
            )
        limit = in_doubles(near.matrix(acb(complex(disc.centre))))
        parts = by_real_part(limit).real
        if not np.abs(parts).min() > LEAST_RATE * np.abs(by_real_part(limit)).max():
            raise NotCertifiedError(
                f"for an eigenvalue near {shown(complex(disc.centre))}, some solution is not seen to fall or to "
                f"grow towards {near.name}: the point is on a continuous spectrum or too near one, or the "
                "solution changes more slowly there than the others by a power of x"
            )
        return cls(near, disc, _decoupled(limit), int((parts < 0).sum()))

    def about(self, disc: Disc) -> "Cone":
        """For a disc that the same steps serve."""
        if disc == self.disc:
            return self
        # A wide disc's frame may be too far off to be refined, and no chart of it is kept.
        return Cone.of(self.near, disc) if self.is_wide else attrs.evolve(self, disc=disc)

    @property
    def allowed(self) -> range:
        return range(self.dimension)

    @property
    def others(self) -> range:
        return range(self.dimension, len(self.rough))

    @cached_property
    def is_wide(self) -> bool:
        return self._slope_of(self._limit) > NARROW

    @cached_property
    def condition(self) -> float:
        """In bits, how much the frame's inverse amplifies a relative error of its entries."""
        return math.log2((np.abs(np.linalg.inv(self.rough)) @ np.abs(self.rough)).max())

    @cached_property
    def frame(self) -> acb_mat:
        """For Z. Newton's method makes its first columns span the limit's allowed solutions at the centre."""
        k, frame = self.dimension, acb_mat(self.rough.tolist())
        with ctx.workprec(WORKING_BITS):
            limit = self.near.matrix(ball(self.disc.centre))
            for _ in range(REFINEMENTS if self.allowed and self.others else 0):
                blocks, change = in_doubles(frame.inv() * limit * frame), np.zeros_like(self.rough)
                change[k:, :k] = scipy.linalg.solve_sylvester(
                    blocks[k:, k:], -blocks[:k, :k], -blocks[k:, :k]
                )
                frame = (frame + frame * acb_mat(change.tolist())).mid()
                if np.abs(change).max() < 2.0**LEAST_SLOPE:
                    break
        return frame

    def frame_at(self, rung: int) -> acb_mat:
        """For Y."""
        with ctx.workprec(WORKING_BITS):
            rows = zip(self.near.units(_nearness(rung)), self.frame.tolist(), strict=True)
            return acb_mat([[unit * entry for entry in row] for unit, row in rows]).mid()

    def slope(self, rung: int) -> float:
        """In bits, about the checker's slope for an origin at this rung. It is infinite if there is no cone."""
        hull = self._limit.tolist()
        with ctx.workprec(WORKING_BITS):
            samples = [self._sample(rung + ahead) for ahead in LOOKOUT]
            for i, j in product(range(len(hull)), repeat=2):
                limit, values = hull[i][j], [sample[i, j] for sample in samples]
                drift = reduce(arb.max, ((value.mid() - limit.mid()).abs_upper() for value in values))
                hull[i][j] = reduce(acb.union, values, limit) + unit_box() * drift * (SAFETY - 1) / 2
            return self._slope_of(acb_mat(hull))

    def entry(self, bits: float, meeting: Rational, least_damping: float) -> Entry:
        """The origin is so far out that its error has shrunk to 2^−bits at the onset, and by the least damping."""
        if not math.isfinite(self._slope_of(self._limit)):
            raise NotCertifiedError(self._no_cone())
        positions, dampings, last = list[Rational](), list[float](), (0.0, 0.0)
        offsets = SPARSE_RIM if self.is_wide else np.zeros(1)
        least_gap = SETTLED * self._gap(LIMIT, offsets)
        for rung in self._rungs(meeting):
            h = _nearness(rung)
            gap = self._gap(h, offsets)
            time = float(h) if self.near.is_ray else log2(h) * math.log(2)
            rate = gap * float(h) ** float(self.near.balance.growth) / math.log(2)
            if not gap > least_gap or (self.is_wide and not positions and not self.slope(rung) < 0):
                positions, dampings = [], []
                continue
            dampings.append(dampings[-1] + min(rate, last[1]) * (time - last[0]) if positions else 0)
            positions.append(self.near.position(h))
            last = time, rate
            if h > 1 and dampings[-1] > least_damping:
                # The one sample at this rung is quicker to test than all the rest.
                widest = min(WIDEST, dampings[-1] - bits)
                if self._slope_of(self._sample(rung)) < widest and self.slope(rung) < widest:
                    return Entry(self, rung, positions, dampings)
        if positions and math.isfinite(self.slope(rung)):
            raise TooLargeError(f"the solutions part too slowly towards {self.near.name} for so many digits")
        raise NotCertifiedError(self._no_cone())

    def clearance(self, stretches: Iterable[float]) -> float:
        """The last of these rising multiples of the disc that keeps clear of the branch points of the rates."""
        least_gap, (first, *others) = SETTLED * self._gap(LIMIT, np.zeros(1)), stretches
        return max([first, *takewhile(lambda stretch: self._gap(LIMIT, stretch * RIM) > least_gap, others)])

    def _rungs(self, meeting: Rational) -> Iterator[int]:
        """Outward from the meeting point. At a regular singular end the rates hardly change within an octave."""
        near, is_plain = self.near, not self.near.is_ray and not self.near.balance.growth
        octaves, way = RAY_OCTAVES if near.is_ray else POINT_OCTAVES, 2 * near.side - 1
        for rung in range(RUNGS * octaves.start, RUNGS * octaves.stop, RUNGS // 2 if is_plain else 1):
            if way * (near.position(_nearness(rung)) - meeting) >= 0:
                yield rung

    @cached_property
    def _eigenvalues(self) -> acb:
        with ctx.workprec(WORKING_BITS):
            return ball(self.disc.centre) + unit_box() * real_ball(self.disc.radius)

    @cached_property
    def _limit(self) -> acb_mat:
        return self.near.matrix(self._eigenvalues)

    @cached_property
    def _sample(self) -> Callable[[int], acb_mat]:
        return cache(lambda rung: self.near.matrix(self._eigenvalues, _nearness(rung)))

    @cached_property
    def _inverse(self) -> acb_mat:
        with ctx.workprec(WORKING_BITS):
            return self.frame.inv()

    def _gap(self, nearness: Rational, offsets: NDArray[np.inexact]) -> float:
        """Between the real parts of the allowed rates and of the others, the least at these values of ζ."""
        points = complex(self.disc.centre) + float(self.disc.radius) * offsets
        gaps = []
        for point in points:
            parts = by_real_part(in_doubles(self.near.matrix(acb(point), nearness))).real
            gaps.append(parts[self.dimension :][:1].sum() - parts[: self.dimension][-1:].sum())
        return float(np.min(gaps))

    def _slope_of(self, hull: acb_mat) -> float:
        """As the checker finds it from a ball matrix that holds B."""
        with ctx.workprec(WORKING_BITS):
            blocks = self._inverse * hull * self.frame
            decay, rise = _least_rate(-blocks, self.allowed), _least_rate(blocks, self.others)
            slope = 2 * _norm(blocks, self.others, self.allowed) / (decay + rise)
            feedback = _norm(blocks, self.allowed, self.others) * slope
            holds = decay + rise > 0 and feedback < decay and feedback < rise
        return max(LEAST_SLOPE, bits_of(slope)) if holds else math.inf

    def _no_cone(self) -> str:
        centre, radius = shown(complex(self.disc.centre)), float(self.disc.radius)
        where = f"within {radius:.3g} of {centre}" if self.is_wide else f"near {centre}"
        cause = "that disc meets a continuous spectrum or comes too near one"
        return (
            f"the solutions that {self.near.name} allows cannot be told from the others for every eigenvalue "
            f"{where}: {cause if self.is_wide else 'the coefficients do not settle there, or do so too slowly'}"
        )


def _nearness(rung: int) -> Rational:
    return mpq(RUNGS + rung % RUNGS, RUNGS) * mpq(2) ** (rung // RUNGS)


def _decoupled(matrix: Complexes) -> Complexes:
    """A frame in which the matrix is nearly diagonal, by rising real part, even if it has a Jordan block."""
    balanced, units = scipy.linalg.matrix_balance(matrix, permute=False)
    triangle, frame = scipy.linalg.schur(balanced, "complex")
    rates, size = triangle.diagonal().copy(), len(matrix)
    room = np.minimum.outer(np.abs(rates.real), np.abs(rates.real))
    for j in range(size):
        for i in reversed(range(j)):
            if abs(rates[j] - rates[i]) > room[i, j] / 4:
                share = triangle[i, j] / (rates[j] - rates[i])
                for each in (triangle, frame):
                    each[:, j] += share * each[:, i]
                triangle[i] -= share * triangle[j]
    # What still joins close rates must be small beside their real parts, for Gershgorin's theorem.
    scale = 1 / np.linalg.norm(frame, axis=0)
    for j in range(size):
        ties = np.abs(triangle[:j, j]) * scale[j] / scale[:j] * size / room[:j, j]
        scale[j] /= ties.max(initial=1)
    return np.asarray((units @ frame * scale)[:, np.argsort(rates.real)])


def _least_rate(matrix: acb_mat, block: range) -> arb:
    """Gershgorin's lower bound on the Hermitian part of a block. Any number bounds an empty one."""
    bounds = []
    for i in block:
        beside = (abs(matrix[i, j] + matrix[j, i].conjugate()) / 2 for j in block if j != i)
        bounds.append((matrix[i, i].real - sum(beside, arb(0))).lower())
    return reduce(arb.min, bounds) if bounds else arb(1)


def _norm(matrix: acb_mat, rows: range, columns: range) -> arb:
    return sum((matrix[place].abs_upper() ** 2 for place in product(rows, columns)), arb(0)).sqrt().upper()


def _rounded(entry: acb, bits: float) -> list[str]:
    """To this relative accuracy."""
    places = math.ceil((bits - max(modulus_bits(entry), 4 * LEAST_SLOPE)) / BITS_PER_DIGIT)
    return [text(round_to(midpoint(part), places).re) for part in (entry.real, entry.imag)]
