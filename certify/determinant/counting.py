"""The witness for a count of the determinant's zeros in a disc (SPEC 8.10)."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

import attrs
import numpy as np
from flint import acb
from gmpy2 import mpq
from numpy.typing import NDArray

from certify.core.errors import NotCertifiedError
from certify.core.log import log_step
from certify.core.numbers import Json, dyadic
from certify.core.regions import Disc
from certify.determinant.ability import Determinant
from certify.determinant.balls import modulus_bits, radius_bits
from certify.determinant.continuum import continuum_of
from certify.determinant.jets import DivisorError
from certify.determinant.layout import LEAST_SQUARINGS, Layout, bearable_error, circle
from certify.determinant.newton import LARGEST_BITS
from certify.determinant.path import Path
from certify.determinant.plan import LARGEST_DEGREE, Plan
from certify.determinant.shooting import shoot, sides_json, uncharted

SPARE_BITS = (6, 32, 256)  # the margins to try
RIM_SAMPLES, PART_SAMPLES = 8, 2
SAMPLE_BITS = 4  # to which a sample must be known
SAMPLE_PLAN_BITS = 20
KEPT_PLANS = 64  # those that priced a cover then serve for its samples
SINGULAR_BITS = 100  # a margin of so many bits doubles the degree, if an end has a series
MODEL_LOSS = 0.25  # of the variation on a disc, which the norms of models overstate
CHART_LOSS = 2.5  # of the variation, which charts at each step lose as well
SUM_BITS = 10  # by which the errors of all steps exceed that of one
DIP_BITS = 2  # by which the determinant may dip between the samples
START_BITS = 8  # by which the error of a start far out exceeds, on the whole disc, what the samples show
FLAT_BITS = 6  # if the solutions change less on a disc, and no zero is near, few samples serve


def counted_discs(determinant: Determinant, layout: Layout, skipped: int) -> Iterator[Json]:
    """With ever wider margins, but for the first few."""
    path, disc = determinant.path, layout.disc
    needed, cancelled, sampled = _needed_bits(path, layout)
    for spare in SPARE_BITS[skipped:]:
        plan = (
            sampled
            if needed + spare <= sampled.bits < 2 * SAMPLE_PLAN_BITS
            else wide_plan(path, disc, needed + spare)
        )
        plan = plan if spare < SPARE_BITS[-1] else attrs.evolve(plan, uses_mirror=False)
        degree = plan.model_degree(cancelled)
        if any(
            end.exponents for end in path.ends
        ):  # a Frobenius series has poles in λ, which no growth shows
            degree = min(LARGEST_DEGREE, math.ceil(degree * (1 + spare / SINGULAR_BITS)))
        log_step("counting zeros with models of degree %d at %d bits", degree, plan.bits)
        try:
            sides = sides_json(plan, uncharted(plan, degree), determinant.contour, disc, degree)
        except DivisorError:
            raise _resonance() from None
        detour = {"detour": [point.to_json() for point in path.detour.points]} if path.detour else {}
        yield layout.to_json() | {"sides": sides} | detour


@lru_cache(maxsize=KEPT_PLANS)
def wide_plan(path: Path, disc: Disc, bits: float) -> Plan:
    if bits > LARGEST_BITS:
        raise NotCertifiedError(f"the count needs more than {LARGEST_BITS} bits")
    return Plan(path, disc, bits, is_wide=True)


def _needed_bits(path: Path, layout: Layout) -> tuple[float, float, Plan]:
    """From samples on each circle: the accuracy at which the errors stay below what root squaring can bear.

    With it come the bits that cancel in the determinant, and the plan of the samples.
    """
    bits, disc = float(SAMPLE_PLAN_BITS), layout.disc
    while True:
        plan = wide_plan(path, disc, bits)
        is_flat = plan.variation < FLAT_BITS and layout.squarings == LEAST_SQUARINGS and not layout.parts
        rims = [circle(disc, PART_SAMPLES if is_flat else RIM_SAMPLES)]
        rims += [circle(p.disc, RIM_SAMPLES if p.multiplicity > 4 else PART_SAMPLES) for p in layout.parts]
        if (samples := _samples(plan, rims)) is None:
            bits *= 2
            continue
        # The errors of the models are those at the worst point, and grow with all that changes on the disc.
        noise = max(map(radius_bits, samples[0])) + bits
        sizes = [np.array(list(map(modulus_bits, rim))) for rim in samples]
        needed = noise - min(map(bearable_error, sizes)) + layout.squarings + (0 if is_flat else DIP_BITS)
        needed += MODEL_LOSS * plan.variation
        if not plan.rays or needed <= 1.5 * bits:  # a longer ray makes the determinant vary more
            return float(needed + _start_bits(plan, needed)), max(0, noise - sizes[0].max() - SUM_BITS), plan
        bits = float(needed)


def _start_bits(plan: Plan, needed: float) -> float:
    """What a start far out adds. Beside a continuous spectrum, a plain ray grows in proportion to the bits."""
    is_long = any(route.stretch and route.stretch.mismatch is None for route in plan.routes)
    if is_long and len(continuum_of(plan.path.problem).points):
        return START_BITS + max(0, needed - plan.bits)
    return START_BITS + CHART_LOSS * plan.variation if any(map(plan.keeps_charting, plan.routes)) else 0


def _samples(plan: Plan, rims: Sequence[NDArray[np.complex128]]) -> list[list[acb]] | None:
    """The determinant as the checker has it, or None if one value is lost in its error."""
    unit, samples = float(plan.disc.radius) / 2**30, list[list[acb]]()
    for rim in rims:
        samples.append([])
        for z in rim:
            try:
                value = shoot(plan, 0, Disc(dyadic(z, unit), mpq(0)), takes_charts=False).determinant[0]
            except DivisorError:
                raise _resonance() from None
            if not radius_bits(value) < modulus_bits(value) - SAMPLE_BITS:
                return None
            samples[-1].append(value)
    return samples


def _resonance() -> NotCertifiedError:
    return NotCertifiedError(
        "in or near the region, two exponents at a singular end differ by a whole number: choose a smaller region"
    )
