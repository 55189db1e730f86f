"""The exponents of Frobenius at a finite end of one equation. The checker proves what is only tested here."""

import math
from collections.abc import Sequence
from functools import cached_property

import attrs
from flint import acb, ctx
from numpy.polynomial import Polynomial

from certify.core.formula.balls import enclose
from certify.core.formula.functions import hazards
from certify.core.formula.parameters import FreeParameter
from certify.core.formula.tree import Tree, calls, power, times, total
from certify.determinant.boundary import Term
from certify.families.equation.path import SAMPLES, show, surroundings
from certify.families.equation.regularity import is_clear

# A coefficient c·t^k·(1 + O(t)) shows c and k at t = 2^−OFFSET_BITS. Its terms may cancel, hence the precision.
OFFSET_BITS, BITS = 200, 8000
TOLERANCE = 2.0**-150
ROOT_DECIMALS = 7  # doubles give about so many of a double root


@attrs.frozen(slots=False)
class LocalEquation:
    """One equation beside one point."""

    terms: Sequence[Term]
    point: Tree
    free: FreeParameter | None

    @cached_property
    def order(self) -> int:
        return max(term.derivative for term in self.terms)

    @property
    def has_branch_point(self) -> bool:
        cuts = [hazard.tree for term in self.terms for hazard in hazards(term.coefficient) if hazard.has_cut]
        return any(
            self._leading(tree, SAMPLES[0])[0] != 0 or not is_clear(self._leading(tree, SAMPLES[0])[1], True)
            for tree in cuts
        )

    @property
    def is_irregular(self) -> bool:
        """By the criterion of Fuchs, or because a function's argument has a pole."""
        arguments = [each.arguments[-1] for term in self.terms for each in calls(term.coefficient)]
        if any(self._leading(argument, SAMPLES[0])[0] < 0 for argument in arguments):
            return True
        weights = [valuation - k for k, (valuation, _) in enumerate(self._coefficients(SAMPLES[0]))]
        return min(weights) < weights[-1]

    def has_exponent(self, exponent: Tree, shift: int = 0) -> bool:
        for sample in SAMPLES:
            rho = enclose(exponent, {**surroundings(self.free), "lambda": acb(sample)}) + shift
            residual, size, falling, bound = acb(0), 0.0, acb(1), 1.0
            for k, coefficient in enumerate(self._indicial(sample)):
                residual += coefficient * falling
                size += float(abs(coefficient)) * bound
                falling, bound = falling * (rho - k), bound * (float(abs(rho)) + k + 1)
            if not float(abs(residual).mid()) <= TOLERANCE * size:
                return False
        return True

    def gap_to_greater(self, exponent: Tree) -> int | None:
        """The whole number by which another exponent exceeds this one, if one does."""
        rho = complex(enclose(exponent, surroundings(self.free)))
        gaps = {round((root - rho).real) for root in self._roots(SAMPLES[0])}
        return max((gap for gap in gaps if gap > 0 and self.has_exponent(exponent, gap)), default=None)

    def exponents_in_words(self, eigenvalue: str) -> str:
        """Exponents are mostly linear in the eigenvalue. Others are shown at one value of it."""
        near, far, step = SAMPLES[0], SAMPLES[1], 2.0**-10
        words = []
        for root in self._roots(near):
            slope = (min(self._roots(near + step), key=lambda other: abs(other - root)) - root) / step
            there = min(self._roots(far), key=lambda other: abs(other - root - slope * (far - near)))
            if abs(there - root - slope * (far - near)) > 1e-3 * (1 + abs(there)):
                at_one = " and ".join(_number(root) for root in self._roots(1))
                return f"functions of {eigenvalue}, which are {at_one} at {eigenvalue} = 1"
            slope = (there - root) / (far - near)
            parts = [_number(root - slope * near), f"({_number(slope)})*{eigenvalue}"]
            words.append(" + ".join(part for part in parts if part != "0" and "(0)" not in part) or "0")
        return " and ".join(words)

    def _roots(self, sample: complex) -> list[complex]:
        coefficients = self._indicial(sample)
        polynomial, falling = Polynomial([0j]), Polynomial([1])
        for k, coefficient in enumerate(coefficients):
            polynomial += complex(coefficient / coefficients[-1]) * falling
            falling *= Polynomial([-k, 1])
        return sorted(map(complex, polynomial.roots()), key=lambda root: (root.real, root.imag))

    def _indicial(self, sample: complex) -> list[acb]:
        """The coefficients of 1, ρ, ρ(ρ − 1), … in the indicial equation."""
        leading = self._coefficients(sample)
        weight = leading[-1][0] - self.order
        return [value if valuation - k == weight else acb(0) for k, (valuation, value) in enumerate(leading)]

    def _coefficients(self, sample: complex) -> list[tuple[float, acb]]:
        trees = (
            total(times(t.coefficient, power("lambda", t.power)) for t in self.terms if t.derivative == k)
            for k in range(self.order + 1)
        )
        return [self._leading(tree, sample) for tree in trees]

    def _leading(self, tree: Tree, sample: complex) -> tuple[float, acb]:
        """The k and the c of c·(x − point)^k. For the function 0, k is infinite."""
        with ctx.workprec(BITS):
            values = {**surroundings(self.free), "lambda": acb(sample)}
            point, offset = enclose(self.point, values), acb(2) ** -OFFSET_BITS
            near, far = (enclose(tree, {**values, "x": point + k * offset}) for k in (1, 2))
            if near.contains(0):
                return math.inf, acb(0)
            valuation = round(float(abs(far / near).log()) / math.log(2))
            return valuation, near / offset**valuation


def _number(z: complex) -> str:
    re, im = (round(part, ROOT_DECIMALS) for part in (z.real, z.imag))
    return f"{im:.6g}i" if im and not re else show(acb(re, im))
