"""p² − x⁴ on the contour x = −i√(1 + 2is), as an operator on L²(ℝ) in the variable s (SPEC 4.5)."""

from collections.abc import Iterable
from types import NoneType

import attrs
from flint import arb, fmpq

from checker.band.hermite import BandData, Confinement, LongHermiteBasis
from checker.core.compare import require
from checker.core.exact import Complex
from checker.core.polynomials import PolynomialPotential
from checker.core.problem import Problem
from checker.core.schema import Node

# p(1 + 2y)p − p − (1 + 2y)², where y = is
WORDS = {"pp": 1, "pyp": 2, "p": -1, "": -1, "y": -4, "yy": -4}


@attrs.frozen
class InvertedQuartic(Problem):
    setting = ", which is p(1 + 2is)p - p - (1 + 2is)^2 on L^2(R, ds)"
    has_conjugate_symmetry = True

    def __str__(self) -> str:
        return "p^2 - x^4 on the contour x = -i*sqrt(1 + 2*i*s)"

    def prove_admissible(self) -> None:
        """It has no parameters."""

    def isospectral_potential(self) -> PolynomialPotential:
        """p² + 4x⁴ − 2x."""
        return PolynomialPotential(fmpq(1), tuple(Complex(fmpq(v), fmpq(0)) for v in (0, -2, 0, 0, 4)))

    def basis(self, node: Node) -> "InvertedQuarticBasis":
        return InvertedQuarticBasis(node.read(BandData))


@attrs.frozen
class InvertedQuarticBasis(LongHermiteBasis):
    reach = 3

    def words(self) -> Iterable[tuple[Complex, str]]:
        require(self.data.origin == 0, "inverted-quartic.origin", "the origin of the basis is 0")
        return [(Complex(fmpq(amount), fmpq(0)), word) for word, amount in WORDS.items()]

    def confinement(self, z: Complex, s: fmpq, witness: Node) -> Confinement:
        """The real part of H is p² − p + 4s² − 1."""
        witness.read(NoneType)
        return Confinement(fmpq(4), arb(1), arb(z.re + s + 1))
