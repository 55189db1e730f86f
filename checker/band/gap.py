"""A lower bound on a singular value of H − z (SPEC 5.3)."""

import attrs
from flint import arb, ctx, fmpq

from checker.band.basis import basis_of
from checker.band.inertia import count_nonpositive
from checker.core.compare import require_at_most, require_less
from checker.core.exact import Complex
from checker.core.limits import Precision
from checker.core.problem import Problem
from checker.core.schema import Node


@attrs.frozen
class Gap:
    bound: fmpq
    basis: Node
    form: Node  # what the operator's family needs to build its matrices G
    margin: fmpq
    precision: Precision

    def prove(self, problem: Problem, z: Complex, below: int) -> None:
        """Prove that at most `below` singular values of H − z are less than `bound`."""
        require_less(0, self.bound, "gap.positive")
        with ctx.workprec(self.precision):
            forms = basis_of(problem, self.basis).gap_forms(z, self.bound, self.form)
            count = sum(count_nonpositive(form, arb(self.margin)) for form in forms)
        require_at_most(count, below, "gap.count")

    def work(self, problem: Problem) -> int:
        return basis_of(problem, self.basis).gap_work(self.form, self.precision)
