"""Somewhere in an interval of the parameter, a real eigenvalue has a 2 × 2 Jordan block (SPEC 6.4)."""

from collections.abc import Sequence

import attrs
from flint import fmpq

from checker.band.cluster import Cluster
from checker.band.isolation import Isolation
from checker.core.compare import require, require_at_most, require_less
from checker.core.errors import naming
from checker.core.exact import Complex, Interval
from checker.core.findings import Enclosure, Finding
from checker.core.problem import Problem, free_parameter
from checker.core.rule import Rule
from checker.critical.jordan_block import JordanBlock
from checker.critical.parameters import at_point


@attrs.frozen
class Sample:
    """One simple eigenvalue at one value of the parameter."""

    at: fmpq
    claim: Isolation

    def prove(self, problem: Problem, stated: Interval, pair: Enclosure) -> Enclosure:
        inside = stated.low <= self.at <= stated.high
        require(inside, "exceptional-point.sample", "the sample lies in the parameter's interval")
        fixed = at_point(problem, Complex(self.at, fmpq(0)))
        fixed.prove_admissible()
        self.claim.prove(fixed, ())
        disc = Enclosure(self.claim.centre, self.claim.radius, 1)
        require(pair.holds(disc), "exceptional-point.member", "the sample's disc lies in that of the pair")
        return disc


@attrs.frozen
class ExceptionalPoint(Rule):
    interval: Interval
    pair: Cluster
    real: Sample
    complex: Sample

    def prove(self, problem: Problem, earlier: Sequence[Finding]) -> JordanBlock:
        parameter, pair = free_parameter(problem), Enclosure(self.pair.centre, self.pair.radius, 2)
        stated = parameter.real_interval()
        require(problem.has_conjugate_symmetry, "exceptional-point.symmetry", "the spectrum is symmetric")
        is_pair = len(self.pair.space) == 2 and len(self.pair.border) == 1 and pair.centre.im == 0
        require(
            is_pair, "exceptional-point.pair", "the cluster has two eigenvalues, one column and a real centre"
        )
        require_at_most(self.interval.low, stated.low, "exceptional-point.low")
        require_at_most(stated.high, self.interval.high, "exceptional-point.high")
        with naming("pair"):
            self.pair.prove(problem, ())
        with naming("real sample"):
            disc = self.real.prove(problem, stated, pair)
            require(disc.is_real(problem), "exceptional-point.real", "its disc has a real centre")
        with naming("complex sample"):
            disc = self.complex.prove(problem, stated, pair)
            require_less(disc.radius, abs(disc.centre.im), "exceptional-point.complex")
        return JordanBlock(pair, parameter.name, self.interval, stated)

    def work(self, problem: Problem) -> int:
        return sum(claim.work(problem) for claim in (self.pair, self.real.claim, self.complex.claim))
