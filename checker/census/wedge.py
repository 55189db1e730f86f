"""Two half-planes that hold every eigenvalue of μp² + V, and so bound those up to a level (SPEC 7.5)."""

import attrs
from flint import fmpq, fmpq_poly

from checker.core.compare import require, require_at_most
from checker.core.disc import Disc
from checker.core.exact import Complex
from checker.core.polynomials import PolynomialPotential, is_positive, positivity_work
from checker.determinant.rays import prove_direction


@attrs.frozen
class HalfPlane:
    """Re((1 + i·tilt)·λ) > floor, from the numerical range on the line x = base + t·step."""

    base: Complex
    step: Complex
    tilt: fmpq
    floor: fmpq

    def prove(self, potential: PolynomialPotential) -> None:
        for side in (1, -1):
            prove_direction(potential, self.step.scaled(side), side)
        square = self.step.times(self.step)
        require_at_most(0, square.re + self.tilt * square.im, "wedge.kinetic")
        x, y = (fmpq_poly([start, slope]) for start, slope in zip(self.base, self.step, strict=True))
        re, im = fmpq_poly(), fmpq_poly()
        for v in reversed(potential.coefficients):
            re, im = re * x - im * y + v.re, re * y + im * x + v.im
        excess = re - self.tilt * im - self.floor
        require(is_positive(excess), "wedge.potential", "Re((1 + i*tilt)*V) > floor on the whole line")

    def work(self, potential: PolynomialPotential) -> int:
        own_bits = self.tilt.height_bits() + self.floor.height_bits()
        return positivity_work(potential.degree, potential.bits_along(*self.base, *self.step) + own_bits)


@attrs.frozen
class Wedge:
    level: fmpq
    upper: HalfPlane
    lower: HalfPlane

    def prove(self, potential: PolynomialPotential, disc: Disc) -> None:
        """Prove that each eigenvalue with Re λ ≤ level lies in the disc."""
        upper, lower = self.upper, self.lower
        require(
            lower.tilt < 0 < upper.tilt, "wedge.tilts", "the upper tilt is positive, and the lower negative"
        )
        upper.prove(potential)
        lower.prove(potential)
        height = (lower.floor - upper.floor) / (upper.tilt - lower.tilt)
        vertices = [Complex(upper.floor + upper.tilt * height, height)]
        vertices += [Complex(self.level, (self.level - edge.floor) / edge.tilt) for edge in (upper, lower)]
        inside = all(disc.holds(Disc(vertex, fmpq(0))) for vertex in vertices)
        require(inside, "wedge.triangle", "the triangle of the two edges and the level lies in the disc")
