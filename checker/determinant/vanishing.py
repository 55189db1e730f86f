"""The solutions that tend to 0 along a ray are just the multiples of the smallest one (SPEC 8.5)."""

from collections.abc import Callable

import attrs
from flint import acb, arb

from checker.core.compare import is_at_most, is_less, require
from checker.core.expressions.formulas import MINUS_ONE, over, times
from checker.core.expressions.functions import derivative
from checker.core.expressions.tree import Expression
from checker.determinant.asymptotic import Asymptotic

INWARD, OUTWARD = -1, 1  # the sign of Re p: an outward drift makes every solution smaller


@attrs.frozen
class FarEquation:
    """u_tt + p·u_t = p·g·u, where t runs along the ray."""

    form: Callable[[Expression], Asymptotic]
    direction: acb
    drift: Expression  # P, so that p = direction·P
    potential: Expression  # Q, so that g = −direction·Q/P
    barrier: Asymptotic  # k² is at least its real part

    def prove_vanishing(self) -> None:
        require(
            self._barrier_outweighs(INWARD) or self._slow_solution_vanishes(),
            "vanishing.smallest",
            "the smallest solution tends to 0 along the ray",
        )
        require(
            self._barrier_outweighs(OUTWARD) or self._slow_solution_stays(),
            "vanishing.others",
            "no solution but the smallest tends to 0 along the ray",
        )

    def _barrier_outweighs(self, sign: int) -> bool:
        """Whether sign·Re p/2 stays below a share of k that is less than 1."""
        p, barrier = self._in_t(self.drift), self.barrier
        half = (sign * p.ball.real / 2).upper().max(arb(0))
        square = Asymptotic(p.start, acb(half * half), 2 * p.mu - barrier.mu, 2 * p.nu - barrier.nu).bounded()
        return square is not None and is_less(square.real, barrier.ball.real)

    def _slow_solution_vanishes(self) -> bool:
        slow = self._slow_solution(INWARD)
        return slow is not None and is_less(slow.ball.real, 0) and is_at_most(-1, slow.nu)

    def _slow_solution_stays(self) -> bool:
        slow = self._slow_solution(OUTWARD)
        return slow is not None and (is_less(0, slow.ball.real) or is_less(slow.nu, -1))

    def _slow_solution(self, sign: int) -> Asymptotic | None:
        """If a drift of this sign dominates: G·t^ν, such that some solution has u_t/u as near to it as we wish."""
        p = self._in_t(self.drift)
        if not (p.ball.is_finite() and is_less(0, sign * p.ball.real)):
            return None
        rate = over(times(MINUS_ONE, self.potential), self.drift)
        g, change = self._in_t(rate), self.form(derivative(rate))
        nu = arb(-2) if is_less(g.mu, 0) else g.nu.upper()
        ball = attrs.evolve(g, nu=g.nu - nu).bounded()
        lesser = (
            Asymptotic(p.start, acb(1), nu=nu),
            Asymptotic(p.start, acb(1), nu=arb(-1)),
            attrs.evolve(change, nu=change.nu - nu),
        )
        if ball is None or not all(_is_negligible(term, p) for term in lesser):
            return None
        return Asymptotic(p.start, ball, nu=nu)

    def _in_t(self, rate: Expression) -> Asymptotic:
        form = self.form(rate)
        return form * form.constant(self.direction)


def _is_negligible(term: Asymptotic, beside: Asymptotic) -> bool:
    """Whether the term, over the scale of the other, tends to 0."""
    mu, nu = term.mu - beside.mu, term.nu - beside.nu
    falls = (is_less(mu, 0) and nu.is_finite()) or (is_at_most(mu, 0) and is_less(nu, 0))
    return term.ball.is_zero() or (term.ball.is_finite() and falls)
