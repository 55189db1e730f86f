"""A lower bound on a singular value of H − z (SPEC 5.3)."""

import attrs
from flint import arb, ctx, fmpq

from checker.compare import require_at_most, require_less
from checker.exact import Complex
from checker.limits import Precision
from checker.operators.base import Operator
from checker.rules.inertia import count_nonpositive
from checker.schema import Node


@attrs.frozen
class Gap:
    bound: fmpq
    basis: Node
    form: Node  # what the operator's family needs to build its matrices G
    margin: fmpq
    precision: Precision

    def work(self, operator: Operator) -> int:
        return operator.basis(self.basis).gap_work(self.form, self.precision)

    def prove(self, operator: Operator, z: Complex, below: int) -> None:
        """Prove that at most `below` singular values of H − z are less than `bound`."""
        require_less(0, self.bound, "gap.positive")
        with ctx.workprec(self.precision):
            forms = operator.basis(self.basis).gap_forms(z, self.bound, self.form)
            count = sum(count_nonpositive(form, arb(self.margin)) for form in forms)
        require_at_most(count, below, "gap.count")
