"""The band engine, and its variant that takes the LTP constant from the paper."""

from typing import Self

import attrs

from certify.band.banded import BandedOperator
from certify.band.budget import Budgeted
from certify.band.isolation import COVER_WIDTH, WIDTH, isolation_claim
from certify.core.abilities import HasBasis, require_basis
from certify.core.cost import Cost
from certify.core.estimates import Seed
from certify.core.factor import Factor
from certify.core.following import FollowsParameter, Lasting
from certify.core.numbers import Gaussian, rational
from certify.core.problem import Problem
from certify.core.regions import Disc
from certify.core.witness import Witness

CUBIC = {"family": "potential", "kinetic": "1", "coefficients": [["0", "0"]] * 3 + [["0", "1"]]}


@attrs.frozen
class BandEngine(FollowsParameter):
    has_fallback: bool = False
    discs_only: bool = False  # then a wide disc K may be worth more than a sharp constant

    name = "band"

    def adapted(self, discs_only: bool, has_fallback: bool) -> Self:
        return attrs.evolve(self, has_fallback=has_fallback, discs_only=discs_only)

    def _operator(self, problem: Problem, seed: Seed) -> HasBasis:
        if not self.has_fallback or not isinstance(problem, BandedOperator):
            return require_basis(problem)
        budgeted = Budgeted(problem, seed)
        budgeted.require_small_gap()
        return budgeted

    def cost(self, problem: Problem, seed: Seed, digits: int) -> Cost:
        from certify.band.cost import band_cost

        return band_cost(self._operator(problem, seed), seed, digits)

    def part(self, problem: Problem, seed: Seed, digits: int) -> list[Seed]:
        from certify.band.subspace import resolve

        return resolve(self._operator(problem, seed), problem.order, seed, digits)

    def prove(self, problem: Problem, seed: Seed, digits: int, effort: int) -> Witness:
        """Each effort doubles the precision."""
        if seed.multiplicity == 1:
            is_wide = self.discs_only and any(method.needs_wide_discs for method in problem.methods[:1])
            width = COVER_WIDTH if is_wide else WIDTH
            claim = isolation_claim(self._operator(problem, seed), seed, digits, effort, width)
        else:
            from certify.band.cluster import cluster_claim

            claim = cluster_claim(self._operator(problem, seed), seed, digits, effort)
        surround = Disc(Gaussian.from_json(claim["point"]), rational(claim["ltp"]["radius"]))
        return Witness(Disc.from_json(claim), seed.multiplicity, claim, surround)

    def factor(self, problem: Problem, seed: Seed, bits: float) -> Factor:
        from certify.band.critical import factor

        return factor(problem, seed, bits)

    def lasting(self, problem: Problem, seed: Seed, digits: int, spare_bits: int) -> Lasting:
        from certify.band.critical import lasting

        return lasting(problem, seed, digits, spare_bits)


class StripEngine(BandEngine):
    """Its claims are conditional, and the paper states its bound for one operator only."""

    def serves(self, problem: Problem) -> bool:
        return problem.statement() == CUBIC

    def prove(self, problem: Problem, seed: Seed, digits: int, effort: int) -> Witness:
        from certify.band.strip import strip_claim

        claim = strip_claim(require_basis(problem), seed, digits, effort)
        return Witness(Disc.from_json(claim), 1, claim)
