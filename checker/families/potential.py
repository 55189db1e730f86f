"""μp² + V(x) on L²(ℝ), for a polynomial V with Gaussian rational coefficients (SPEC 4.4)."""

from collections.abc import Iterable
from functools import cached_property

import attrs
from flint import acb, arb, fmpq, fmpq_poly

from checker.band.banded import WideTruncation
from checker.band.hermite import BandData, Confinement, HermiteBasis
from checker.band.vectors import alternating_conjugate
from checker.core import limits
from checker.core.compare import require, require_less
from checker.core.exact import Complex
from checker.core.polynomials import PolynomialPotential, is_positive, positivity_work
from checker.core.problem import Problem
from checker.core.schema import Node


@attrs.frozen
class Potential(PolynomialPotential, Problem):
    setting = " on L^2(R)"

    def __str__(self) -> str:
        terms = [(Complex(self.kinetic, fmpq(0)), "p^2")]
        terms += [(v, {0: "", 1: "x"}.get(j, f"x^{j}")) for j, v in enumerate(self.coefficients) if any(v)]
        return " + ".join(_term(*term) for term in terms).replace("+ -", "- ")

    def prove_admissible(self) -> None:
        require_less(0, self.kinetic, "potential.kinetic")
        leading = self.coefficients[-1]
        confines = leading.im != 0 or (self.degree % 2 == 0 and leading.re > 0)
        fact = "the degree is at least 1, and the leading term is never real and at most 0, for real x != 0"
        require(self.degree >= 1 and confines, "potential.leading", fact)

    @cached_property
    def has_conjugate_symmetry(self) -> bool:
        return self.is_pt_symmetric or all(v.im == 0 for v in self.coefficients)

    def isospectral_potential(self) -> PolynomialPotential:
        return self

    def basis(self, node: Node) -> "PotentialBasis":
        return PotentialBasis(node.read(BandData), self)


@attrs.frozen
class Multiplier:
    """m(x) = 1 + i·(tilt + slope·x), with Re(m·(V − z))/μ > stiffness·x² − level on ℝ."""

    tilt: fmpq
    slope: fmpq
    stiffness: fmpq
    level: fmpq


@attrs.frozen
class PotentialBasis(HermiteBasis):
    operator: Potential

    @property
    def reach(self) -> int:
        return max(2, self.operator.degree)

    @cached_property
    def parts(self) -> tuple[fmpq_poly, fmpq_poly]:
        """The real and imaginary parts of V(origin + x)."""
        moved = fmpq_poly([self.data.origin, 1])
        real, imaginary = zip(*self.operator.coefficients, strict=True)
        return fmpq_poly(list(real))(moved), fmpq_poly(list(imaginary))(moved)

    def words(self) -> Iterable[tuple[Complex, str]]:
        yield Complex(self.operator.kinetic, fmpq(0)), "pp"
        for j in range(self.operator.degree + 1):
            re, im = self.parts[0][j], self.parts[1][j]
            for _ in range(j % 4):  # x = −iy
                re, im = im, -re
            yield Complex(re, im), "y" * j

    def mirror(self, vector: list[acb]) -> list[acb]:
        """Complex conjugation of functions. Basis vector k is i^k times a real function."""
        return alternating_conjugate(vector)

    def confinement(self, z: Complex, s: fmpq, witness: Node) -> Confinement:
        m, kinetic = witness.read(Multiplier), self.operator.kinetic
        require_less(0, m.stiffness, "potential.stiffness")
        real, imaginary = self.parts[0] - z.re, self.parts[1] - z.im
        weighted = (real - fmpq_poly([m.tilt, m.slope]) * imaginary) / kinetic
        excess = weighted - fmpq_poly([-m.level, 0, m.stiffness])
        require(is_positive(excess), "potential.multiplier", "Re(m*(V - z))/mu > c*x^2 - C for all real x")
        reduced = s / kinetic
        slope = abs(m.slope) * arb(1 + reduced * reduced / m.stiffness).sqrt()
        return Confinement(m.stiffness, slope, m.level + reduced * arb(1 + m.tilt * m.tilt).sqrt())

    def image_work(self, length: int, precision: int) -> int:
        bits = self.operator.bits_along(self.data.scale, self.data.origin)
        return super().image_work(length, precision) + limits.work(self.reach**2, 100 * self.reach**3, bits)

    def gap_work(self, form: Node, precision: int) -> int:
        form.read(WideTruncation).energy.read(Multiplier)  # so that the tally knows its numbers
        bits = self.operator.bits_along(self.data.origin) + 2 * form.tally.longest
        return super().gap_work(form, precision) + positivity_work(self.reach, bits)


def _term(coefficient: Complex, power: str) -> str:
    re, im = coefficient
    if re != 0 and im != 0:
        return f"({re} + {im}*i)*{power}".removesuffix("*")
    factors = [str(abs(re + im)), "i" if im != 0 else "", power]
    product = "*".join(factor for factor in factors if factor not in ("", "1")) or "1"
    return "-" + product if re + im < 0 else product
