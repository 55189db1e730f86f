"""Refine an estimate on the determinant, and measure how many bits the balls lose."""

import math
from typing import NamedTuple

import attrs
import numpy as np
from flint import acb, acb_poly, ctx
from gmpy2 import mpc, mpfr, mpq

from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed, group_estimates
from certify.core.log import log_step
from certify.core.numbers import BITS_PER_DIGIT, Gaussian, from_acb, log2, midpoint, precision, shown
from certify.core.order import Order
from certify.core.regions import Disc
from certify.determinant.balls import modulus_bits, radius_bits
from certify.determinant.holomorphic import clear_radius
from certify.determinant.jets import DivisorError, midpoints
from certify.determinant.path import Path
from certify.determinant.plan import Plan
from certify.determinant.shooting import Shot, shoot

LARGEST_BITS = 2**17 - 2**15  # of a step's accuracy; its precision is higher
SEED_BITS = 28  # to which an estimate is trusted, in units of its separation
USUAL_SEED_BITS = 42  # to which most are right, so that one shot can finish them
CURVATURE_BITS = 10  # D″/D′ is taken to be at most this much over the inverse separation
GUARD_BITS = 16
USUAL_LOSS = 14  # in bits, by the errors of all the steps together
ITERATIONS = 40
DRIFT = 0.45  # an iteration that moves this much of the separation has found something else
CLUSTER_BITS = 8  # by which a cluster is tighter than its disc
ROOT_ERROR = 1e-3  # of the spread: zeros that are closer than a few times this are parted in a later round
NEGLIGIBLE = 1e-12  # a smaller coefficient would bring huge roots, which spoil the small ones
RESOLVED_BITS = 40  # by which the spread of a group must stand out from the noise, to part it


class Jet(NamedTuple):
    """What one shot says about the m zeros near its centre. Each figure is a logarithm to base 2, in units of λ."""

    shot: Shot
    series: acb_poly  # of a determinant with no poles, in ζ
    mean: Gaussian
    step: float  # from the centre to the mean
    noise: float  # below which the balls cannot tell the zeros' place
    spread: float  # of the zeros about the centre
    width: float  # of the zeros about their mean, but for the terms past the jet
    fold: float  # on a disc of radius R, the leading coefficient of a model has this relative error times R


