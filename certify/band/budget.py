"""Give up at once where the band engine would be slow, for a problem that another engine serves too."""

import attrs

from certify.band.banded import BandedOperator
from certify.core.basis import Basis
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.numbers import Gaussian, Json, Number, Rational, dyadic, log2, precision, round_down

# In products at low precision. The first allows about 2,000 digits of p² + ix³, or its eigenvalue 1,000.
REFINEMENT_BUDGET = 12_000_000
GAP_BUDGET = 10_000_000
TINY_GAP_BITS = 10  # below the separation; the rows and the precision then both grow with these bits
TINY_GAP_BUDGET = 500_000_000  # it is met several times over, on the way down
BEST_QUALITY = 4  # the most that the search for a gap asks


@attrs.frozen
class Budgeted:
    """The operator, for as long as its truncations are small."""

    operator: BandedOperator
    seed: Seed

    def require_small_gap(self) -> None:
        """The gap comes last, and its size is known first."""
        seed = self.seed
        with precision(64):
            point, s = dyadic(seed.value, seed.separation / 256), round_down(seed.separation / 2, 2)
            basis = self.operator.energy(point, s, BEST_QUALITY).basis
        if basis.gap_products > GAP_BUDGET:
            raise NotCertifiedError(f"the energy inequality needs {basis.size} rows, which is too many")

    def discretise(self, z: Number, bits: float) -> Basis:
        basis = self.operator.discretise(z, bits)
        reach = basis.reach
        if basis.is_largest or basis.size * (reach + 2) ** 2 * (1 + bits / 1000) ** 1.5 > REFINEMENT_BUDGET:
            raise NotCertifiedError(
                f"the band engine would need {basis.size} rows or more, at {bits:.0f} bits"
            )
        return basis

    def gap(self, z: Gaussian, s: Rational, below: int, quality: float) -> Json | None:
        """A tiny bound needs many more rows than the first guess did."""
        if log2(s) < log2(self.seed.separation) - TINY_GAP_BITS:
            with precision(64):
                basis = self.operator.energy(z, s, quality).basis
            if basis.gap_products * (basis.magnitude - log2(s)) ** 2 > TINY_GAP_BUDGET:
                raise NotCertifiedError(f"a gap of {float(s):.0e} needs too many rows")
        return self.operator.gap(z, s, below, quality)
