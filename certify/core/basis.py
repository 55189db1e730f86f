"""A problem cut to finitely many coefficients, as the abilities that rest on a basis hand it over."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple, TypeVar

import gmpy2
import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from certify.core.numbers import Json, Number, Rational, Real, Vector
from certify.core.vectors import resized

Solve = Callable[[Vector], Vector]
Integers = NDArray[np.object_]  # Python's, of any length
Owner = TypeVar("Owner")
Rows = TypeVar("Rows")


def kept_by_precision(build: Callable[[Owner, bool], Rows]) -> Callable[[Owner, bool], Rows]:
    """For a method that builds the rows of an operator, or of its adjoint, at the current precision."""

    @wraps(build)
    def kept(basis: Owner, adjoint: bool) -> Rows:
        known: dict[tuple[int, bool], Rows] = vars(basis).setdefault(f"_kept_{build.__name__}", {})
        if (key := (gmpy2.get_context().precision, adjoint)) not in known:
            known[key] = build(basis, adjoint)
        return known[key]

    return kept


class Basis(ABC):
    """An operator cut to `size` coefficients. It computes at the current precision."""

    size: int
    is_largest = False  # no finer truncation is on offer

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
    def error(self) -> Real:
        """What the checker adds to every relative residual."""
        return 0

    @abstractmethod
    def solver(self, z: Number, adjoint: bool = False) -> Solve:
        """(H − z)⁻¹ on coefficients, or (H* − z)⁻¹, by the square truncation."""

    def coordinate_solver(self, z: Number, adjoint: bool = False) -> Solve:
        """As `solver`, but from coordinates, however many, to coefficients."""
        solve = self.solver(z, adjoint)
        return lambda coordinates: solve(resized(coordinates, self.size))

    def singular_pair(self, z: Number) -> tuple[Vector, Real] | None:
        """The least singular vector and value of the tall truncation of H − z, where `solver` would miss them."""
        return None

    @abstractmethod
    def image(self, coefficients: Vector, adjoint: bool = False) -> Vector:
        """The coordinates of Hf, or of H*f, with none cut off."""

    def coordinates(self, coefficients: Vector, adjoint: bool = False) -> Vector:
        """The orthonormal coordinates of the vector f that the coefficients stand for."""
        return coefficients

    def mass(self, vector: Vector, adjoint: bool = False) -> Vector:
        """Bf or B*f, for a pencil, where H − z stands for A − zB. Its coefficients are its coordinates."""
        return vector

    @property
    def mass_bound(self) -> Rational:
        """What both matrices of a pencil are divided by."""
        return mpq(1)

    def integer_diagonals(self, bits: int) -> dict[int, Integers] | None:
        """2^bits times each diagonal of a real and narrow band, if that is cheap. Item k has the lesser index k."""
        return None

    def doubles(self) -> Any:
        """The square truncation as an array of NumPy or SciPy, if elimination along its band is slow."""
        return None

    @property
    def left_from_right(self) -> Callable[[Vector], Vector] | None:
        """The checker's antiunitary map from right to left eigenvectors, in coordinates, if it has one."""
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


class CompactSections(NamedTuple):
    """`section(error, tail)` is one of H, or of its inverse, within those bounds. It counts by modulus."""

    section: Callable[[float, float], CompactSection]


class RealPartSections(NamedTuple):
    """`section(count, error)` has at least `count` rows, and a bound on the real part beyond them."""

    section: Callable[[int, float], RealPartSection]


Sections = CompactSections | RealPartSections
