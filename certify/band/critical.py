"""The band engine's part in a threshold or an exceptional point (SPEC 9)."""

import gmpy2
from flint import acb_mat, ctx

from certify.band.cluster import cluster_claim, cluster_places
from certify.band.isolation import isolation_claim
from certify.band.subspace import invariant_subspace, working_bits
from certify.core.abilities import require_basis
from certify.core.estimates import Seed
from certify.core.factor import Factor
from certify.core.following import CrossingError, Lasting
from certify.core.numbers import BITS_PER_DIGIT, log2, precision, to_acb
from certify.core.problem import Problem
from certify.core.regions import Disc
from certify.core.witness import Witness

ROUCHE_BITS = 20  # by which a perturbation stays below what would move an eigenvalue out of its disc
SLOPE_BITS = 12  # by which the operator may change faster than its eigenvalues are large


def factor(problem: Problem, seed: Seed, bits: float) -> Factor:
    bits += max(0, -log2(seed.separation))
    with precision(64):
        basis = require_basis(problem).discretise(seed.value, bits + 16)
    working = working_bits(basis, seed, bits)
    with precision(working), ctx.workprec(working):
        space = invariant_subspace(basis, seed, bits)
        small = acb_mat([list(map(to_acb, row)) for row in space.shifted(space.mean)])
        return Factor.about(space.mean, small.charpoly())


def lasting(problem: Problem, seed: Seed, digits: int, spare_bits: int) -> Lasting:
    m, scale = seed.multiplicity, log2(seed.separation)

    def simple(problem: Problem, seed: Seed) -> Witness:
        claim = isolation_claim(require_basis(problem), seed, digits)
        return Witness(Disc.from_json(claim), 1, claim)

    if m == 1:  # the bounds on its residuals leave room for rounding, and so for a change as small
        return Lasting(simple(problem, seed).claim["precision"] + spare_bits, simple)
    moved = scale - m * (scale + cluster_places(seed, digits) * BITS_PER_DIGIT) - ROUCHE_BITS - spare_bits

    def cluster(problem: Problem, seed: Seed) -> Witness:
        claim = cluster_claim(require_basis(problem), seed, digits, perturbation=gmpy2.exp2(moved))
        if len(claim["border"]) > 1:
            raise CrossingError
        return Witness(Disc.from_json(claim), m, claim)

    return Lasting(max(0, scale, log2(seed.value)) + SLOPE_BITS + spare_bits - moved, cluster)
