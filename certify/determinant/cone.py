"""Where the solutions that a weighted end allows start, and the frame of the cone that holds them (SPEC 8.18)."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property, reduce
from itertools import product, takewhile
from typing import NamedTuple

import attrs
import numpy as np
from flint import acb, acb_mat, acb_poly, arb, ctx
from gmpy2 import mpq
from numpy.typing import NDArray

from certify.core.errors import NotCertifiedError, TooLargeError
from certify.core.formula.balls import ball, real_ball
from certify.core.formula.tree import is_polynomial
from certify.core.numbers import BITS_PER_DIGIT, Json, Rational, log2, midpoint, round_to, shown, text
from certify.core.regions import Disc
from certify.determinant import jets
from certify.determinant.balls import bits_of, modulus_bits, size, unit_box
from certify.determinant.frames import GRAPH_TERMS, decoupled, invariant_graph, refined
from certify.determinant.jets import Jets
from certify.determinant.rates import (
    LIMIT,
    WORKING_BITS,
    Approach,
    Complexes,
    by_real_part,
    in_doubles,
    summed,
)
from certify.determinant.subspace import Subspace

RUNGS = 16  # in one octave of the nearness
RAY_OCTAVES, POINT_OCTAVES = range(-4, 24), range(320)  # the steps are planned in doubles
LOOKOUT = (0, 1, 2, 4, 8, 16, 24, 32, 48, 64, 96, 128)  # the rungs past a point that stand for all the rest
SAFETY = 2  # the checker's forms may overstate by so much how far the coefficients are from their limits
LEAST_SLOPE = -220  # in bits: the checker bounds a cone at a fixed precision
FRAME_BITS = 16  # by which the frame is more accurate than the cone is narrow
SETTLED = 0.25  # past the onset, the gap between the rates keeps this share of its limit
WIDEST = -3  # in bits, the slope at which the first chart can still be taken
CHARTED = -8  # and that at which it can in any frame, times the condition of the cone's own
GRAPH_SLOPE = -36  # a graph is no sharper, and on a wide disc a longer way in only widens the balls
NARROW = -12  # in bits, the slope up to which a constant frame serves a whole disc
UNDAMPED = (
    3  # times the accuracy: more damping counts even on a wide disc, as a power would settle too slowly
)
FADING_BITS = 6  # by which λ may matter more at the onset than it does for the determinant
LEAST_STEP = mpq(2) ** -60  # in λ, for a difference
RIM = np.exp(2j * np.pi * np.arange(48) / 48)
LEAST_RATE = 1e-7  # beside the greatest, a rate with a smaller real part neither falls nor grows


class Entry(NamedTuple):
    """The way in from a weighted end, as far as the onset."""

    cone: "Cone"
    rung: int  # of the origin
    positions: Sequence[Rational]  # from the onset out to the origin
    octaves: Sequence[float]  # of the nearness at each
    dampings: Sequence[float]  # in bits: how much of an error at each is lost on the way to the onset
    followed: float  # in bits, how well the solutions at the onset follow λ
    kept: int = 0  # so many steps stay near the cone's frame

    def along(self, starts: Iterable[Rational]) -> "Entry":
        """Steps from these positions keep the frame until the cone is so narrow that any other would serve."""
        narrow = self.dampings[-1] - (self.cone.slope(self.rung) + self.cone.condition - CHARTED)
        return self._replace(kept=len(list(takewhile(lambda start: self.damping(start) > narrow, starts))))

    def damping(self, position: Rational) -> float:
        return float(np.interp(log2(self.cone.near.nearness(position)), self.octaves, self.dampings))

    def subspace(self, disc: Disc, degree: int) -> Subspace:
        """With the checker's error, which covers how the solutions change with λ."""
        cone = self.cone.about(disc)
        error = unit_box() * arb(2) ** math.ceil(cone.slope(self.rung))
        basis = [
            [jet if place in cone.allowed else jets.cut(jet + error, degree) for jet in row[: cone.dimension]]
            for place, row in enumerate(cone.shear(1))
        ]
        return Subspace(cone.frame_at(self.rung), basis, (), degree, acb_poly([1]), self.kept)

    def to_json(self, disc: Disc) -> Json:
        cone, near = self.cone.about(disc), self.cone.near
        growth, powers = near.balance.growth, near.end.powers or (Fraction(0),) * len(near.shifts)
        bits = FRAME_BITS + cone.condition - min(0, cone.slope(self.rung))
        graph = [[[_rounded(c, bits) for c in jet.coeffs()] for jet in row] for row in cone.graph or ()]
        excess = [text(mpq(str(each))) for each in near.balance.excess] if any(near.balance.excess) else None
        return {
            "kind": "cone",
            "origin": text(self.positions[-1]),
            "dimension": cone.dimension,
            "growth": text(mpq(str(growth))),
            "scales": [
                text(mpq(str(shift + power))) for shift, power in zip(near.shifts, powers, strict=True)
            ],
            "frame": [[_rounded(entry, bits) for entry in row] for row in cone.frame_at(self.rung).tolist()],
        } | {
            key: value for key, value in (("graph", graph), ("kept", self.kept), ("excess", excess)) if value
        }


