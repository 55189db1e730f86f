"""The LTP constant and the condition number, from Green's function near a simple pole (SPEC 8.17)."""

import attrs
from flint import acb_poly, arb, ctx, fmpq

from checker.core import limits
from checker.core.compare import is_less, require, require_at_most, require_less
from checker.core.disc import Disc
from checker.core.errors import naming
from checker.core.exact import Interval
from checker.core.findings import Eigenvalue, Ltp
from checker.core.problem import Problem
from checker.determinant.contours import boundary_problem
from checker.determinant.green import green_function, green_work
from checker.determinant.matching import Sides
from checker.determinant.models import size

CONSTANT_DIGITS = 4
CONDITION_DIGITS = 13


@attrs.frozen
class Sweep:
    """A disc about the claim's centre, and the steps that serve it."""

    radius: fmpq
    sides: Sides

    def bounds(self, problem: Problem, claimed: Disc) -> tuple[arb, arb]:
        """A ball that holds the norm of the residue, and a bound on |w − λ|·‖T(w)⁻¹‖ on the disc."""
        require_at_most(claimed.radius, self.radius, "pole.disc")
        boundary = boundary_problem(problem, self.sides.contour)
        with ctx.workprec(self.sides.precision):
            green = green_function(boundary, Disc(claimed.centre, self.radius), self.sides)
            residue = green.coupled * arb(self.radius) / slope(green.determinant)
            constant = residue + arb(self.radius + claimed.radius) * green.one_sided
            limit = fmpq(2) ** limits.POLE_BITS
            is_moderate = is_less(1 / limit, constant.upper()) and is_less(constant, limit)
            require(is_moderate, "pole.size", "the constant is within the limits")
            return residue, constant


@attrs.frozen
class Pole:
    constant: Sweep
    condition: Sweep | None

    def added_to(self, finding: Eigenvalue, problem: Problem) -> Eigenvalue:
        disc = finding.enclosure
        with naming("LTP constant"):
            _, constant = self.constant.bounds(problem, disc)
        ltp = Ltp(disc.centre, self.constant.radius, _rounded(constant, CONSTANT_DIGITS).high)
        if self.condition is None:
            return attrs.evolve(finding, ltp=ltp)
        boundary = boundary_problem(problem, self.condition.sides.contour)
        require(boundary.is_standard(), "pole.standard", "the problem has the form Lu = lambda*u")
        with naming("condition number"):
            residue, _ = self.condition.bounds(problem, disc)
        low, high = _rounded(residue, CONDITION_DIGITS)
        # No projection has a norm below 1.
        return attrs.evolve(finding, ltp=ltp, condition=Interval(low if low > 1 else fmpq(1), high))

    def work(self, problem: Problem) -> int:
        sweeps = (sweep.sides for sweep in (self.constant, self.condition) if sweep is not None)
        return sum(green_work(boundary_problem(problem, sides.contour), sides) for sides in sweeps)


def slope(determinant: acb_poly) -> arb:
    """It proves that there is one zero ζ₀ in the unit disc, and holds |D(ζ)/(ζ − ζ₀)| on all of it."""
    line = acb_poly([determinant[0].mid(), determinant[1].mid()])
    error, steepness = size(determinant - line), abs(line[1])
    room = steepness - abs(line[0]) - error
    require_less(2 * error, room, "pole.simple")
    return steepness * (1 + arb(0, 1) * 2 * error / room)


def _rounded(ball: arb, digits: int) -> Interval:
    """Outward, to so many digits of its upper end, which is positive."""
    with ctx.workprec(128):
        unit = fmpq(10) ** (int(ball.upper().log_base(10).mid().floor().fmpz()) + 1 - digits)
        units = ball / arb(unit)
        return Interval(units.lower().floor().fmpz() * unit, units.upper().ceil().fmpz() * unit)
