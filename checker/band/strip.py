"""The paper's strip bound for p² + ix³. It rests on hypotheses, so it is never `verified` (SPEC 5.6)."""

from collections.abc import Sequence

import attrs
from flint import arb, ctx, fmpq

from checker.band.basis import basis_of
from checker.band.residual import Trial, prove_residual
from checker.core.compare import require, require_at_most, require_less
from checker.core.exact import IMAGINARY_UNIT, ZERO, Complex, text
from checker.core.findings import Eigenvalue, Enclosure, Finding
from checker.core.limits import Precision, Size
from checker.core.polynomials import PolynomialPotential
from checker.core.problem import Names, Problem
from checker.core.rule import Rule
from checker.core.schema import Node

HYPOTHESES = (
    "projection growth: kappa_n <= exp(n*pi/sqrt(3)) for every n",
    "eigenvalue gaps: lambda_(n+1) - lambda_n >= pi/sqrt(3) + 1 for every n",
    "eigenvalue growth: lambda_n <= c*n^(6/5) for every n, c = (2*Gamma(11/6)*sqrt(pi/3)/Gamma(4/3))^(6/5)",
    "cited by the paper: the eigenvalues are real and simple, and the eigenfunctions are complete",
)


@attrs.frozen
class StripConstants:
    """Upper bounds on 2·exp(mπ/√3) and on c_m, for the half-plane Re z ≤ λ_m."""

    m: Size
    pole: fmpq
    remainder: fmpq


def _is_imaginary_cubic(problem: Problem) -> bool:
    """The hypotheses are about this very operator, so one with the same eigenvalues will not do."""
    if not isinstance(problem, PolynomialPotential):
        return False
    return problem.kinetic == 1 and problem.coefficients == (ZERO, ZERO, ZERO, IMAGINARY_UNIT)


def _growth(n: int) -> arb:
    """c·n^(6/5)."""
    base = 2 * n * (arb(11) / 6).gamma() * (arb.pi() / 3).sqrt() / (arb(4) / 3).gamma()
    return base * base.root(5)


@attrs.frozen
class StripEigenvalue(Eigenvalue):
    m: int = attrs.field(kw_only=True)
    pole: fmpq = attrs.field(kw_only=True)
    remainder: fmpq = attrs.field(kw_only=True)

    def summary(self) -> dict[str, object]:
        constants = {"m": self.m, "pole": text(self.pole), "remainder": text(self.remainder)}
        return super().summary() | {"ltp": constants}

    def sentences(self, names: Names) -> list[str]:
        return [
            f"The disc {self.enclosure}",
            "holds exactly one eigenvalue, if the assumptions hold.",
            f"The proof uses the paper's strip bound with m = {self.m} and c_m <= {text(self.remainder)}.",
        ]


@attrs.frozen
class Strip(Rule):
    centre: Complex
    radius: fmpq
    ltp: StripConstants
    point: Complex
    precision: Precision
    basis: Node
    right: Trial

    def prove(self, problem: Problem, earlier: Sequence[Finding]) -> StripEigenvalue:
        require(_is_imaginary_cubic(problem), "strip.operator", "the operator is p^2 + i*x^3")
        m, pole, remainder = self.ltp.m, self.ltp.pole, self.ltp.remainder
        rate = arb.pi() / arb(3).sqrt()
        # Otherwise the hypotheses would contradict each other, and imply anything.
        require_at_most(self.point.re, _growth(m), "strip.consistent")
        require_at_most(2 * (m * rate).exp(), pole, "strip.pole")
        require_at_most(((m + 1) * rate + _growth(m + 1)).exp() / 14, remainder, "strip.remainder")
        with ctx.workprec(self.precision):
            image = basis_of(problem, self.basis).image(self.right.vector.balls())
            prove_residual(image, self.point.ball(), self.right.residual)
        eps = self.right.residual.high
        require_less(remainder * eps, 1, "strip.inversion")
        r = pole * eps / (1 - remainder * eps)
        require_at_most(self.centre.distance(self.point) + r, self.radius, "strip.radius")
        require_less(2 * self.radius, rate + 1, "strip.unique")

        disc = Enclosure(self.centre, self.radius, 1)
        strip = f"strip: Re z <= lambda_{m} for the point z of the claim about {self.centre}"
        real, assumptions = disc.is_real(problem), (*HYPOTHESES, strip)
        return StripEigenvalue(
            disc, None, real, "strip", m=m, pole=pole, remainder=remainder, assumptions=assumptions
        )

    def work(self, problem: Problem) -> int:
        return basis_of(problem, self.basis).image_work(len(self.right.vector), self.precision)
