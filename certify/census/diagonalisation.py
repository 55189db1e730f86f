"""One diagonalisation proves the simple eigenvalues of a matrix or a pencil, and pays for their census."""

from collections.abc import Sequence

import attrs
from gmpy2 import mpq

from certify.band.diagonalise import diagonalise
from certify.band.spectrum import Spectrum
from certify.census.whole import LARGEST_WHOLE, Whole
from certify.core.cost import Cost
from certify.core.engine import Joint, JointEngine
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.linear import Linear
from certify.core.problem import Problem

LEAST_ROWS = 17  # with fewer, separate claims are quick
BAND_OVERHEAD = 10  # the cost of a separate claim is that of a band with so many more diagonals
RADIUS_SHARE = mpq(1, 16)  # of the radius that is asked for
ENTRY_SECONDS, ENTRY_BYTES = 1.3e-4, 5500


@attrs.frozen
class Diagonalising(JointEngine):
    operator: Problem
    linear: Linear

    name = "diagonalisation"

    def cost(self, count: int) -> Cost:
        size = self.linear.size
        width = min(size, 2 * self.linear.reach + BAND_OVERHEAD)
        if not LEAST_ROWS <= size <= LARGEST_WHOLE or count * width**2 < 2 * size**2:
            raise NotCertifiedError("separate claims suit this request better")
        return Cost(ENTRY_SECONDS * size**2, ENTRY_BYTES * size**2)

    def prove(self, seeds: Sequence[Seed], digits: int) -> Joint:
        if (whole := diagonalise(self.linear, RADIUS_SHARE * mpq(10) ** -digits)) is None:
            raise NotCertifiedError("a diagonalisation in doubles is too coarse to refine")
        spectrum = Spectrum(whole)
        columns = list(map(spectrum.column_of, seeds))
        if (first := next((k for k in columns if k is not None), None)) is None:
            raise NotCertifiedError("none of these eigenvalues stands clear of the others")
        witnesses = [None if k is None else spectrum.witness(k, k == first) for k in columns]
        return Joint(witnesses, Whole(self.operator, self.linear, spectrum=spectrum))