@attrs.frozen(slots=False, eq=False)
class Cone:
    """One weighted end, for the eigenvalues of a disc. A rung counts sixteenths of an octave of the nearness."""

    near: Approach
    disc: Disc
    rough: Complexes  # a frame in doubles. Each disc inside refines it, so the same charts serve
    dimension: int
    follows: bool = False  # whether it takes a graph on a narrow disc too, which is then of the first degree

    @classmethod
    def of(cls, near: Approach, disc: Disc, follows: bool = False) -> "Cone":
        limit = in_doubles(near.matrix(acb(complex(disc.centre))))
        parts = by_real_part(limit).real
        if not np.abs(parts).min() > LEAST_RATE * np.abs(by_real_part(limit)).max():
            raise NotCertifiedError(
                f"for an eigenvalue near {shown(complex(disc.centre))}, some solution is not seen to fall or to "
                f"grow towards {near.name}: the point is on a continuous spectrum or too near one, or the "
                "solution changes more slowly there, by a power of x, than another of the same unknowns"
            )
        return cls(near, disc, decoupled(limit, near.balance.excess), int((parts < 0).sum()), follows)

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
        return self._constant_slope > NARROW

    @cached_property
    def _constant_slope(self) -> float:
        """That of the limit, with no graph."""
        return self._slope_of(_value_balls(self._in_frame))

    def _followed(self, slope: float, origin: Rational, onset: Rational) -> float:
        """In bits, how well a start follows λ on a narrow disc: by its graph, or since λ hardly matters out there."""
        if self.is_wide:
            return 0
        gain = self._constant_slope - self._slope_of(self._blocks)
        return max(0, min(gain, -slope), self._dependence(onset) - self._dependence(origin) - FADING_BITS)

    def _dependence(self, position: Rational) -> float:
        """In bits, how much B changes there from the centre of the disc to its rim."""
        with ctx.workprec(WORKING_BITS):
            centre, step = ball(self.disc.centre), real_ball(max(self.disc.radius, LEAST_STEP))
            here, beside = (
                self.near.matrix(z, self.near.nearness(position)) for z in (centre, centre + step)
            )
            return max(LEAST_SLOPE, *map(modulus_bits, (beside - here).entries()))

    @cached_property
    def condition(self) -> float:
        """In bits, how much the frame's inverse amplifies a relative error of its entries."""
        return math.log2((np.abs(np.linalg.inv(self.rough)) @ np.abs(self.rough)).max())

    @cached_property
    def frame(self) -> acb_mat:
        """For Z. Newton's method makes its first columns span the limit's allowed solutions at the centre."""
        with ctx.workprec(WORKING_BITS):
            limit = self.near.matrix(ball(self.disc.centre))
            return refined(self.rough, limit, self._may_mix, 2.0**LEAST_SLOPE)

    @cached_property
    def graph(self) -> Jets | None:
        """The cone follows λ along the graph of this matrix over the frame's first columns."""
        is_wanted = self.is_wide or (self.follows and self._constant_slope > LEAST_SLOPE)
        if not (is_wanted and self.allowed and self.others):
            return None
        terms = range(max(len(jet) for row in self._in_frame for jet in row))
        blocks = np.array([[[complex(jet[m].mid()) for jet in row] for row in self._in_frame] for m in terms])
        series = (invariant_graph(blocks, self.dimension) * self._may_mix).transpose(1, 2, 0)
        return [[acb_poly(entry[: self._degree + 1].tolist()) for entry in row] for row in series]

    @property
    def _degree(self) -> int:
        return GRAPH_TERMS if self.is_wide else 1

    def shear(self, sign: int) -> Jets:
        """[[I, 0], [sign·K, I]] for the graph K."""
        shear = jets.identity(len(self.rough))
        for row, entries in zip(shear[self.dimension :], self.graph or (), strict=False):
            row[: self.dimension] = [sign * entry for entry in entries]
        return shear

    def frame_at(self, rung: int) -> acb_mat:
        """For Y."""
        with ctx.workprec(WORKING_BITS):
            rows = zip(self.near.units(_nearness(rung)), self.frame.tolist(), strict=True)
            return acb_mat([[unit * entry for entry in row] for unit, row in rows]).mid()

    def slope(self, rung: int, lookout: Sequence[int] = LOOKOUT) -> float:
        """In bits, about the checker's slope for an origin at this rung. It is infinite if there is no cone."""
        with ctx.workprec(WORKING_BITS):
            drifts = zip(*(self._drift(rung + ahead) for ahead in lookout), strict=True)
            n, (left, right) = len(self.rough), self._sandwich
            errors = acb_mat(n, n, [unit_box() * reduce(arb.max, each) * SAFETY for each in drifts])
            return self._slope_of(self._blocks + (errors if self._is_framed else left * errors * right))

    def entry(self, bits: float, meeting: Rational, least_damping: float, is_damped: bool = True) -> Entry:
        """The origin is so far out that its error is 2^−bits at the onset, and that of its derivative is damped.

        On a wide disc, the charts of several columns widen the balls by about as much as the steps damp them.
        """
        if not math.isfinite(self._slope_of(self._blocks)):
            raise NotCertifiedError(self._no_cone())
        positions, dampings, last = list[Rational](), list[float](), (0.0, 0.0)
        limit_gap = self._gap(LIMIT)
        # On a wide disc, balls see no more of the gap than the cone's own bounds do.
        is_bent = self.is_wide and self.graph is not None
        share = float(sum(self._least_rates(self._blocks))) / limit_gap if is_bent else 1
        for rung in self._rungs(meeting):
            h = _nearness(rung)
            gap = self._gap(h)
            time = float(h) if self.near.is_ray else log2(h) * math.log(2)
            rate = share * gap * float(h) ** float(self.near.balance.growth) / math.log(2)
            if not gap > SETTLED * limit_gap or (self.is_wide and not positions and not self._holds(rung, 0)):
                positions, dampings = [], []
                continue
            dampings.append(dampings[-1] + min(rate, last[1]) * (time - last[0]) if positions else 0)
            positions.append(self.near.position(h))
            last = time, rate
            damped = dampings[-1] if is_damped else max(0, dampings[-1] - UNDAMPED * bits)
            widest = max(min(WIDEST, damped - bits), GRAPH_SLOPE if is_bent else -math.inf)
            if h > 1 and self.slope(rung, (0,)) < widest:
                followed = dampings[-1] + self._followed(self.slope(rung, (0,)), positions[-1], positions[0])
                if followed > least_damping and self._holds(rung, widest):
                    octaves = [log2(self.near.nearness(each)) for each in positions]
                    return Entry(self, rung, positions, octaves, dampings, followed)
        if positions and math.isfinite(self.slope(rung)):
            raise TooLargeError(f"the solutions part too slowly towards {self.near.name} for so many digits")
        raise NotCertifiedError(self._no_cone())

    def clearance(self, stretches: Iterable[float]) -> float:
        """The last of these rising multiples of the disc that keeps clear of the branch points of the rates."""
        least_gap, (first, *others) = SETTLED * self._gap(LIMIT), stretches
        return max([first, *takewhile(lambda stretch: self._gap(LIMIT, stretch * RIM) > least_gap, others)])

    def _rungs(self, meeting: Rational) -> Iterator[int]:
        """Outward from the meeting point. At a regular singular end the rates hardly change within an octave."""
        near, is_plain = self.near, not self.near.is_ray and not self.near.balance.growth
        octaves, way = RAY_OCTAVES if near.is_ray else POINT_OCTAVES, 2 * near.side - 1
        for rung in range(RUNGS * octaves.start, RUNGS * octaves.stop, RUNGS // 2 if is_plain else 1):
            if way * (near.position(_nearness(rung)) - meeting) >= 0:
                yield rung

    def _holds(self, rung: int, slope: float) -> bool:
        """The one sample at this rung is quicker to test than all the rest."""
        return self.slope(rung, (0,)) < slope and self.slope(rung) < slope

    @cached_property
    def _may_mix(self) -> NDArray[np.bool_]:
        """For each other column of the frame and each allowed one, whether their rates grow alike."""
        excess = np.array(self.near.balance.excess)[np.abs(self.rough).argmax(axis=0)]
        return np.asarray(excess[self.dimension :, None] == excess[: self.dimension])

    @cached_property
    def _eigenvalues(self) -> acb:
        with ctx.workprec(WORKING_BITS):
            return ball(self.disc.centre) + unit_box() * real_ball(self.disc.radius)

    @cached_property
    def _limit(self) -> list[acb_mat]:
        return self.near.by_power(self._eigenvalues)

    @cached_property
    def _in_frame(self) -> Jets:
        """The limit of B, as polynomials in ζ."""
        with ctx.workprec(WORKING_BITS):
            eigenvalue, inverse = (
                acb_poly([ball(self.disc.centre), real_ball(self.disc.radius)]),
                self.frame.inv(),
            )
            by_power = jets.from_matrices([inverse * matrix * self.frame for matrix in self._limit])
            return [[entry(eigenvalue) for entry in row] for row in by_power]

    @cached_property
    def _blocks(self) -> acb_mat:
        """It holds the limit of B on the disc, in the frame and along the graph."""
        with ctx.workprec(WORKING_BITS):
            factors = self.shear(-1), self._in_frame, self.shear(1)
            return _value_balls(reduce(lambda a, b: jets.multiply(a, b, self._degree), factors))

    @cached_property
    def _sandwich(self) -> tuple[acb_mat, acb_mat]:
        """They take a change of B into the blocks."""
        with ctx.workprec(WORKING_BITS):
            return _value_balls(self.shear(-1)) * self.frame.inv(), self.frame * _value_balls(self.shear(1))

    @cached_property
    def _is_framed(self) -> bool:
        """Whether the checker takes the drift into the frame before it bounds it, as for polynomials on a ray."""
        problem = self.near.path.problem
        equations = problem.equations(self.near.side * (problem.piece_count - 1))
        return self.near.is_ray and all(
            is_polynomial(t.coefficient, "x") for terms in equations for t in terms
        )

    @cached_property
    def _drift(self) -> Callable[[int], list[arb]]:
        """How far each entry of B is from its limit, at a rung."""

        def drift(rung: int) -> list[arb]:
            pairs = zip(self.near.by_power(self._eigenvalues, _nearness(rung)), self._limit, strict=True)
            changes = summed([(matrix - limit).mid() for matrix, limit in pairs], self._eigenvalues)
            if self._is_framed:
                changes = self._sandwich[0] * changes * self._sandwich[1]
            return [change.abs_upper() for change in changes.entries()]

        return cache(drift)

    def _gap(self, nearness: Rational, offsets: Iterable[complex] = (0,)) -> float:
        """Between the real parts of the allowed rates and of the others, the least at these values of ζ."""
        gaps = []
        for offset in offsets:
            point = complex(self.disc.centre) + float(self.disc.radius) * offset
            parts = self.near.rates(point, nearness).real
            gaps.append(parts[self.dimension :][:1].sum() - parts[: self.dimension][-1:].sum())
        return float(np.min(gaps))

    def _least_rates(self, blocks: acb_mat) -> tuple[arb, arb]:
        """At which the allowed solutions fall, and the others grow."""
        return _least_rate(-blocks, self.allowed), _least_rate(blocks, self.others)

    def _slope_of(self, blocks: acb_mat) -> float:
        """As the checker finds it."""
        with ctx.workprec(WORKING_BITS):
            decay, rise = self._least_rates(blocks)
            leak = _norm(blocks, self.others, self.allowed)
            gap = decay * rise - leak * _norm(blocks, self.allowed, self.others)
            slope = leak / ((decay * rise).sqrt() + gap.sqrt())
            holds = decay > 0 and gap > 0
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


def _value_balls(matrix: Jets) -> acb_mat:
    return acb_mat([[jet[0] + unit_box() * size(jet.right_shift(1)) for jet in row] for row in matrix])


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
