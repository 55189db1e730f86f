"""Solve μu″ = (V − λ)u along a ray, for all λ in a disc at once (SPEC 7.4)."""

from collections import deque
from typing import Annotated, Protocol, runtime_checkable

import attrs
from flint import acb, acb_poly, arb, arb_poly, fmpq

from checker.core import limits
from checker.core.compare import is_at_most, require, require_at_most, require_less
from checker.core.disc import Disc
from checker.core.exact import Complex
from checker.core.polynomials import PolynomialPotential
from checker.determinant.models import TaylorModel, size

DECAY_STEPS = 64


@runtime_checkable
class HasIsospectralPotential(Protocol):
    def isospectral_potential(self) -> PolynomialPotential:
        """An operator μp² + V with the same eigenvalues and multiplicities."""


def prove_direction(potential: PolynomialPotential, direction: Complex, side: int) -> None:
    """Prove that the solution which decays along the real half-axis of this side decays in this direction."""
    leading = potential.coefficients[-1].ball() * side**potential.degree
    turn = leading.arg() + (potential.degree + 2) * (side * direction.ball()).arg()
    require_less(0, side * direction.re, "wronskian.side")
    require_less(abs(turn), arb.pi(), "wronskian.sector")


@attrs.frozen
class Ray:
    """x = base + t·step. From t = onset on, no solution oscillates."""

    step: Complex
    onset: fmpq
    terms: Annotated[int, range(2, limits.DIMENSION + 1)]  # in t

    def conditions(
        self, potential: PolynomialPotential, base: Complex, disc: Disc, degree: int
    ) -> list[TaylorModel]:
        """ℓ of the two solutions with (u, u′) = (1, 0) and (0, 1) at the base, as functions of ζ, where
        λ = centre + radius·ζ. The functional ℓ(u) = u(1) − γ·u(onset) vanishes just where u decays."""
        step = self.step.ball()
        along = acb_poly([v.ball() for v in potential.coefficients])(acb_poly([base.ball(), step]))
        factor = step * step / arb(potential.kinetic)
        q, r = factor * (along - disc.centre.ball()), -factor * arb(disc.radius)  # u_tt = (q(t) + rζ)u
        gamma, models = self._decay(q, r), []
        for start in ((acb(1), acb(0)), (acb(0), step)):
            end, early, error = self._solve(q.coeffs(), r, start, degree)
            models.append(TaylorModel(end, error + gamma * (size(early) + error)))
        return models

    def _decay(self, q: acb_poly, r: acb) -> arb:
        """A bound on |γ|, the ratio of the decaying solution at 1 and at the onset."""
        require(0 < self.onset < 1, "wronskian.onset", "0 < onset < 1")
        floor = (arb_poly([c.real for c in q.coeffs()]) - r.abs_upper())(arb_poly([arb(self.onset), 1]))
        require_less(0, floor[0], "wronskian.barrier")
        rises = all(is_at_most(0, coefficient) for coefficient in floor.coeffs())
        require(rises, "wronskian.rising", "the barrier rises from the onset on")
        width = arb(1 - self.onset) / DECAY_STEPS
        return (-width * sum((floor(k * width).sqrt() for k in range(DECAY_STEPS)), arb(0))).exp()

    def _solve(
        self, q: list[acb], r: acb, start: tuple[acb, acb], degree: int
    ) -> tuple[acb_poly, acb_poly, arb]:
        """u(1), u(onset), and one bound on both errors. The recurrence is on j! times the coefficient of t^j,
        so that every factor is short."""
        strength = size(acb_poly(q)) + r.abs_upper()
        require_at_most(2 * strength, self.terms * (self.terms + 1), "wronskian.terms")
        window, stretch = len(q) + 1, arb(1 / self.onset)
        recent = deque(
            (TaylorModel(acb_poly([value]), arb(0)) for value in reversed(start)), window
        )  # newest first
        end, early = acb_poly([start[0] + start[1]]), acb_poly([stretch * start[0] + start[1]])
        error = arb(0)
        for j in range(2, self.terms + 1):
            term, term_error = recent[1].polynomial.left_shift(1) * r, recent[1].error * r.abs_upper()
            falling = 1
            for m, (coefficient, (polynomial, lost)) in enumerate(zip(q, list(recent)[1:], strict=False)):
                if not coefficient.is_zero():
                    term += polynomial * (coefficient * falling)
                    term_error += lost * coefficient.abs_upper() * falling
                falling *= j - 2 - m
            term_error = (term_error + term[degree + 1].abs_upper()).upper()
            term = term.truncate(degree + 1)
            recent.appendleft(TaylorModel(term, term_error))
            end, early, error = end * j + term, early * (j * stretch) + term, error * j + term_error
        # From here on each run of `window` terms is at most half of the largest before it.
        for back, (polynomial, lost) in enumerate(recent):
            error += window * (size(polynomial) + lost) * arb(self.terms - back + 1).rising(back)
        scale = 1 / arb.fac_ui(self.terms)
        return end * scale, early * (scale / stretch**self.terms), error * scale
