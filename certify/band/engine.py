"""The band engine, and its variant that takes the LTP constant from the paper."""

from certify.band.isolation import isolation_claim
from certify.core.abilities import require_basis
from certify.core.engine import Witness
from certify.core.estimates import Seed
from certify.core.numbers import Gaussian, rational
from certify.core.problem import Problem
from certify.core.regions import Disc

CUBIC = {"family": "potential", "kinetic": "1", "coefficients": [["0", "0"]] * 3 + [["0", "1"]]}


class BandEngine:
    name = "band"

    def for_discs(self) -> "BandEngine":
        return self

    def part(self, problem: Problem, seed: Seed, digits: int) -> list[Seed]:
        from certify.band.subspace import resolve

        return resolve(require_basis(problem), problem.order, seed, digits)

    def witness(self, problem: Problem, seed: Seed, digits: int, effort: int) -> Witness:
        """Each effort doubles the precision."""
        if seed.multiplicity == 1:
            claim = isolation_claim(require_basis(problem), seed, digits, effort)
        else:
            from certify.band.cluster import cluster_claim

            claim = cluster_claim(require_basis(problem), seed, digits, effort)
        surround = Disc(Gaussian.from_json(claim["point"]), rational(claim["ltp"]["radius"]))
        return Witness(Disc.from_json(claim), seed.multiplicity, claim, surround)


class StripEngine(BandEngine):
    """Its claims are conditional, and the paper states its bound for one operator only."""

    def serves(self, problem: Problem) -> bool:
        return problem.statement() == CUBIC

    def witness(self, problem: Problem, seed: Seed, digits: int, effort: int) -> Witness:
        from certify.band.strip import strip_claim

        claim = strip_claim(require_basis(problem), seed, digits, effort)
        return Witness(Disc.from_json(claim), 1, claim)
