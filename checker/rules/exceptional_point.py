"""Somewhere in an interval of the parameter, a real eigenvalue has a 2 × 2 Jordan block (SPEC 6.4)."""

from collections.abc import Sequence

import attrs
from flint import fmpq

from checker.compare import require, require_at_most, require_less
from checker.errors import InvalidError, naming
from checker.exact import Interval, text
from checker.expressions.tree import Parameter
from checker.operators.base import Operator
from checker.operators.lattice import Lattice
from checker.operators.matrix import Matrix
from checker.rules.base import Enclosure, Finding
from checker.rules.cluster import Cluster
from checker.rules.isolation import Isolation


@attrs.frozen
class Sample:
    """One simple eigenvalue at one value of the parameter."""

    at: fmpq
    claim: Isolation

    def prove(self, operator: Lattice | Matrix, parameter: Parameter, pair: Enclosure) -> Enclosure:
        inside = parameter.interval.low <= self.at <= parameter.interval.high
        require(inside, "exceptional-point.sample", "the sample lies in the parameter's interval")
        fixed = attrs.evolve(operator, parameter=Parameter(parameter.name, Interval(self.at, self.at)))
        fixed.prove_admissible()
        self.claim.prove(fixed, ())
        disc = Enclosure(self.claim.centre, self.claim.radius, 1)
        require(pair.holds(disc), "exceptional-point.member", "the sample's disc lies in that of the pair")
        return disc


@attrs.frozen
class ExceptionalPoint:
    interval: Interval
    pair: Cluster
    real: Sample
    complex: Sample

    def work(self, operator: Operator) -> int:
        return sum(claim.work(operator) for claim in (self.pair, self.real.claim, self.complex.claim))

    def prove(self, operator: Operator, earlier: Sequence[Finding]) -> Finding:
        if not isinstance(operator, Lattice | Matrix) or operator.parameter is None:
            raise InvalidError("an exceptional point needs a lattice or a matrix with a free parameter")
        parameter, pair = operator.parameter, Enclosure(self.pair.centre, self.pair.radius, 2)
        require(operator.has_mirror_symmetry, "exceptional-point.symmetry", "the spectrum is symmetric")
        is_pair = len(self.pair.space) == 2 and len(self.pair.border) == 1 and pair.centre.im == 0
        require(
            is_pair, "exceptional-point.pair", "the cluster has two eigenvalues, one column and a real centre"
        )
        require_at_most(self.interval.low, parameter.interval.low, "exceptional-point.low")
        require_at_most(parameter.interval.high, self.interval.high, "exceptional-point.high")
        with naming("pair"):
            self.pair.prove(operator, ())
        with naming("real sample"):
            disc = self.real.prove(operator, parameter, pair)
            require(disc.is_real(operator), "exceptional-point.real", "its disc has a real centre")
        with naming("complex sample"):
            disc = self.complex.prove(operator, parameter, pair)
            require_less(disc.radius, abs(disc.centre.im), "exceptional-point.complex")

        summary = pair.summary(operator, None) | {
            "kind": "exceptional-point",
            "real": True,
            "parameter": parameter.name,
            "interval": self.interval.texts(),
        }
        sentences = [
            f"For some {parameter.name} in {self.interval}, H has an exceptional point:",
            f"a real eigenvalue within {text(pair.radius)} of {pair.centre}, with one 2 x 2 Jordan block.",
        ]
        return Finding(self, summary, sentences)
