"""Sum the power series of both solutions of u″ = (q(t) + rζ)u in one pass, from the last term back (SPEC 7.4)."""

from collections import deque
from math import prod

from flint import acb, acb_poly, arb, ctx

from checker.core.compare import is_less, require_at_most
from checker.core.watching import counted
from checker.determinant.models import size

BOUND_BITS = 64


def _rising(j: int, m: int) -> int:
    """(j + 1)(j + 2)…(j + m)."""
    return prod(range(j + 1, j + m + 1))


class RaySeries:
    """The recurrence is on α_j, which is j! times the coefficient of t^j, so that every factor is short."""

    def __init__(self, q: acb_poly, r: acb, terms: int):
        require_at_most(2 * (size(q) + r.abs_upper()), terms * (terms + 1), "wronskian.terms")
        self.linear = acb_poly([q[0], r])
        self.higher = [(m, c) for m, c in enumerate(q.coeffs()) if m and not c.is_zero()]
        self.window = max(1, q.length()) + 1
        with ctx.workprec(BOUND_BITS):
            moduli = [(0, size(self.linear)), *((m, c.abs_upper()) for m, c in self.higher)]
            self.majorant = [arb(1), arb(1)]  # of |α_j| for |ζ| ≤ 1, in both solutions
            for j in range(terms - 1):
                parts = (c * _rising(j - m, m) * self.majorant[j - m] for m, c in moduli if m <= j)
                self.majorant.append(sum(parts, arb(0)).upper())
            bounds = [bound / arb.fac_ui(j) for j, bound in enumerate(self.majorant)]
            self.total = sum(bounds, arb(0)).upper()
            # From here on each run of `window` terms is at most half of the largest before it.
            self.tail = self.window * sum(bounds[-self.window :], arb(0))

    def at(self, t: arb, degree: int, negligible: arb) -> tuple[list[acb_poly], arb]:
        """The values of the solutions with (u, u_t) = (1, 0) and (0, 1) at 0, and one bound on both errors.

        It needs 0 < t ≤ 1. A leading coefficient is cut off if that adds less than `negligible` to the error.
        """
        last = len(self.majorant) - 1
        weight, error = t**last / arb.fac_ui(last), self.tail
        later = deque([acb_poly()] * self.window, self.window)  # b_(j+1), b_(j+2), …
        for j in counted(range(last, -1, -1), "term"):
            term, bound = later[1] * self.linear, self.majorant[j]
            for m, coefficient in self.higher:
                term += later[m + 1] * (coefficient * _rising(j, m))
            term[0] += weight
            while (top := term.degree()) >= 0:
                lost = term[top].abs_upper() * bound
                if top <= degree and not is_less(lost, negligible):
                    break
                term[top], error = 0, error + lost
            later.appendleft(term)
            weight *= j / t
        return [later[0], later[1]], error
