"""With a symmetry, real eigenvalues leave the axis only through a Jordan block (SPEC 9.3)."""

from collections.abc import Sequence

import attrs

from checker.core.compare import require, require_less
from checker.core.exact import Interval
from checker.core.findings import Finding
from checker.core.problem import Problem, free_parameter
from checker.core.rule import Rule
from checker.critical.jordan_block import JordanBlock
from checker.critical.parameters import prove_on_interval
from checker.critical.samples import Nested, Sample


@attrs.frozen
class RealCollision(Rule):
    interval: Interval
    cluster: Nested
    real: Sample
    complex: Sample

    def prove(self, problem: Problem, earlier: Sequence[Finding]) -> JordanBlock:
        stated = prove_on_interval(problem, self.interval, self.real.at, self.complex.at)
        require(problem.has_conjugate_symmetry, "real-collision.symmetry", "the spectrum is symmetric")
        whole = self.cluster.prove_cluster(problem)
        require(whole.centre.im == 0, "real-collision.centre", "the common disc has a real centre")
        on_axis = self.real.prove(problem, whole, "real")
        are_real = all(disc.is_real(problem) for disc in on_axis)
        require(are_real, "real-collision.real", "each disc has a real centre and one eigenvalue")
        above_axis = self.complex.prove(problem, whole, "complex")
        for disc in above_axis:
            require_less(disc.radius, disc.centre.im, "real-collision.complex")
        most_real = whole.multiplicity - 2 * sum(disc.multiplicity for disc in above_axis)
        require_less(most_real, len(on_axis), "real-collision.fewer")
        return JordanBlock(whole, free_parameter(problem).name, self.interval, stated)

    def work(self, problem: Problem) -> int:
        return sum(part.work(problem) for part in (self.real, self.complex, self.cluster))
