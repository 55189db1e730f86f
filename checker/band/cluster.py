"""Exactly m eigenvalues in a disc, LTP of order m, and their generalised eigenspace (SPEC 6.2)."""

from collections.abc import Sequence
from typing import Annotated

import attrs
from flint import acb, acb_mat, arb, arb_poly, ctx, fmpq

from checker.band.basis import Basis, basis_of
from checker.band.border import Column, Expansion, expand
from checker.band.gap import Gap
from checker.band.isolation import StatedLtp
from checker.band.vectors import Vector, inner, least_stretch, norm, scale, subtract
from checker.core import limits
from checker.core.compare import require_at_most, require_less
from checker.core.exact import Complex
from checker.core.findings import Eigenvalue, Enclosure, Finding, Ltp
from checker.core.limits import MULTIPLICITY, Precision, Size
from checker.core.problem import Problem
from checker.core.rule import EnclosingRule
from checker.core.schema import Node


def count_inside(expansion: Expansion, r: arb, m: int) -> arb:
    """Prove that m eigenvalues lie within r of z, and return a bound on the resolvent on that circle."""
    require_less(0, r, "cluster.disc-positive")
    require_less(r, expansion.floor, "cluster.disc-inside-gap")
    beta, q = 1 / (expansion.floor - r), expansion.corners[0].nrows()
    error = beta * arb_poly(expansion.defects)(r)
    size = arb_poly([norm(corner.entries()) for corner in expansion.corners])(r)
    terms = _determinant(expansion.corners, r, m)
    mu = terms[m].abs_lower() - sum((term.abs_upper() for k, term in enumerate(terms) if k != m), arb(0))
    others = (size + error).upper() ** (q - 1)
    mu -= q * error * others
    require_less(0, mu, "cluster.rouche")
    return beta + beta * beta * others / mu


def _determinant(corners: list[acb_mat], r: arb, m: int) -> list[acb]:
    """The coefficients of t ↦ det Σ corners[k]·(rt)^k, from its values at enough roots of unity."""
    count = max(m, corners[0].nrows() * (len(corners) - 1)) + 1
    values = []
    for step in range(count):
        point, total = r * (acb(2 * step) / count).exp_pi_i(), corners[-1]
        for corner in reversed(corners[:-1]):
            total = total * point + corner
        values.append(total.det())
    return [entry / count for entry in acb.dft(values)]


def _invariance_defect(basis: Basis, z: acb, rho: arb, space: Sequence[Vector]) -> arb:
    """With (H − z)T = TN + R, a bound on ‖R(N − ζ)⁻¹‖ for |ζ| = rho, over T's least stretch."""
    images = [basis.image(vector.balls()) for vector in space]
    units = [scale(image.vector, acb(1 / norm(image.vector))) for image in images]
    stretch = least_stretch(units)
    require_less(0, stretch, "cluster.independent")
    masses = [scale(image.weighted, acb(1 / norm(image.vector))) for image in images]
    moved = [scale(subtract(f.image, z, f.weighted), acb(1 / norm(f.vector))) for f in images]
    gram, projected = (acb_mat([[inner(u, t) for u in side] for t in masses]) for side in (masses, moved))
    try:
        matrix = gram.solve(projected).mid()  # any N serves, and this one is the best
    except ZeroDivisionError:
        matrix = projected.mid()
    residual = arb(0)
    for image, rest, column in zip(images, moved, matrix.transpose().tolist(), strict=True):
        for entry, t in zip(column, masses, strict=True):
            rest = subtract(rest, entry, t)
        residual += norm(rest) + image.error
    power, series = matrix / rho, arb(1)
    for _ in space[1:]:
        series += norm(power.entries())
        power = power * matrix / rho
    require_less(norm(power.entries()), 1, "cluster.space")
    return residual * series / (rho * (1 - norm(power.entries())) * stretch)


@attrs.frozen
class Cluster(EnclosingRule):
    centre: Complex
    radius: fmpq
    index: Size | None
    ltp: StatedLtp
    angle: fmpq
    point: Complex
    precision: Precision
    gap: Gap
    basis: Node
    border: Annotated[tuple[Column, ...], range(1, MULTIPLICITY + 1)]
    space: Annotated[tuple[Vector, ...], range(1, MULTIPLICITY + 1)]  # one vector for each eigenvalue

    def prove(self, problem: Problem, earlier: Sequence[Finding]) -> Eigenvalue:
        self.gap.prove(problem, self.point, below=len(self.border))
        m = len(self.space)
        with ctx.workprec(self.precision):
            basis, z, rho = basis_of(problem, self.basis), self.point.ball(), arb(self.ltp.radius)
            expansion = expand(basis, z, arb(self.gap.bound), self.border)
            offset = self.centre.distance(self.point)
            require_at_most(offset + self.radius, rho, "cluster.unique")
            count_inside(expansion, (self.radius - offset).lower(), m)
            resolvent = count_inside(expansion, rho, m)
            require_at_most(
                2 * rho * (resolvent / basis.mass_bound).root(m), self.ltp.constant, "cluster.constant"
            )
            defect = _invariance_defect(basis, z, rho, self.space)
            require_at_most(rho * resolvent * defect, self.angle, "cluster.angle")
        disc = Enclosure(self.centre, self.radius, m)
        ltp = Ltp(self.point, self.ltp.radius, self.ltp.constant)
        finding = Eigenvalue(disc, self.index, disc.is_real(problem), "cluster", ltp, self.angle)
        return attrs.evolve(finding, has_one_eigenvector=len(self.border) == 1)

    def work(self, problem: Problem) -> int:
        q, m = len(self.border), len(self.space)
        vectors = [*self.space, *(trial.vector for c in self.border for trial in (c.right, c.left))]
        vectors += [term.vector for column in self.border for term in column.series]
        length, points = max(map(len, vectors)), q * max(len(column.series) for column in self.border)
        image = basis_of(problem, self.basis).image_work(length, self.precision)
        images = len(vectors) * image * (1 + (q + m) // 8)
        algebra = limits.work(len(vectors) * length, 2 * points * (q**3 + q * points) + m**4, self.precision)
        return images + algebra + self.gap.work(problem)