@attrs.define
class Refinement:
    """Newton's method on the derivative m − 1, whose zero is near the mean of m zeros."""

    path: Path
    seed: Seed
    spare_bits: float = 0
    is_probe: bool = False  # no claim takes its steps, and its caller repeats it from better estimates
    scale: float = attrs.field(init=False)  # log₂ of the distance to the next zero, cut or pole
    centre: Gaussian = attrs.field(init=False)
    error: float = attrs.field(init=False)  # of the centre, as a logarithm
    loss: float = attrs.field(init=False)  # in bits
    _jet: Jet | None = attrs.field(init=False, default=None)

    def __attrs_post_init__(self) -> None:
        exact = Gaussian(mpq(self.seed.value.real), mpq(self.seed.value.imag))
        self.scale = log2(clear_radius(self.path, Disc(exact, mpq(self.seed.separation))))
        self.error, self.loss = self.scale - SEED_BITS, self.seed.lost_bits + USUAL_LOSS
        # If it were not real, its mirror image would be a nearer neighbour.
        is_real = log2(exact.im) < self.error and self.path.mirror == "conjugate"
        self.centre = rounded(Gaussian(exact.re) if is_real else exact, self.scale - self._kept)

    @property
    def _kept(self) -> float:
        """So many bits of the separation are taken from the seed."""
        return max(2 * SEED_BITS, self.seed.known_bits)

    @property
    def known(self) -> float:
        """The bits of the separation to which the centre should be right."""
        return self.scale - self.error if self._jet else max(USUAL_SEED_BITS, self.seed.known_bits)

    @property
    def margin(self) -> float:
        """On a disc that is so many bits smaller than the separation, the balls see a straight determinant.

        What a close neighbour costs is counted in the separation already.
        """
        return max(0, self.loss - self.seed.lost_bits) + self.spare_bits + GUARD_BITS

    @property
    def jet(self) -> Jet:
        """That of the last shot."""
        return self._jet or self.step(self.scale - self._kept)

    def reach(self, goal: float) -> None:
        """Go on until the centre is within 2^goal of the mean, by a shot whose noise is below that."""
        for _ in range(ITERATIONS):
            if self._jet and max(self.error, self._jet.noise) <= goal:
                return
            known, wanted = self.known, self.scale - goal
            # A shot doubles the digits, or with one more term of the jets it triples them.
            if 2 * known - CURVATURE_BITS < wanted <= 3 * known - CURVATURE_BITS:
                self.step(goal, extra_degree=1)
                continue
            # The earlier shots are cheap if they aim no further than the next one needs.
            while wanted > 2 * known - CURVATURE_BITS and wanted > 2 * SEED_BITS + CURVATURE_BITS:
                wanted = min(wanted - 1, (wanted + CURVATURE_BITS) / 2 + 2)
            self.step(self.scale - wanted)
        raise NotCertifiedError("Newton's method on the determinant did not settle on an eigenvalue")

    def step(self, aim: float, extra_degree: int = 0) -> Jet:
        m = self.seed.multiplicity
        wanted = m * (self.scale - aim) + self.spare_bits
        while True:
            plan = self._plan(wanted + self.loss + 4)
            try:
                self._jet = jet = _read(shoot(plan, m + extra_degree), m)
            except DivisorError:
                raise NotCertifiedError(
                    f"near {shown(complex(self.centre))} two exponents at a singular end differ by a whole number"
                ) from None
            log_step(
                "the determinant at %d bits: a step of 2^%.0f, noise 2^%.0f", plan.bits, jet.step, jet.noise
            )
            is_clear = jet.fold + log2(plan.disc.radius) < -GUARD_BITS / 2
            measured = m * (jet.noise - self.scale) + plan.bits
            self.loss = max(0.0, measured) if is_clear else 2 * self.loss + GUARD_BITS
            # Beside a very close neighbour the noise can exceed the separation, and a step would lose the seed.
            if is_clear and jet.noise < max(aim, self.scale - SEED_BITS):
                break
        truncation = self.scale + (2 + extra_degree) * (jet.step - self.scale) + CURVATURE_BITS
        truncation = max(truncation, jet.step + self.loss - plan.damping)
        self.error = max(jet.noise if m == 1 else self.scale + m * (jet.noise - self.scale), truncation)
        least = self.scale - 2 * plan.bits  # an exact shot has no noise
        self.error = min(max(self.error, least), max(jet.step, jet.noise, least))
        self.centre = rounded(jet.mean, self.error)
        drift = abs(complex(self.centre) - complex(self.seed.value))
        if drift > DRIFT * self.seed.separation + 1e-15 * abs(self.seed.value):
            raise NotCertifiedError("the estimate is too poor: Newton's method on the determinant leaves it")
        return jet

    def _plan(self, bits: float) -> Plan:
        """For a simple zero the disc is a little wider than its claim's, so that the charts serve that one too.

        It is no wider, since a cone's start follows λ only roughly, and its error must be damped on the way in.
        """
        if bits > LARGEST_BITS:
            raise NotCertifiedError(f"the determinant needs more than {LARGEST_BITS} bits")
        is_simple, lost = self.seed.multiplicity == 1, self.loss + self.spare_bits + GUARD_BITS
        depth = max(self.margin, bits - lost) if is_simple else bits
        damping = bits - self.known
        if self.is_probe and self.path.problem.has_weighted_end:  # a cone then needs a far shorter way in
            depth, damping = bits, min(damping, self.loss + SEED_BITS)
        disc = Disc(self.centre, mpq(2) ** math.floor(self.scale - depth))
        is_plain = not self.spare_bits  # a later effort does without what the checker may fail to prove
        if not is_simple:
            return self.cluster_plan(disc, bits, bits * (1 - 1 / self.seed.multiplicity) + self.loss)
        least_bits = lost + GUARD_BITS
        return Plan(self.path, disc, bits, least_bits, is_plain, least_damping=damping, uses_mirror=is_plain)

    def cluster_plan(self, disc: Disc, bits: float, damping: float) -> Plan:
        """Only a cone can start from its limit, since a plain ray's slope would have to follow λ."""
        is_plain = not self.spare_bits
        uses_limits = is_plain and not self.path.plain_rays
        return Plan(self.path, disc, bits, None, uses_limits, least_damping=damping, uses_mirror=is_plain)


