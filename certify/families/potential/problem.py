"""μp² + V(x) on L²(ℝ), for a polynomial V."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Self, cast

import attrs
import numpy as np
from gmpy2 import mpq
from numpy.polynomial import polynomial

from certify.band.banded import BandedOperator, Energy
from certify.band.engine import BandEngine
from certify.band.hermite import (
    HermiteBasis,
    Words,
    choose_basis,
    confined_energy,
    hermite_display,
)
from certify.census.cover import Cover
from certify.census.determinant import DeterminantZeros
from certify.census.hermitian import Hermitian
from certify.census.wronskian import Wronskian
from certify.core.census import Method
from certify.core.display import Display
from certify.core.errors import InputError, NotCertifiedError
from certify.core.estimates import LARGEST_NEAR_INDEX, Seed
from certify.core.formula.latex import latex, monomial
from certify.core.formula.tree import Sum
from certify.core.numbers import (
    Gaussian,
    Json,
    Number,
    Rational,
    Real,
    decimal_exponent,
    log2,
    rational,
    round_up,
    text,
)
from certify.core.options import option
from certify.core.polynomial import PolynomialPotential
from certify.core.typeset import Typeset
from certify.determinant.ability import Determinant, DeterminantProblem
from certify.determinant.engine import DeterminantEngine
from certify.families.example import Example
from certify.families.potential.contours import contour_advice, wedge_note
from certify.families.potential.estimates import PotentialSpectrum
from certify.families.potential.multiplier import find_multiplier

if TYPE_CHECKING:
    from certify.families.potential.wells import Wells

COEFFICIENT_BITS = 100  # the search runs in doubles
FAR_WIDTHS = 8
DEEP = 60  # nats between the wells; past this the Wronskian is slower than a gap
LEAST_DEGREE_OFF_AXIS = 5  # from here on, the Stokes wedges of x²(ix)^ε do not touch the real line


@attrs.frozen(slots=False)
class Potential(BandedOperator, DeterminantProblem):
    kinetic: Rational
    coefficients: tuple[Gaussian, ...]  # from the constant up, with the last one not zero
    has_power_of_ix: bool = attrs.field(default=False, eq=False)  # as it was typed

    engines = (BandEngine(), DeterminantEngine())

    def __attrs_post_init__(self) -> None:
        degree = len(self.coefficients) - 1
        if degree < 1:
            raise InputError(
                "the potential is constant, so the spectrum is continuous and has no eigenvalues"
            )
        leading = self.coefficients[-1]
        if not leading.im and (degree % 2 or leading.re < 0):
            hint = {
                4: "For p^2 - x^4 on its complex contour, use the name inverted-quartic",
                3: "An odd degree needs a leading coefficient that is not real, as in p^2 + i*x^3",
            }.get(degree if degree % 2 == 0 else 3, "An even degree needs one that is not negative real")
            raise InputError(
                "outside the theory: the leading term of the potential is negative real on a half-axis, "
                f"so there is no energy inequality. {hint}"
                + (f".\n{contour_advice(self.kinetic, self.coefficients)}" if degree > 1 else "")
            )
        sizes = [self.kinetic, *(abs(v.re) + abs(v.im) for v in self.coefficients if v)]
        if max(abs(log2(size)) for size in sizes) > COEFFICIENT_BITS:
            raise InputError("a coefficient is outside 1e-30 to 1e30 in size: rescale x or the energy")

    @classmethod
    def from_statement(cls, statement: Json) -> Self:
        return cls(rational(statement["kinetic"]), tuple(map(Gaussian.from_json, statement["coefficients"])))

    def typeset(self) -> Typeset:
        terms = [monomial(v, ("x", power)) for power, v in enumerate(self.coefficients) if v]
        formula = latex(Sum((monomial(Gaussian(self.kinetic), ("p", 2)), *terms)))
        phrase = rf"${formula}$ on $L^{{2}}(\mathbf{{R}})$, where $p = -i\,d/dx$"
        return Typeset(phrase, f"$H = {formula}$", f"a potential of degree {len(self.coefficients) - 1}")

    def statement(self) -> Json:
        coefficients = [v.to_json() for v in self.coefficients]
        return {"family": "potential", "kinetic": text(self.kinetic), "coefficients": coefficients}

    @property
    def remarks(self) -> tuple[str, ...]:
        degree, leading = len(self.coefficients) - 1, self.coefficients[-1]
        if degree < LEAST_DEGREE_OFF_AXIS or not (self.has_power_of_ix or (degree % 2 and not leading.re)):
            return self.notes
        return (*self.notes, wedge_note(str(degree - 2)))

    @cached_property
    def _wells(self) -> "Wells | None":
        """They exist if the potential is real."""
        if any(v.im for v in self.coefficients):
            return None
        from certify.families.potential.wells import Wells

        return Wells(self.isospectral_potential())

    @cached_property
    def _spectrum(self) -> PotentialSpectrum:
        if self._is_linear:
            raise NotCertifiedError(
                "the spectrum is empty, so there is nothing to certify: with a linear potential that is not "
                "real, no solution decays at both ends. A truncation's eigenvalues are all spurious"
            )
        return PotentialSpectrum(
            float(self.kinetic), np.array(list(map(complex, self.coefficients))), self._has_zero
        )

    def _has_zero(self, z: complex, radius: float) -> bool:
        from certify.determinant.rays import has_zero

        return has_zero(self.isospectral_potential(), z, radius)

    def spectrum(self, count: int) -> list[Seed]:
        return self.seeds(range(1, count + 1))

    def seeds(self, indices: Sequence[int]) -> list[Seed]:
        return (self._wells or self._spectrum).seeds(indices)

    def seed_near(self, z: Number) -> Seed:
        if self._spectrum.is_far_past(complex(z), LARGEST_NEAR_INDEX):
            raise NotCertifiedError(
                f"it lies beyond the first {LARGEST_NEAR_INDEX} eigenvalues, where the search near a point ends: "
                f"choose a nearer point, or give an {option('index')}"
            )
        return super().seed_near(z)

    def seeds_past(self, key: Real, spare: int) -> list[Seed]:
        if self._is_linear:
            return []
        if self._spectrum.is_far_past(complex(key), self.largest_census):
            raise self.too_many_to_count()
        return super().seeds_past(key, spare)

    @property
    def _is_linear(self) -> bool:
        """Then the spectrum is empty."""
        return len(self.coefficients) == 2

    def isospectral_potential(self) -> PolynomialPotential:
        return PolynomialPotential(self.kinetic, self.coefficients)

    @property
    def methods(self) -> Sequence[Method]:
        potential = self.isospectral_potential()
        methods: list[Method] = [Wronskian(self, potential), DeterminantZeros(self, self.order), Cover(self)]
        if self._wells is not None:
            is_deep = potential.depth(on_real_line=True) > DEEP
            methods.insert(0 if is_deep else 1, Hermitian(self, self._wells.floor))
        return methods

    def determinant(self, near: complex | None = None) -> Determinant:
        from certify.determinant.contours import on_rays

        return on_rays(self.isospectral_potential(), near)

    def discretise(self, z: Number, bits: float) -> HermiteBasis:
        origin, extent = self._place(z)
        words = self._words(origin)
        # The constant is taken out exactly, since it may dwarf the spacing of the eigenvalues.
        height = complex(Gaussian(mpq(z.real), mpq(z.imag)) + -words.get("", Gaussian()))
        shape = {word: coefficient for word, coefficient in words.items() if word}
        return attrs.evolve(choose_basis(shape, origin, height, bits, True, extent), words=words)

    def energy(self, z: Gaussian, s: Rational, quality: float) -> Energy:
        origin, _ = self._place(z.approx() if self._wells is None else cast(Number, z.re))
        constant, *others = self.isospectral_potential().about(Gaussian(origin))
        shifted = np.array(list(map(complex, [constant + -z, *others]))) / float(self.kinetic)
        reduced = float(s / self.kinetic)
        m = find_multiplier(shifted, reduced)
        basis = HermiteBasis(self._words(origin), mpq(1), origin, 0)
        return confined_energy(basis, m.stiffness, *m.inequality(reduced), quality, m.to_json())

    @property
    def display(self) -> Display:
        return hermite_display("x", "x")

    def _place(self, z: Number) -> tuple[Rational, float]:
        """The origin of a basis for the eigenvector near z, and how far from it the basis must reach, if known."""
        if self._wells is None:
            return self._complex_place(complex(z))
        left, right = self._wells.span(z)
        middle, width = (left + right) / 2, right - left
        origin = mpq(0) if abs(middle) < width / 4 else round_up(middle, 3 + decimal_exponent(middle / width))
        return origin, float(max(origin - left, right - origin))

    def _complex_place(self, z: complex) -> tuple[Rational, float]:
        """The origin is 0, unless the places where V is near z lie far to one side."""
        shifted = np.array(list(map(complex, self.coefficients))) / float(self.kinetic)
        shifted[0] -= z / float(self.kinetic)
        roots = polynomial.polyroots(shifted)
        places = roots[np.abs(roots.imag) <= 2 * np.abs(roots.imag).min() + 1e-6 * np.abs(roots)]
        middle = (places.real.max() + places.real.min()) / 2
        width = np.ptp(places.real) + abs(shifted[-1]) ** (-1 / (len(shifted) + 1))
        # With PT symmetry, the origin 0 makes the matrix real, and a real eigenvalue is then found to be real.
        is_symmetric = all(not (v.re if j % 2 else v.im) for j, v in enumerate(self.coefficients))
        origin = mpq(0)
        if abs(middle) >= width and not (is_symmetric and abs(middle) < FAR_WIDTHS * width):
            origin = round_up(middle, 2 + int(math.log10(abs(middle) / width)))
        on_line = places.real[np.abs(places.imag) < np.abs(places.real - float(origin)) / FAR_WIDTHS]
        return origin, float(np.abs(on_line - float(origin)).max(initial=0))

    def _words(self, origin: Rational) -> Words:
        phases = [Gaussian(1), Gaussian(0, -1), Gaussian(-1), Gaussian(0, 1)]  # x = −iy
        terms = {
            "y" * j: v * phases[j % 4]
            for j, v in enumerate(self.isospectral_potential().about(Gaussian(origin)))
            if v
        }
        return {"pp": Gaussian(self.kinetic), **terms}


EXAMPLES = {"cubic": Example("p^2 + i*x^3", "L^2(R)", is_formula=True)}
