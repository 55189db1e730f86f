"""The determinant engine's part in a threshold or an exceptional point (SPEC 9)."""

import itertools

import attrs
from flint import acb_mat, acb_poly, ctx
from gmpy2 import mpq

from certify.core.estimates import Seed
from certify.core.factor import Factor
from certify.core.following import CrossingError, Lasting
from certify.core.formula.balls import real_ball
from certify.core.numbers import BITS_PER_DIGIT, Gaussian, log2, precision
from certify.core.problem import Problem
from certify.core.witness import Witness
from certify.determinant.ability import Determinant, require_determinant
from certify.determinant.newton import GUARD_BITS, Refinement, rounded
from certify.determinant.witnesses import NOISE_BITS, cluster_witness, witness

EXTRA_DEGREE = 1  # the terms past it matter less, the nearer the zeros are to the centre
WIDE_BITS, WIDE_DEGREE = 6, 5  # a group that is no narrower than this, beside its separation, needs more
DIVISIONS = 12  # each gains the ratio of the group's spread to its separation


def factor(determinant: Determinant, seed: Seed, bits: float) -> Factor:
    refinement, m = _from_seed(determinant, seed, bits), seed.multiplicity
    refinement.is_probe = True
    jet = refinement.step(refinement.scale - bits / m, EXTRA_DEGREE)
    if m > 1 and jet.spread > refinement.scale - WIDE_BITS:
        jet = refinement.step(refinement.scale - bits / m, WIDE_DEGREE)
    plan = jet.shot.plan
    working = plan.precision + max(0, round(log2(seed.value or 1) - refinement.scale))
    with ctx.workprec(working), precision(working):
        radius = real_ball(plan.disc.radius)
        whole = acb_poly([c / radius**k for k, c in enumerate(jet.series.coeffs())])
        return Factor.about(plan.disc.centre.approx(), _small_factor(whole, m))


def _from_seed(determinant: Determinant, seed: Seed, bits: float) -> Refinement:
    """With all the digits of the seed."""
    refinement, exact = (
        Refinement(determinant.path, seed),
        Gaussian(mpq(seed.value.real), mpq(seed.value.imag)),
    )
    refinement.centre = rounded(exact, refinement.scale - bits / seed.multiplicity - GUARD_BITS)
    return refinement


def _small_factor(whole: acb_poly, m: int) -> acb_poly:
    """The monic factor of degree m whose roots are the smallest."""
    monic = acb_poly([0] * m + [1])
    for _ in range(DIVISIONS):
        rest, low = whole // monic, acb_poly()
        for k in range(m):
            low[k] = ((whole - low * rest)[k] / rest[0]).mid()
        monic = low + acb_poly([0] * m + [1])
    return monic


def lasting(problem: Problem, seed: Seed, digits: int, spare_bits: int) -> Lasting:
    """The balls amplify the parameter's radius as they do rounding, so it must be about as small."""

    def simple(problem: Problem, seed: Seed) -> Witness:
        return witness(require_determinant(problem), seed, digits, effort=0, proves_ltp=False)

    is_simple = seed.multiplicity == 1
    found = simple(problem, seed) if is_simple else _cluster(require_determinant(problem), seed, digits)
    bits = found.claim["sides"]["precision"] - 2 * GUARD_BITS + spare_bits
    # A simple eigenvalue may get a far smaller disc than was asked for, which a later parameter would leave.
    return Lasting(bits, simple if is_simple else lambda problem, seed: found)


def _cluster(determinant: Determinant, seed: Seed, digits: int) -> Witness:
    radius = min(-digits * BITS_PER_DIGIT, log2(seed.separation) - GUARD_BITS)
    aim = radius - NOISE_BITS
    refinement = _from_seed(determinant, seed, seed.multiplicity * (log2(seed.separation) - aim))
    refinement.step(aim)
    found, shot = cluster_witness(refinement, determinant.contour, radius)
    with ctx.workprec(shot.plan.precision):
        minor = _largest_minor(acb_mat([[entry[0] for entry in row] for row in shot.matrix]))
    return attrs.evolve(found, claim=found.claim | {"minor": minor})


def _largest_minor(matrix: acb_mat) -> list[int]:
    """The row and the column to leave out. If every minor is near 0, two eigenfunctions are independent."""
    entries, size = matrix.tolist(), matrix.nrows()
    minors = {
        (p, q): acb_mat(
            size - 1,
            size - 1,
            [e for j, row in enumerate(entries) for k, e in enumerate(row) if j != p and k != q],
        ).det()
        for p, q in itertools.product(range(size), repeat=2)
    }
    place = max(minors, key=lambda each: minors[each].abs_lower())
    if not minors[place].abs_lower() > 0:
        raise CrossingError
    return list(place)
