"""What the determinant engine will need, from a plan of its steps and no solution."""

import math

from flint import ctx
from gmpy2 import mpq

from certify.core.cost import Cost, product_seconds
from certify.core.errors import TooLargeError
from certify.core.estimates import Seed
from certify.core.numbers import BITS_PER_DIGIT, dyadic
from certify.core.regions import Disc
from certify.determinant.counting import RIM_SAMPLES, model_degree
from certify.determinant.newton import LARGEST_BITS
from certify.determinant.path import PLANNING_BITS, PLANNING_TERMS, Leg, Path
from certify.determinant.recurrence import Stencil
from certify.determinant.shooting import SPARE_TERMS, Plan

SPARE_BITS = 128
ROUGH_BITS = (
    2**16
)  # at this precision polynomial coefficients need few steps, however fast the solutions grow
ROUGH_DECAY_BITS = 8  # the rest of a ray costs steps, but no precision
SHOTS = 3  # the steps of Newton's method and the check together cost about so many at the full precision
TERM_PRODUCTS = 8  # a term's division and sums cost as much as these
SHORT_SECONDS = (
    1e-6  # the coefficients of a polynomial are short, so their products grow only with the length
)
JET_FACTOR = 2  # a product of two jets, against one of two numbers


def determinant_cost(path: Path, seed: Seed, digits: int) -> Cost:
    disc, wanted = Disc(dyadic(seed.value, seed.separation / 2**20), mpq(0)), digits * BITS_PER_DIGIT
    plan = plan_for(path, disc, seed.multiplicity * wanted + SPARE_BITS)
    return Cost(SHOTS * seed.multiplicity * shot_seconds(plan))


def count_cost(path: Path, disc: Disc) -> Cost:
    """The samples on the circles are shots with no jets, and the checker's one shot has long ones."""
    plan = plan_for(path, disc, 2 * SPARE_BITS)
    return Cost((RIM_SAMPLES + model_degree(plan, 0) / 2) * shot_seconds(plan))


def plan_for(path: Path, disc: Disc, bits: float) -> Plan:
    """With as many more bits as the growth of the solutions is likely to cost."""
    is_analytic = any(path.system(span).analytic for span in path.spans)
    rough = Plan(path, disc, math.ceil(bits) if is_analytic else ROUGH_BITS, ROUGH_DECAY_BITS)
    growth = rough.growth()
    if (needed := bits + growth / (1 if rough.rays else 2)) > LARGEST_BITS:
        raise TooLargeError(
            f"its solutions grow by a factor of 2^{growth:.3g}, so the determinant needs about {needed:.3g} bits, "
            f"and the limit is {LARGEST_BITS}"
        )
    return Plan(path, disc, math.ceil(needed), bits)


def shot_seconds(plan: Plan) -> float:
    seconds = sum(_seconds(plan, leg) for route in plan.routes for leg in route.legs)
    solutions = max(1, len(plan.path.slots) // 2)
    return solutions * seconds * JET_FACTOR


def _seconds(plan: Plan, leg: Leg) -> float:
    path, system = plan.path, plan.path.system(leg.span)
    with ctx.workprec(PLANNING_BITS):
        stencil = Stencil.expand(
            system, path.line(*leg[:3]), plan.eigenvalue(), 0, PLANNING_TERMS, path.constants()
        )
    lengths = [len(entries) for row in stencil.rows for entries in row.values()]
    # An entire solution's terms fall like growthⁿ/n!. A leading coefficient that varies leaves a bit a term.
    terms = math.e * leg.growth + plan.bits / math.log2(2 + plan.bits / (1 + 8 * leg.growth))
    terms = max(terms, leg.least_terms, plan.bits * (not system.analytic and stencil.variation() > 0.2))
    series = sum(length >= PLANNING_TERMS for length in lengths) if system.analytic else 0
    long = 1 + series * min(terms / 2, leg.least_terms + SPARE_TERMS)
    short = TERM_PRODUCTS + sum(lengths)
    return float(terms * (long * product_seconds(plan.bits) + short * SHORT_SECONDS * (1 + plan.bits / 8000)))
