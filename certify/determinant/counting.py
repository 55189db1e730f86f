"""The witness for a count of the determinant's zeros in a disc (SPEC 8.10)."""

import math
from collections.abc import Iterator

import attrs
import numpy as np
from gmpy2 import mpq

from certify.core.errors import NotCertifiedError
from certify.core.log import log_step
from certify.core.numbers import Json, dyadic, log2
from certify.core.regions import Disc
from certify.determinant.ability import Determinant
from certify.determinant.balls import modulus_bits, radius_bits
from certify.determinant.jets import DivisorError
from certify.determinant.layout import Layout, bearable_error, circle
from certify.determinant.newton import LARGEST_BITS
from certify.determinant.path import Path
from certify.determinant.plan import LARGEST_DEGREE, Plan
from certify.determinant.shooting import shoot, sides_json, uncharted

SPARE_BITS = (16, 128, 512)  # the margins to try
RIM_SAMPLES, PART_SAMPLES = 8, 2
SAMPLE_BITS = 10  # to which a sample must be known
SAMPLE_PLAN_BITS = 48


def counted_discs(determinant: Determinant, layout: Layout) -> Iterator[Json]:
    """With ever wider margins."""
    path, disc = determinant.path, layout.disc
    needed = _needed_bits(path, layout)
    for spare in SPARE_BITS:
        plan = attrs.evolve(_plan(path, disc, needed + spare), uses_mirror=spare < SPARE_BITS[-1])
        degree = plan.model_degree()
        if any(
            end.exponents for end in path.ends
        ):  # a Frobenius series has poles in λ, which no growth shows
            degree = min(LARGEST_DEGREE, math.ceil(degree * (1 + spare / SPARE_BITS[1] / 2)))
        log_step("counting zeros with models of degree %d at %d bits", degree, plan.bits)
        try:
            sides = sides_json(plan, uncharted(plan, degree), determinant.contour, disc, degree)
        except DivisorError:
            raise _resonance() from None
        yield layout.to_json() | {"sides": sides}


def _plan(path: Path, disc: Disc, bits: float) -> Plan:
    if bits > LARGEST_BITS:
        raise NotCertifiedError(f"the count needs more than {LARGEST_BITS} bits")
    return Plan(path, disc, bits)


def _needed_bits(path: Path, layout: Layout) -> float:
    """From samples on each circle: the accuracy at which the errors stay below what root squaring can bear."""
    rims = [circle(layout.disc, RIM_SAMPLES)]
    rims += [
        circle(part.disc, RIM_SAMPLES if part.multiplicity > 4 else PART_SAMPLES) for part in layout.parts
    ]
    bits, unit = float(SAMPLE_PLAN_BITS), float(layout.disc.radius) / 2**30
    while True:
        plan = _plan(path, layout.disc, bits)
        try:
            shots = [[shoot(plan, 0, Disc(dyadic(z, unit), mpq(0))) for z in rim] for rim in rims]
        except DivisorError:
            raise _resonance() from None
        values = [shot.determinant[0] for rim in shots for shot in rim]
        if not all(radius_bits(value) < modulus_bits(value) - SAMPLE_BITS for value in values):
            bits *= 2
            continue
        sizes = [np.array([modulus_bits(s.determinant[0] * s.volume[0]) for s in rim]) for rim in shots]
        # With no charts the errors grow as the columns do, from the size that the units give the first of them.
        noise = max(sizes[0].max(), plan.growth()[0] + _start_bits(plan))
        needed = (
            noise - min(map(bearable_error, sizes)) + sum(len(route.plain_legs) for route in plan.routes) / 2
        )
        if not plan.rays or needed <= 1.5 * bits:  # a longer ray makes the determinant vary more
            return max(SAMPLE_PLAN_BITS, float(needed))
        bits = float(needed)


def _start_bits(plan: Plan) -> float:
    """How far the units of the entries of Y can raise a determinant, if its columns start with a size of 1."""
    units = [log2(unit) for route in plan.routes for leg in route.plain_legs for unit in leg.scale]
    rows = max(len(plan.path.slots_at(span)) for span in plan.path.spans)
    return rows * (max(units, default=0) - min(units, default=0)) / 2


def _resonance() -> NotCertifiedError:
    return NotCertifiedError(
        "in or near the region, two exponents at a singular end differ by a whole number: choose a smaller region"
    )
