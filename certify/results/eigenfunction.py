"""A stored eigenvector, with the bound that the checker proved on its error."""

import attrs
import numpy as np
from flint import arb
from gmpy2 import mpq
from numpy.typing import ArrayLike, NDArray

from certify.core.display import Display, ModulusMap, StoredVector
from certify.core.numbers import Json, round_up, text
from certify.core.threads import exclusive


@attrs.frozen(eq=False, repr=False)
class Eigenfunction:
    """A unit vector within `error`, in norm, of a unit eigenvector."""

    error: arb
    display: Display
    _claim: Json

    @exclusive
    def __call__(self, points: ArrayLike) -> NDArray[np.complex128]:
        """Its values at points, sites or rows, in doubles, whose rounding `error` does not include."""
        return self.display.evaluate(self._claim, np.asarray(points, float))

    @property
    @exclusive
    def default_range(self) -> tuple[float, float]:
        return self.display.default_range(self._claim)

    @property
    @exclusive
    def coefficients(self) -> StoredVector:
        return self.display.coefficients(self._claim)

    @property
    @exclusive
    def modulus_map(self) -> ModulusMap | None:
        """Its modulus over two variables, if it has more than one."""
        return self.display.modulus_map(self._claim)

    @exclusive
    def __repr__(self) -> str:
        if not self.error.is_finite():
            return "<Eigenfunction that is computed only, with no bound on its error>"
        return f"<Eigenfunction with error at most {text(round_up(mpq(str(self.error.upper().fmpq())), 2))}>"
