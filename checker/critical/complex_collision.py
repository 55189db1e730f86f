"""With no symmetry, Harnack's inequality gives a zero of the discriminant in a disc (SPEC 9.4)."""

from collections.abc import Sequence
from itertools import combinations

import attrs
from flint import arb

from checker.core.compare import require, require_less
from checker.core.disc import Disc
from checker.core.errors import InvalidError, naming
from checker.core.findings import Enclosure, Finding
from checker.core.problem import Problem, free_parameter
from checker.core.rule import Rule
from checker.critical.jordan_block import JordanBlock
from checker.critical.parameters import on_disc
from checker.critical.samples import Nested, Sample


@attrs.frozen
class ComplexCollision(Rule):
    disc: Disc  # of parameters, as it is claimed
    parameters: Disc  # on which the cluster is proved
    cluster: Nested
    close: Sample
    apart: Sample

    gives_parameter = True

    def prove(self, problem: Problem, earlier: Sequence[Finding]) -> JordanBlock:
        centre, radius = self.parameters.centre, self.parameters.radius
        require(self.disc.holds(self.parameters), "complex-collision.disc", "the claimed disc is no smaller")
        require(self.close.at == centre, "complex-collision.centre", "the close sample is at the centre")
        offset = self.apart.at.distance(centre)
        require_less(offset, radius, "complex-collision.inside")
        varying = on_disc(problem, self.parameters)
        with naming("operator"):
            varying.prove_admissible()
        whole = self.cluster.prove_cluster(varying)
        close, apart = self.close.prove(problem, whole, "close"), self.apart.prove(problem, whole, "apart")
        m = whole.multiplicity
        are_all = m >= 2 and close[0].multiplicity == m and len(apart) == m
        require(are_all, "complex-collision.all", "one disc holds the cluster, and then each member has one")
        # These bound log(S/|Δ|): from below at the centre, and from above at the other sample.
        at_centre = m * (m - 1) * (arb(whole.radius) / arb(close[0].radius)).log()
        elsewhere = sum(
            (2 * (2 * whole.radius / _gap(*pair)).log() for pair in combinations(apart, 2)), arb(0)
        )
        require_less(
            (radius + offset) / (radius - offset) * elsewhere, at_centre, "complex-collision.harnack"
        )
        return JordanBlock(whole, free_parameter(problem).name, self.disc, self.parameters)

    def work(self, problem: Problem) -> int:
        if free_parameter(problem).is_real:
            raise InvalidError("a claim about a complex parameter needs an operator that states no interval")
        samples = self.close.work(problem) + self.apart.work(problem)
        return samples + self.cluster.work(on_disc(problem, self.parameters))


def _gap(a: Enclosure, b: Enclosure) -> arb:
    return a.centre.distance(b.centre) - a.radius - b.radius
