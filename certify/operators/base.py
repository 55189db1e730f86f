"""What the search needs of each family. Nothing here is trusted."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from certify.band import Solve
from certify.locate.seeds import Order, Seed, nearest_seed, select_seeds
from certify.numbers import Gaussian, Json, Number, Rational, Vector
from certify.vectors import resized

if TYPE_CHECKING:
    from certify.formula.tree import Tree
    from certify.operators.potential import Potential


class Basis(ABC):
    """An operator cut to `size` coefficients. It computes at the current precision."""

    size: int
    is_largest = False  # no finer truncation is on offer
    has_mirror = False

    @abstractmethod
    def to_json(self) -> Json | None: ...

    @property
    @abstractmethod
    def magnitude(self) -> float:
        """About log₂ of the norm of the truncation."""

    @property
    def is_real(self) -> bool:
        """Whether real coefficients have real images."""
        return False

    @property
    def error(self) -> Number:
        """What the checker adds to every relative residual."""
        return 0

    @abstractmethod
    def solver(self, z: Number, adjoint: bool = False) -> Solve:
        """(H − z)⁻¹ on coefficients, or (H* − z)⁻¹, by the square truncation."""

    def coordinate_solver(self, z: Number, adjoint: bool = False) -> Solve:
        """As `solver`, but from coordinates, however many, to coefficients."""
        solve = self.solver(z, adjoint)
        return lambda coordinates: solve(resized(coordinates, self.size))

    @abstractmethod
    def image(self, coefficients: Vector, adjoint: bool = False) -> Vector:
        """The coordinates of Hf, or of H*f, with none cut off."""

    def coordinates(self, coefficients: Vector, adjoint: bool = False) -> Vector:
        """The orthonormal coordinates of the vector f that the coefficients stand for."""
        return coefficients

    def mirror(self, coordinates: Vector) -> Vector:
        """The checker's antiunitary map from right to left eigenvectors, where `has_mirror`."""
        raise TypeError("this basis has no mirror")

    def dense(self) -> NDArray[np.complex128] | None:
        """The square truncation in doubles, if it is too full for elimination along a band."""
        return None


class CompactSection(NamedTuple):
    """What the checker's `compact_section(len(rows))` gives in this basis, in doubles."""

    basis: Json | None
    rows: NDArray[np.complex128]
    error: float
    tail: float


class RealPartSection(NamedTuple):
    """What the checker's `real_part_section` gives in this basis, in doubles."""

    basis: Json | None
    square: NDArray[np.complex128]
    edges: NDArray[np.float64]
    floor: float
    error: float


class Operator(ABC):
    """An operator that can be certified. Get one from `certify.operator`."""

    order: ClassVar[Order] = "real part"
    default_digits: ClassVar[int] = 31

    @classmethod
    def from_parameters(cls, parameters: Mapping[str, "Tree"]) -> Self:
        """A named example that is a family of its own."""
        return cls()

    @classmethod
    @abstractmethod
    def from_statement(cls, statement: Json) -> Self: ...

    @abstractmethod
    def statement(self) -> Json: ...

    @property
    def dimension(self) -> int | None:
        """How many eigenvalues there are, if that is finite."""
        return None

    @property
    def remarks(self) -> tuple[str, ...]:
        """Warnings for a reader who may mean another problem by the same formula."""
        return ()

    @abstractmethod
    def spectrum(self, count: int) -> list[Seed]:
        """Unproved estimates of at least the first `count` eigenvalues, in order."""

    def seeds(self, indices: Sequence[int]) -> list[Seed]:
        """The estimates that cover these rising indices."""
        return select_seeds(self.spectrum(indices[-1]), indices)

    def seed_near(self, z: Number) -> Seed:
        return nearest_seed(self.spectrum, z, self.order, self.dimension)

    @abstractmethod
    def discretise(self, z: Number, bits: float) -> Basis:
        """A truncation in which the eigenvector near z should reach a residual of 2^−bits."""

    @abstractmethod
    def gap(self, z: Gaussian, s: Rational, below: int, quality: float) -> Json | None:
        """A witness that at most `below` singular values of H − z are less than s, or None.

        The truncation may lose a factor √(1 + 1/quality) against the true singular value.
        """

    def compact_section(self, error: float, tail: float) -> CompactSection:
        """For a family that is ordered by modulus: a section whose error and tail are at most these."""
        raise TypeError("this family is not ordered by modulus")

    def real_part_section(self, count: int, error: float) -> RealPartSection:
        """For a family that is ordered by real part, and has no Wronskian."""
        raise TypeError("this family has no bound on its real part")

    def isospectral_potential(self) -> "Potential | None":
        """The μp² + V whose Wronskian counts the eigenvalues, if there is one."""
        return None

    @abstractmethod
    def evaluate(
        self, basis: Json | None, coefficients: NDArray[np.complex128], points: NDArray[np.float64]
    ) -> NDArray[np.complex128]:
        """The values of the unit vector along these coefficients, at points or sites."""
