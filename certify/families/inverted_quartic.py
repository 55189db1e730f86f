"""p² − x⁴ on the contour x = −i√(1 + 2is), in the variable s."""

from collections.abc import Sequence
from typing import Self

import attrs
import numpy as np
from gmpy2 import mpq

from certify.band.banded import BandedOperator, Energy
from certify.band.engine import BandEngine
from certify.band.hermite import HermiteBasis, choose_basis, confined_energy, hermite_display
from certify.census.cover import Cover
from certify.census.wronskian import Wronskian
from certify.core.census import Method
from certify.core.display import Display
from certify.core.estimates import Seed
from certify.core.numbers import Gaussian, Json, Number, Rational
from certify.core.typeset import Typeset
from certify.families.example import Example
from certify.families.potential.problem import Potential

# By the chain rule, with y = is, it is (1 + 2y)p² + p − (1 + 2y)².
WORDS = {word: Gaussian(c) for word, c in {"pp": 1, "ypp": 2, "p": 1, "": -1, "y": -4, "yy": -4}.items()}

# p² + 4x⁴ − 2x has the same spectrum and is self-adjoint, so its eigenvalues are easy to find.
PARTNER = Potential(mpq(1), tuple(map(Gaussian, (0, -2, 0, 0, 4))))

# The greatest of these lines in the index is a little above the measured log₂ κ.
CONDITION_FIT = ((0.4, 0), (2.3, -8), (3.2, -17))
# This operator's residuals beat the general prediction: by the second bits, where the first are asked for.
PREDICTION_SURPLUS = ((46, 62), (9, 18))


@attrs.frozen
class InvertedQuartic(BandedOperator):
    engines = (BandEngine(),)

    @classmethod
    def from_statement(cls, statement: Json) -> Self:
        return cls()

    def typeset(self) -> Typeset:
        title = r"$p^{2} - x^{4}$ on the contour $x = -i \sqrt{1 + 2 i s}$"
        along = r"$p (1 + 2 i s) p - p - (1 + 2 i s)^{2}$ on $L^{2}(\mathbf{R}, ds)$, where $p = -i\,d/ds$"
        return Typeset(f"{title}, which is {along}", title, "the inverted quartic")

    def statement(self) -> Json:
        return {"family": "inverted-quartic"}

    def spectrum(self, count: int) -> list[Seed]:
        return self.seeds(range(1, count + 1))

    def seeds(self, indices: Sequence[int]) -> list[Seed]:
        seeds = PARTNER.seeds(indices)
        return [
            attrs.evolve(seed, condition_bits=max(a * seed.index + b for a, b in CONDITION_FIT))
            for seed in seeds
        ]

    @property
    def methods(self) -> Sequence[Method]:
        return Wronskian(self, PARTNER.isospectral_potential()), Cover(self)

    def discretise(self, z: Number, bits: float) -> HermiteBasis:
        surplus = float(np.interp(bits, *PREDICTION_SURPLUS))
        return choose_basis(WORDS, mpq(0), complex(z), bits - surplus, has_left_symmetry=False)

    def energy(self, z: Gaussian, s: Rational, quality: float) -> Energy:
        return confined_energy(
            HermiteBasis(WORDS, mpq(1), mpq(0), 0), 4, 1, float(z.re + s + 1), quality, None
        )

    @property
    def display(self) -> Display:
        return hermite_display("s", "s, along the contour")


EXAMPLES = {"inverted-quartic": Example("p^2 - x^4 on the contour x = -i*sqrt(1 + 2*i*s)", "L^2(R, ds)")}
