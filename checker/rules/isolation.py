"""One simple eigenvalue, its LTP constant, its eigenvector and its condition number (SPEC 5.4)."""

from collections.abc import Sequence

import attrs
from flint import arb, ctx, fmpq

from checker.compare import require_at_most, require_less
from checker.exact import Complex, Interval, text
from checker.limits import Precision, Size
from checker.operators.base import Operator
from checker.rules.base import Enclosure, Finding, Ltp
from checker.rules.gap import Gap
from checker.rules.residual import Trial, prove_residual
from checker.schema import Node
from checker.vectors import inner


@attrs.frozen
class Isolation:
    centre: Complex
    radius: fmpq
    index: Size | None
    ltp: Ltp
    angle: fmpq
    condition: Interval
    point: Complex
    precision: Precision
    gap: Gap
    basis: Node
    right: Trial
    left: Trial | None  # null: the mirror image of `right`

    def work(self, operator: Operator) -> int:
        basis = operator.basis(self.basis)
        trials = [self.right] if self.left is None else [self.right, self.left]
        images = sum(basis.image_work(len(trial.vector), self.precision) for trial in trials)
        return images + self.gap.work(operator)

    def prove(self, operator: Operator, earlier: Sequence[Finding]) -> Finding:
        self.gap.prove(operator, self.point, below=1)
        with ctx.workprec(self.precision):
            eps, overlap = self._measure(operator)
            gap, rho = arb(self.gap.bound), arb(self.ltp.radius)
            constant = isolate(eps, overlap, gap, rho)
            require_at_most(constant, self.ltp.constant, "isolation.constant")
            r = constant * eps
            offset = self.centre.distance(self.point)
            require_at_most(offset + r, self.radius, "isolation.radius")
            require_at_most(offset + self.radius, rho, "isolation.unique")
            sine = (eps + r) / gap
            require_at_most(sine, self.angle, "isolation.angle")
            require_at_most(self.condition.low * (overlap + 3 * sine), 1, "isolation.condition-lower")
            require_less(3 * sine, overlap, "isolation.condition-finite")
            require_at_most(1 / (overlap - 3 * sine), self.condition.high, "isolation.condition-upper")
        return self._finding(operator)

    def _measure(self, operator: Operator) -> tuple[arb, arb]:
        """Return a bound ε on both residuals, and the overlap δ of the two unit vectors."""
        basis, z = operator.basis(self.basis), self.point.ball()
        f = basis.image(self.right.vector.balls())
        length = prove_residual(f, z, self.right.residual)
        eps = arb(self.right.residual.high)
        if self.left is None:
            return eps, abs(inner(f.vector, basis.mirror(f.vector))) / (length * length)
        g = basis.adjoint_image(self.left.vector.balls())
        lengths = length * prove_residual(g, z.conjugate(), self.left.residual)
        return eps.max(arb(self.left.residual.high)), abs(inner(f.vector, g.vector)) / lengths

    def _finding(self, operator: Operator) -> Finding:
        disc = Enclosure(self.centre, self.radius, 1)
        ltp = self.ltp.summary(1, self.point)
        summary = disc.summary(operator, self.index) | {
            "rule": "isolation",
            "ltp": ltp,
            "angle": text(self.angle),
            "condition": self.condition.texts(),
        }
        sentences = [
            f"The disc {disc}",
            f"holds exactly one eigenvalue. It is simple{' and real' if summary['real'] else ''}"
            + ("." if self.index is None else f", and its index is {self.index}."),
            f"Its condition number lies in {self.condition}.",
            f"LTP holds with {self.ltp}.",
            f"The stored vector is at an angle to its eigenvector with sine at most {text(self.angle)}.",
        ]
        return Finding(
            self, summary, sentences, enclosure=disc, surround=Enclosure(self.point, self.ltp.radius, 1)
        )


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
