"""What pictures and tables need to know about a problem's eigenvectors."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from certify.core.numbers import Gaussian, Json

Points = NDArray[np.float64]
Values = NDArray[np.complex128]


class Labels(NamedTuple):
    """How a table names the coefficients of an eigenvector."""

    heading: str
    numbers: Sequence[int]
    sentence: str  # says what the coefficients multiply
    further: Sequence[tuple[str, Sequence[int]]] = ()  # more headings, where one number is not enough


class Axis(NamedTuple):
    name: str
    points: Points
    has_sites: bool


class ModulusMap(NamedTuple):
    """The modulus of an eigenvector over two variables."""

    across: Axis
    up: Axis
    moduli: NDArray[np.float64]  # by the point across, and then by the point up


class StoredVector(NamedTuple):
    """An eigenvector as a claim stores it: Gaussian integers, up to a common factor."""

    entries: Sequence[Gaussian]
    labels: Labels
    are_orthonormal: bool  # whether the norm of the entries is the norm of the vector


@attrs.frozen(kw_only=True, eq=False, repr=False, slots=False)
class Display(ABC):
    """Each method takes a claim as the certificate's file holds it."""

    variable: str = "x"
    has_sites: bool = False  # whether the points are whole numbers
    component: str | None = None  # the part of the eigenvector that is evaluated, unless it is all of it
    unknowns: tuple[str, ...] = ("u",)
    stand_in: str | None = None  # what the determinant engine solves for, unless that is the eigenfunction

    @abstractmethod
    def has_eigenvector(self, claim: Json) -> bool:
        """Whether the claim stores one. The other methods take only claims that do."""

    @abstractmethod
    def evaluate(self, claim: Json, points: Points) -> Values:
        """The values of the stored unit vector."""

    @abstractmethod
    def default_range(self, claim: Json) -> tuple[float, float]:
        """Where the stored vector can be seen."""

    @abstractmethod
    def coefficients(self, claim: Json) -> StoredVector: ...

    def modulus_map(self, claim: Json) -> ModulusMap | None:
        """None if a curve shows the whole vector."""
        return None
