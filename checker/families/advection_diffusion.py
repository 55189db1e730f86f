"""−i(ε(sin x·f′)′ + f′), periodic, on the Fourier modes n ≥ 1 (SPEC 4.6). Basis vector k is mode k + 1."""

from types import NoneType
from typing import cast

import attrs
from flint import acb, arb, fmpq

from checker.band.banded import BandedBasis, Energy
from checker.band.basis import RealPartSection
from checker.band.skyline import Row
from checker.band.vectors import alternating_conjugate
from checker.core.compare import require_less
from checker.core.exact import Complex
from checker.core.expressions.formulas import MINUS_ONE, ONE, ZERO, X, minus, number, power, times, total
from checker.core.expressions.functions import Exponent
from checker.core.problem import Problem
from checker.core.schema import Node
from checker.determinant.boundary import BoundaryProblem, End
from checker.determinant.contours import terms_of


@attrs.frozen
class AdvectionDiffusion(Problem):
    epsilon: fmpq

    setting = ", in L^2 of the circle"
    has_conjugate_symmetry = True
    has_positive_spectrum = True

    def __str__(self) -> str:
        return f"-i*({self.epsilon}*(sin(x)*f')' + f') on the Fourier modes n >= 1"

    def prove_admissible(self) -> None:
        require_less(0, self.epsilon, "advection-diffusion.positive")
        require_less(self.epsilon, 2, "advection-diffusion.core")

    def boundary_problem(self) -> BoundaryProblem:
        """For the generating function of an eigenvector (SPEC 8.6)."""
        second = times(number(self.epsilon / 2), minus(power(X, 3), X))
        first = total(times(number(self.epsilon), power(X, 2)), X)
        equation = terms_of((2, 0, second), (1, 0, first), (0, 1, MINUS_ONE))
        zero, one = cast(tuple[Exponent, Exponent], (ZERO, ONE))
        return BoundaryProblem((zero, one), End(None, (one,)), End(None, (zero,)), ((equation,),), (), None)

    def basis(self, node: Node) -> "FourierBasis":
        node.read(NoneType)
        return FourierBasis(self.epsilon)


@attrs.frozen
class FourierBasis(BandedBasis):
    epsilon: fmpq

    reach = 1

    def rows(self, count: int) -> list[Row]:
        epsilon = acb(arb(self.epsilon))
        a = [epsilon * (n * (n + 1) // 2) for n in range(count + 1)]
        later = [Row(n - 2, [a[n - 1], acb(n), -a[n]]) for n in range(2, count + 1)]
        return [Row(0, [acb(1), -a[1]]), *later]

    def mirror(self, vector: list[acb]) -> list[acb]:
        return alternating_conjugate(vector)

    def real_part_section(self, count: int) -> RealPartSection:
        return RealPartSection(self.rows(count + 1), [arb(0)] * (count + 1), arb(count + 2), arb(0))

    def energy(self, z: Complex, s: fmpq, size: int, witness: Node) -> Energy:
        """The hopping is skew, so Re⟨Hu, u⟩ = Σ n|u_n|²."""
        witness.read(NoneType)
        return Energy([arb(k + 1) for k in range(size)], arb(size + 1), arb(z.re + s))
