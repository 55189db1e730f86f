"""For a real potential, one gap counts the eigenvalues up to a level, however deep its wells are (SPEC 7.9)."""

from collections.abc import Sequence

import attrs
from flint import fmpq, fmpq_poly

from checker.band.gap import Gap
from checker.census.census import Inventory, Known, Method, total_inside
from checker.core.compare import require, require_less
from checker.core.disc import Disc
from checker.core.exact import Complex
from checker.core.order import Front
from checker.core.polynomials import PolynomialPotential, is_positive, positivity_work
from checker.core.problem import Problem, ability


def _potential(problem: Problem) -> PolynomialPotential:
    """The operator itself. One that only shares its eigenvalues has other singular values."""
    return ability(problem, PolynomialPotential, "only a polynomial potential has a Hermitian census")


@attrs.frozen
class Hermitian(Method):
    point: fmpq
    level: fmpq
    gap: Gap

    def prove(self, problem: Problem, known: Sequence[Known]) -> Inventory:
        coefficients, z = _potential(problem).coefficients, Complex(self.point, fmpq(0))
        require(all(v.im == 0 for v in coefficients), "hermitian.real", "the potential is real")
        excess = fmpq_poly([v.re for v in coefficients]) - (self.point - self.gap.bound)
        require(is_positive(excess), "hermitian.floor", "V > z - s on the whole line")
        require_less(self.level - self.point, self.gap.bound, "hermitian.level")
        enclosures = [entry.enclosure for entry in known]
        self.gap.prove(problem, z, below=total_inside(Disc(z, self.level - self.point), enclosures))
        return Inventory(enclosures, Front("real part", self.level))

    def work(self, problem: Problem) -> int:
        potential = _potential(problem)
        bits = potential.bits_along() + self.point.height_bits() + self.gap.bound.height_bits()
        return self.gap.work(problem) + positivity_work(potential.degree, bits)

    def comparisons(self, known: int) -> int:
        return known * known