def _read(shot: Shot, m: int) -> Jet:
    d, disc = shot.determinant, shot.plan.disc
    unit, leading = log2(disc.radius), modulus_bits(d[m])
    if not (math.isfinite(leading) and all(c.is_finite() for c in d.coeffs())):
        return Jet(shot, d, disc.centre, *[math.inf] * 5)
    with ctx.workprec(shot.plan.precision):
        series = target = midpoints((d * shot.volume).truncate(max(len(d), m + 1)))
        for _ in range(m - 1):
            target = target.derivative()
        shift, slope = acb(0), target.derivative()
        for _ in range(1 + 2 * (len(target) > 2)):
            shift = (shift - target(shift) / slope(shift)).mid()
        centred = series(acb_poly([shift, 1]))
    move = Gaussian(midpoint(shift.real), midpoint(shift.imag)) * Gaussian(disc.radius)
    noise = unit + max((radius_bits(d[k]) - leading) / (m - k) for k in range(m))
    spread, width = (
        unit + max((modulus_bits(each[k]) - modulus_bits(each[m])) / (m - k) for k in range(m))
        for each in (series, centred)
    )
    fold = max(radius_bits(d[m]), *map(modulus_bits, d.coeffs()[m + 1 :]), -math.inf) - leading - unit
    return Jet(shot, series, disc.centre + move, unit + modulus_bits(shift), noise, spread, width, fold)


def rounded(point: Gaussian, error: float) -> Gaussian:
    """To a short number, which is real if its imaginary part is within the error."""
    unit = mpq(2) ** math.floor(error - 4)
    re, im = ((2 * part / unit + 1) // 2 * unit for part in (point.re, point.im))
    return Gaussian(re, im if log2(im) > error else 0)


def tighten(refinement: Refinement, digits: int) -> bool:
    """Refine a group until it is a cluster at these digits (True), or its zeros stand apart (False)."""
    goal = min(-digits * BITS_PER_DIGIT, refinement.scale - GUARD_BITS) - CLUSTER_BITS
    if refinement.seed.known_bits > refinement.scale - goal and not refinement.spare_bits:
        return True  # as `part` has found
    for _ in range(ITERATIONS):
        jet = refinement.jet
        neglected = jet.step + (jet.step - refinement.scale + CURVATURE_BITS) / refinement.seed.multiplicity
        if max(min(jet.spread, max(jet.width, neglected)), jet.noise) < goal:
            return True
        is_centred = jet.step < jet.spread - CLUSTER_BITS
        if is_centred and jet.noise < jet.spread - RESOLVED_BITS / refinement.seed.multiplicity:
            return False
        depth = refinement.scale - min(jet.spread, refinement.scale - SEED_BITS)
        refinement.step(max(goal - RESOLVED_BITS, refinement.scale - 2 * depth - GUARD_BITS))
    raise NotCertifiedError("the eigenvalues of a group neither part nor come together")


def part(path: Path, order: Order, seed: Seed, digits: int) -> list[Seed]:
    if seed.multiplicity == 1:
        return [seed]
    refinement, m = Refinement(path, seed), seed.multiplicity
    if tighten(refinement, digits):
        with precision(GUARD_BITS + 53 + log2(seed.value or 1) - refinement.error):
            known = max(refinement.scale + digits * BITS_PER_DIGIT, GUARD_BITS) + CLUSTER_BITS + 1
            lost = max(seed.lost_bits, refinement.loss - USUAL_LOSS)
            return [attrs.evolve(seed, value=refinement.centre.approx(), known_bits=known, lost_bits=lost)]
    spread = refinement.jet.spread
    refinement.step(spread - RESOLVED_BITS, extra_degree=m + 2)
    plan, terms = refinement.jet.shot.plan, refinement.jet.series.coeffs()
    with ctx.workprec(plan.precision), precision(plan.precision + max(0, log2(seed.value or 1) - spread)):
        unit = mpq(2) ** math.ceil(spread)
        stretch = acb(2) ** round(log2(unit / plan.disc.radius))
        scaled = [
            complex(from_acb((c.mid() * stretch**k / (terms[m].mid() * stretch**m)).mid()))
            for k, c in enumerate(terms)
        ]
        roots = sorted(
            np.roots([c if abs(c) > NEGLIGIBLE else 0 for c in reversed(scaled)]).tolist(), key=abs
        )[:m]
        estimates = [
            (plan.disc.centre.approx() + unit * mpc(root), mpfr(unit) * ROOT_ERROR) for root in roots
        ]
        parts = group_estimates(estimates, order, seed.index or 1)
    if len(parts) == 1:
        raise NotCertifiedError("the eigenvalues of a group could not be parted")
    parts = [
        attrs.evolve(p, index=seed.index and p.index, separation=min(p.separation, seed.separation))
        for p in parts
    ]
    return [smaller for each in parts for smaller in part(path, order, each, digits)]
