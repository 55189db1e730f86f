"""The laser resonator with Fresnel number F and magnification M, at Gauss-Legendre nodes (SPEC 4.11).

The first half of the coordinates are even functions, and the second half odd ones.
"""

from collections.abc import Iterable
from functools import cached_property
from types import NoneType
from typing import Annotated

import attrs
from flint import acb, acb_mat, arb, fmpq

from checker.band.basis import Basis, CompactSection, Image
from checker.band.cache import MatrixCache
from checker.band.skyline import Row
from checker.band.tiles import lower_triangle
from checker.band.vectors import conjugate
from checker.core import limits
from checker.core.compare import require, require_at_most, require_less
from checker.core.exact import Complex
from checker.core.expressions.enclose import value
from checker.core.expressions.tree import Expression
from checker.core.limits import NODE_PAIRS
from checker.core.problem import Problem
from checker.core.schema import Node


@attrs.frozen
class HuygensFresnel(Problem, MatrixCache):
    fresnel: Expression
    magnification: Expression

    order = "falling modulus"
    setting = ", on L^2(-1, 1)"
    has_conjugate_symmetry = False

    def __str__(self) -> str:
        parameters = f"F = {self.fresnel.written(None)} and M = {self.magnification.written(None)}"
        return f"the kernel sqrt(i*F/pi)*exp(-i*F*M*(x/M - s)^2) with {parameters}"

    def prove_admissible(self) -> None:
        for parameter in map(value, (self.fresnel, self.magnification)):
            require(parameter.imag.is_zero(), "huygens-fresnel.real", "F and M are real")
            require_less(0, parameter.real, "huygens-fresnel.positive")

    def basis(self, node: Node) -> "NodalBasis":
        return NodalBasis(self, node.read(Quadrature))

    def constants(self) -> tuple[arb, arb]:
        """F, and the chirp b of the symmetric kernel."""
        fresnel, magnification = value(self.fresnel).real, value(self.magnification).real
        return fresnel, fresnel * (magnification + 1 / magnification) / 2


@attrs.frozen
class Quadrature:
    pairs: Annotated[int, range(1, NODE_PAIRS + 1)]  # of nodes ±x
    ellipse: fmpq


@attrs.frozen
class Blocks:
    matrices: list[acb_mat]

    @cached_property
    def squares(self) -> list[acb_mat]:
        """Each B*B, which all the gaps in one basis share."""
        return [block.transpose().conjugate() * block for block in self.matrices]


@attrs.frozen
class NodalBasis(Basis):
    operator: HuygensFresnel
    quadrature: Quadrature

    reach = 0  # a section is the whole of both blocks

    def blocks(self) -> list[acb_mat]:
        return self._remembered().matrices

    def _remembered(self) -> Blocks:
        pairs = self.quadrature.pairs
        return self.operator.remembered(pairs, lambda: Blocks(_blocks(*self.operator.constants(), pairs)))

    def error(self) -> arb:
        """A bound on the norm of H minus the blocks."""
        require_less(1, self.quadrature.ellipse, "huygens-fresnel.ellipse")
        (fresnel, chirp), rho = self.operator.constants(), arb(self.quadrature.ellipse)
        growth = chirp * (rho * rho - 1 / (rho * rho)) / 4 + fresnel * (rho - 1 / rho)
        decay = (2 * self.quadrature.pairs - 1) * rho.log()
        return 16 * (fresnel / arb.pi()).sqrt() * (growth - decay).exp() / (rho - 1)

    def image(self, coefficients: list[acb]) -> Image:
        pairs = self.quadrature.pairs
        require_at_most(len(coefficients), 2 * pairs, "huygens-fresnel.vector-length")
        padded = coefficients + [acb(0)] * (2 * pairs - len(coefficients))
        even, odd = self.blocks()
        images = even * acb_mat(pairs, 1, padded[:pairs]), odd * acb_mat(pairs, 1, padded[pairs:])
        return Image(padded, [entry for image in images for entry in image.entries()], self.error())

    def adjoint_image(self, coefficients: list[acb]) -> Image:
        vector, image, error, _ = self.image(conjugate(coefficients))
        return Image(conjugate(vector), conjugate(image), error)

    def mirror(self, vector: list[acb]) -> list[acb]:
        return conjugate(vector)

    def gap_forms(self, z: Complex, s: fmpq, form: Node) -> Iterable[list[Row]]:
        form.read(NoneType)
        slack = s + self.error()
        require_less(slack, abs(z.ball()), "huygens-fresnel.origin")
        point, blocks = z.ball(), self._remembered()
        constant = point * point.conjugate() - slack * slack  # it stands for its multiple of the identity
        for block, square in zip(blocks.matrices, blocks.squares, strict=True):
            cross = block * point.conjugate()
            yield lower_triangle(square - cross - cross.transpose().conjugate() + constant)

    def compact_section(self, count: int) -> CompactSection:
        pairs = self.quadrature.pairs
        require(count == 2 * pairs, "huygens-fresnel.section", "the section has one row for each node")
        even, odd = self.blocks()
        rows = [Row(0, row) for row in even.tolist()] + [Row(pairs, row) for row in odd.tolist()]
        return CompactSection(rows, self.error(), self.error())

    def image_work(self, length: int, precision: int) -> int:
        return limits.work(8 * self.quadrature.pairs**2, 50 * self.quadrature.pairs**2 + 10**4, precision)

    def gap_work(self, form: Node, precision: int) -> int:
        return self.image_work(0, precision) + limits.work(0, self.quadrature.pairs**3, precision)


def _blocks(fresnel: arb, chirp: arb, pairs: int) -> list[acb_mat]:
    nodes = [arb.legendre_p_root(2 * pairs, j, weight=True) for j in range(pairs)]  # falling, all positive
    constant = 2 * (fresnel / arb.pi()).sqrt() * (acb(1) / 4).exp_pi_i()
    factors = [weight.sqrt() * acb(0, -chirp * x * x).exp() for x, weight in nodes]
    even, odd = acb_mat(pairs, pairs), acb_mat(pairs, pairs)
    for j, (x, _) in enumerate(nodes):
        frequency, scale = 2 * fresnel * x, constant * factors[j]
        for k in range(j + 1):
            sine, cosine = (frequency * nodes[k][0]).sin_cos()
            factor = scale * factors[k]
            even[j, k] = even[k, j] = factor * cosine
            odd[j, k] = odd[k, j] = factor * acb(0, sine)
    return [even, odd]
