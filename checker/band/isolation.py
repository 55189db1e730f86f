"""One simple eigenvalue, its LTP constant, its eigenvector and its condition number (SPEC 5.4)."""

from collections.abc import Sequence

import attrs
from flint import acb, arb, ctx, fmpq

from checker.band.basis import Basis, HasMirror, basis_of
from checker.band.gap import Gap
from checker.band.residual import Trial, prove_residual
from checker.band.vectors import inner
from checker.core.compare import require_at_most, require_less
from checker.core.exact import Complex, Interval
from checker.core.findings import Eigenvalue, Enclosure, Finding, Ltp
from checker.core.limits import Precision, Size
from checker.core.problem import Problem, ability
from checker.core.rule import EnclosingRule
from checker.core.schema import Node


@attrs.frozen
class StatedLtp:
    """The constant C_K on the disc K of this radius about the claim's point."""

    radius: fmpq
    constant: fmpq


def isolate(eps: arb, overlap: arb, gap: arb, rho: arb) -> arb:
    """Return the LTP constant C_K of the disc of radius rho, which holds one simple eigenvalue."""
    require_less(0, rho, "isolation.disc-positive")
    require_less(rho, gap, "isolation.disc-inside-gap")
    d = overlap - 3 * eps / gap
    t = rho / (gap - rho)
    slope = 2 * t + t * t
    require_less(slope, d, "isolation.slope")  # so d > 0, and eps < gap/3
    require_less(eps, rho * (d - t), "isolation.rouche")
    return (1 + t * t) / (d - slope) + 2 * t


@attrs.frozen
class Isolation(EnclosingRule):
    centre: Complex
    radius: fmpq
    index: Size | None
    ltp: StatedLtp
    angle: fmpq
    condition: Interval
    point: Complex
    precision: Precision
    gap: Gap
    basis: Node
    right: Trial
    left: Trial | None  # null: the mirror image of `right`

    def prove(self, problem: Problem, earlier: Sequence[Finding]) -> Eigenvalue:
        self.gap.prove(problem, self.point, below=1)
        basis = basis_of(problem, self.basis)
        with ctx.workprec(self.precision):
            eps, overlap = self._measure(basis, self.point.ball())
            gap, rho, scale = arb(self.gap.bound), arb(self.ltp.radius), basis.mass_bound
            constant = isolate(eps, overlap, gap, rho)
            require_at_most(constant, self.ltp.constant * scale, "isolation.constant")
            r = constant * eps
            offset = self.centre.distance(self.point)
            require_at_most(offset + r, self.radius, "isolation.radius")
            require_at_most(offset + self.radius, rho, "isolation.unique")
            sine = (eps + r) / gap
            require_at_most(sine, self.angle, "isolation.angle")
            require_at_most(self.condition.low * scale * (overlap + 3 * sine), 1, "isolation.condition-lower")
            require_less(3 * sine, overlap, "isolation.condition-finite")
            require_at_most(
                1 / (overlap - 3 * sine), self.condition.high * scale, "isolation.condition-upper"
            )
        disc = Enclosure(self.centre, self.radius, 1)
        real, ltp = disc.is_real(problem), Ltp(self.point, self.ltp.radius, self.ltp.constant)
        return Eigenvalue(disc, self.index, real, "isolation", ltp, self.angle, self.condition, self)

    def _measure(self, basis: Basis, z: acb) -> tuple[arb, arb]:
        """Return a bound ε on both residuals, and the overlap δ of the two unit vectors."""
        f = basis.image(self.right.vector.balls())
        length = prove_residual(f, z, self.right.residual)
        eps = arb(self.right.residual.high)
        if self.left is None:
            mirror = ability(basis, HasMirror, "this family of operators needs a left vector").mirror
            return eps, abs(inner(f.vector, mirror(f.vector))) / (length * length)
        g = basis.adjoint_image(self.left.vector.balls())
        lengths = length * prove_residual(g, z.conjugate(), self.left.residual)
        return eps.max(arb(self.left.residual.high)), abs(inner(f.weighted, g.vector)) / lengths

    def work(self, problem: Problem) -> int:
        basis = basis_of(problem, self.basis)
        trials = [self.right] if self.left is None else [self.right, self.left]
        return self.gap.work(problem) + sum(basis.image_work(len(t.vector), self.precision) for t in trials)
