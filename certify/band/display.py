"""The eigenvectors that the band engine stores, as coefficients in a family's basis."""

from collections.abc import Callable
from itertools import zip_longest

import attrs
import numpy as np
from gmpy2 import mpz

from certify.core.display import Display, Labels, Points, StoredVector, Values
from certify.core.numbers import Gaussian, Json

VISIBLE = 1e-3  # of the largest value


def whole_numbers(basis: Json | None, length: int) -> Points:
    return np.arange(-length, length + 1.0)


@attrs.frozen(kw_only=True, eq=False, repr=False, slots=False)
class BasisDisplay(Display):
    """The family gives functions of the claim's basis, and of the coefficients or their number."""

    series: Callable[[Json | None, Values, Points], Values]
    labels: Callable[[Json | None, int], Labels]
    domain: tuple[float, float] | None = None  # if it is bounded
    samples: Callable[[Json | None, int], Points] = whole_numbers  # of what the basis covers, if it is not
    is_orthonormal: bool = True

    def has_eigenvector(self, claim: Json) -> bool:
        return "right" in claim

    def evaluate(self, claim: Json, points: Points) -> Values:
        entries = _entries(claim)
        largest = max(max(abs(entry.re), abs(entry.im)) for entry in entries)
        doubles = np.array([complex(entry * Gaussian(1 / largest)) for entry in entries])
        return self.series(claim["basis"], doubles, points)

    def default_range(self, claim: Json) -> tuple[float, float]:
        if self.domain is not None:
            return self.domain
        points = self.samples(claim["basis"], len(_entries(claim)))
        moduli = np.abs(self.evaluate(claim, points))
        seen = points[moduli >= VISIBLE * moduli.max()]
        return float(seen[0]), float(seen[-1])

    def coefficients(self, claim: Json) -> StoredVector:
        entries = _entries(claim)
        return StoredVector(entries, self.labels(claim["basis"], len(entries)), self.is_orthonormal)


def specified_labels(family: str, basis: Json | None, length: int) -> Labels:
    """For a basis that takes more than a sentence to describe."""
    data = "".join(f", {key} = {value}" for key, value in (basis or {}).items())
    return Labels("k", range(length), f"The basis is that of the family {family} in SPEC.md{data}.")


def _entries(claim: Json) -> list[Gaussian]:
    re, im = (map(mpz, claim["right"]["vector"][name] or ()) for name in ("re", "im"))
    return [Gaussian(*pair) for pair in zip_longest(re, im, fillvalue=0)]
