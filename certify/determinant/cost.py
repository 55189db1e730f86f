"""What the determinant engine will need, from a plan of its steps and no solution."""

import math

from gmpy2 import mpq

from certify.core.cost import Cost, product_seconds
from certify.core.errors import TooLargeError
from certify.core.estimates import Seed
from certify.core.numbers import BITS_PER_DIGIT, dyadic
from certify.core.regions import Disc
from certify.determinant.continuum import continuum_of
from certify.determinant.counting import FLAT_BITS, PART_SAMPLES, RIM_SAMPLES, SAMPLE_PLAN_BITS, wide_plan
from certify.determinant.newton import GUARD_BITS, LARGEST_BITS
from certify.determinant.path import Path
from certify.determinant.plan import Plan
from certify.determinant.steps import Leg

SHOTS = 2.5  # the steps of Newton's method and the check together cost about so many at the full accuracy
CANCELLING = 0.5  # of the bound on their growth
SWING = 2  # of the variation: the determinant falls further on one side than it rises on the other
MODEL_SHARE = 0.3  # of the cost of jets: the later terms of a model are small, and so are short
CHARTED_FACTOR = 4  # each step inverts a matrix of models, and the disc is checked alone as well
CHARTED_VARIATION = (
    4.2  # in bits; past it, on a ray that settles, charts widen balls faster than steps damp them
)
STEP_SECONDS = 3e-3  # of the bounds and the frames
CALL_SECONDS = 2e-6  # of one operation on polynomials, however short
SHORT_SECONDS = (
    3e-7  # the coefficients of a polynomial are short, so their products grow only with the length
)


def determinant_cost(path: Path, seed: Seed, digits: int) -> Cost:
    disc = Disc(dyadic(seed.value, seed.separation / 2**20), mpq(0))
    if (bits := seed.multiplicity * digits * BITS_PER_DIGIT + 2 * GUARD_BITS) > LARGEST_BITS:
        raise TooLargeError(f"the determinant needs about {bits:.3g} bits, and the limit is {LARGEST_BITS}")
    return Cost(SHOTS * shot_seconds(Plan(path, disc, bits, 3 * GUARD_BITS, True), seed.multiplicity))


def count_cost(path: Path, disc: Disc) -> Cost:
    """The samples on the circles are shots with no jets, and the checker's one shot has long ones.

    The cost is infinite if only smaller discs can serve.
    """
    rough = wide_plan(path, disc, SAMPLE_PLAN_BITS)
    is_charted = any(map(rough.keeps_charting, rough.routes))
    if is_charted and rough.variation > CHARTED_VARIATION and len(continuum_of(path.problem).points):
        return Cost(math.inf)
    # Several columns all turn towards the fastest solution, so their determinant cancels.
    cancels = any(route.columns > 1 and not rough.keeps_charting(route) for route in rough.routes)
    lost = CANCELLING * float(rough.growth(0, is_frozen=True)[0]) if cancels else 0
    plan = (
        wide_plan(path, disc, bits) if (bits := lost + SWING * rough.variation) > SAMPLE_PLAN_BITS else rough
    )
    degree, legs = plan.model_degree() // 3, [leg for route in plan.routes for leg in route.legs]
    degrees = [min(degree, leg.for_disc(disc).degree) for leg in legs]
    samples = PART_SAMPLES if rough.variation < FLAT_BITS else RIM_SAMPLES
    seconds = samples * shot_seconds(plan, 0) + MODEL_SHARE * sum(map(_seconds, legs, degrees))
    return Cost(seconds * (CHARTED_FACTOR if is_charted else 1))


def shot_seconds(plan: Plan, degree: int) -> float:
    return sum(_seconds(leg, degree) for route in plan.routes for leg in route.legs)


def _seconds(leg: Leg, degree: int) -> float:
    coefficients, terms = leg.coefficients, leg.terms(degree)
    width, lags = coefficients.size * (degree + 1), sum(map(len, coefficients.series))
    short = lags + 4 * coefficients.size
    long = len(coefficients.orders) + len(coefficients.system.analytic) * terms / 2
    each = long * product_seconds(leg.precision) + short * SHORT_SECONDS * (1 + leg.precision / 4000)
    return STEP_SECONDS + terms * ((long + short) * CALL_SECONDS + width * each)
