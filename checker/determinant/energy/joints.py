"""What the fluxes leave at the ends and at a corner, once the conditions there are used (SPEC 8.22)."""

from collections.abc import Callable, Sequence

from flint import acb

from checker.core.compare import require
from checker.core.expressions.folding import minus, over, times, total
from checker.core.expressions.formulas import LAMBDA, ONE, ZERO, conjugate, degree_in, power
from checker.core.expressions.tree import Expression
from checker.determinant.boundary import Condition
from checker.determinant.energy.forms import Entry, Form, collected, pruned
from checker.determinant.models import is_nonzero
from checker.determinant.pieces import Budget

Combination = dict[Entry, Expression]


class Joint:
    """Each condition gives its highest derivative from the others. One that cannot is left unused."""

    def __init__(self, conditions: Sequence[Condition], ball: Callable[[Expression], acb], budget: Budget):
        self.budget = budget
        self.given: list[tuple[Entry, Combination]] = []
        for condition in conditions:
            row: Combination = {}
            for side, unknown, derivative, exponent, coefficient in condition:
                for entry, share in self._in_free(Entry(derivative, unknown, side)).items():
                    row[entry] = total(
                        row.get(entry, ZERO), times(coefficient, power(LAMBDA, exponent), share)
                    )
            pivots = [
                entry for entry, c in row.items() if degree_in(c, "lambda") == 0 and is_nonzero(ball(c))
            ]
            if pivots:
                pivot = row.pop(max(pivots))
                self.given.append((max(pivots), {e: over(minus(ZERO, c), pivot) for e, c in row.items()}))

    def _in_free(self, entry: Entry) -> Combination:
        combination = {entry: ONE}
        for pivot, others in self.given:
            factor = combination.pop(pivot, ZERO)
            for other, share in others.items():
                combination[other] = total(combination.get(other, ZERO), times(factor, share))
        self.budget.spend(*combination.values())
        return {free: share for free, share in combination.items() if share != ZERO}

    def restricted(self, form: Form) -> Form:
        """The same form, in the entries that are left free. It is linear in λ."""
        terms = []
        for (a, b), coefficient in form.items():
            for left, share in self._in_free(a).items():
                require(degree_in(share, "lambda") == 0, "energy.linear", "no conjugate of lambda arises")
                for right, factor in self._in_free(b).items():
                    terms.append(((left, right), times(conjugate(share), coefficient, factor)))
        form = pruned(collected(terms), self.budget)
        is_linear = all(degree_in(coefficient, "lambda") in (0, 1) for coefficient in form.values())
        require(is_linear, "energy.linear", "the form at each joint is linear in lambda")
        return form
