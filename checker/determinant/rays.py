"""Solve μu″ = (V − λ)u along a ray, for all λ in a disc at once (SPEC 7.4)."""

from typing import Annotated, Protocol, runtime_checkable

import attrs
from flint import acb, acb_poly, arb, arb_poly, ctx, fmpq

from checker.core import limits
from checker.core.compare import is_at_most, require, require_less
from checker.core.disc import Disc
from checker.core.exact import Complex
from checker.core.polynomials import PolynomialPotential
from checker.core.schema import Node
from checker.determinant.models import TaylorModel, size
from checker.determinant.ray_series import RaySeries

DECAY_STEPS = 64
PIECE_BITS = 128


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
class RayKeys:
    step: Complex
    onset: fmpq
    terms: Annotated[int, range(2, limits.DIMENSION + 1)]  # in t
    doublings: Annotated[int, range(257)] = 0  # of the onset, after which the barrier plainly rises


@attrs.frozen
class Ray(RayKeys):
    """x = base + t·step. From t = onset on, no solution oscillates."""

    @classmethod
    def from_node(cls, node: Node) -> "Ray":
        """The key `doublings` may be left out."""
        value = {"doublings": 0} | node.value if isinstance(node.value, dict) else node.value
        keys = attrs.evolve(node, value=value).read(RayKeys)
        return cls(keys.step, keys.onset, keys.terms, keys.doublings)

    def conditions(
        self, potential: PolynomialPotential, base: Complex, disc: Disc, degree: int
    ) -> list[TaylorModel]:
        """ℓ of the two solutions with (u, u′) = (1, 0) and (0, 1) at the base, as functions of ζ, where
        λ = centre + radius·ζ. The functional ℓ(u) = u(1) − γ·u(onset) vanishes just where u decays."""
        step = self.step.ball()
        along = acb_poly([v.ball() for v in potential.coefficients])(acb_poly([base.ball(), step]))
        factor = step * step / arb(potential.kinetic)
        q, r = factor * (along - disc.centre.ball()), -factor * arb(disc.radius)  # u_tt = (q(t) + rζ)u
        gamma, series = self._decay(q, r), RaySeries(q, r, self.terms)
        negligible = series.total * arb((1, -ctx.prec))  # rounding costs as much
        ends, error = series.at(arb(1), degree, negligible)
        earlies, early_error = series.at(arb(self.onset), degree, negligible / gamma.upper())
        return [
            TaylorModel(end * unit, (error + gamma * (size(early) + early_error)) * unit.abs_upper())
            for end, early, unit in zip(ends, earlies, (acb(1), step), strict=True)
        ]

    def _decay(self, q: acb_poly, r: acb) -> arb:
        """A bound on |γ|, the ratio of the decaying solution at 1 and at the onset."""
        require(0 < self.onset < 1, "wronskian.onset", "0 < onset < 1")
        floor = (arb_poly([c.real for c in q.coeffs()]) - r.abs_upper())(arb_poly([arb(self.onset), 1]))
        require_less(0, floor[0], "wronskian.barrier")
        require(self._rises(floor), "wronskian.rising", "the barrier rises from the onset on")
        width = arb(1 - self.onset) / DECAY_STEPS
        return (-width * sum((floor(k * width).sqrt() for k in range(DECAY_STEPS)), arb(0))).exp()

    def _rises(self, barrier: arb_poly) -> bool:
        """Whether k² never falls from the onset on. The polynomial is k(onset + t)²."""
        slope, start, tests = barrier.derivative(), arb(self.onset), []
        with ctx.workprec(PIECE_BITS):
            for _ in range(self.doublings):
                # As y runs from ∞ to 0, start/(1 + y) runs through the piece, which is as long as `start`.
                reversal = arb_poly(slope(arb_poly([0, start])).coeffs()[::-1])
                tests.append(reversal(arb_poly([1, 1])))
                slope, start = slope(arb_poly([start, 1])), 2 * start
        return all(is_at_most(0, coefficient) for test in (*tests, slope) for coefficient in test.coeffs())
