"""The eigenvalues of μp² + V are the zeros of a Wronskian, which are counted in a disc (SPEC 7.4)."""

from collections.abc import Sequence

import attrs
from flint import acb_poly, ctx

from checker.census.census import Inventory, Known, Method
from checker.census.parts import Part, prove_complete
from checker.census.wedge import Wedge
from checker.core import limits
from checker.core.compare import require_less
from checker.core.disc import Disc
from checker.core.exact import Complex
from checker.core.limits import Precision, Size
from checker.core.order import Front
from checker.core.polynomials import PolynomialPotential
from checker.core.problem import Problem, ability
from checker.determinant.models import TaylorModel
from checker.determinant.rays import HasIsospectralPotential, Ray, prove_direction
from checker.determinant.zeros import Squarings


def _potential(problem: Problem) -> PolynomialPotential:
    lacking = "this family of operators has no Wronskian"
    return ability(problem, HasIsospectralPotential, lacking).isospectral_potential()


def _conjugate(model: TaylorModel, sign: int) -> TaylorModel:
    """From a model of f(ζ), one of the conjugate of ±f(ζ̄)."""
    return TaylorModel(acb_poly([sign * c.conjugate() for c in model.polynomial.coeffs()]), model.error)


@attrs.frozen
class Wronskian(Method):
    disc: Disc
    squarings: Squarings
    base: Complex
    right: Ray
    left: Ray
    degree: Size  # in λ
    precision: Precision
    parts: tuple[Part, ...]
    wedge: Wedge | None

    def prove(self, problem: Problem, known: Sequence[Known]) -> Inventory:
        potential, disc = _potential(problem), self.disc
        require_less(0, disc.radius, "wronskian.radius")
        if self.wedge is not None:
            self.wedge.prove(potential, disc)
        prove_direction(potential, self.right.step, 1)
        prove_direction(potential, self.left.step, -1)
        with ctx.workprec(self.precision):
            a, b = self.right.conditions(potential, self.base, disc, self.degree)
            if self._is_pt_symmetric(potential):
                c, d = _conjugate(a, 1), _conjugate(b, -1)
            else:
                c, d = self.left.conditions(potential, self.base, disc, self.degree)
            first, second = a.times(d), b.times(c)
            model = TaylorModel(first.polynomial - second.polynomial, first.error + second.error)
            enclosures = prove_complete(model, disc, self.squarings, known, self.parts)
        return Inventory(enclosures, disc if self.wedge is None else Front("real part", self.wedge.level))

    def _is_pt_symmetric(self, potential: PolynomialPotential) -> bool:
        """Whether x → −x̄ and λ → λ̄ take the right ray's equation to the conjugate of the left's."""
        step = self.right.step
        return (
            potential.is_pt_symmetric
            and self.base.re == 0
            and self.disc.centre.im == 0
            and self.left == attrs.evolve(self.right, step=Complex(-step.re, step.im))
        )

    def work(self, problem: Problem) -> int:
        potential = _potential(problem)
        span, length = potential.degree + 6, self.degree + 16
        series = (self.right.terms + self.left.terms) * span * length
        squarings = self.squarings + sum(8 + part.squarings for part in self.parts)
        products = limits.work(4 * span * length, series // 4 + 200 * squarings * length, self.precision)
        edges = () if self.wedge is None else (self.wedge.upper, self.wedge.lower)
        pieces = (self.right.doublings + self.left.doublings) * span * span
        return products + pieces + sum(edge.work(potential) for edge in edges)

    def comparisons(self, known: int) -> int:
        return (known + len(self.parts)) ** 2
