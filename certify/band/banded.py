"""The families whose matrix is a band, up to a known error."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Any, Self, cast

import attrs
import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from certify.band import matrices
from certify.band.gap import count_negative, gap_bits, gap_witness
from certify.core.basis import Basis, Solve, kept_by_precision
from certify.core.errors import InputError, NotCertifiedError
from certify.core.numbers import (
    Gaussian,
    Json,
    Number,
    Rational,
    Real,
    Vector,
    log2,
    precision,
    round_up,
    text,
)
from certify.core.problem import Problem
from certify.core.vectors import is_real

LARGEST_GAP_PRODUCTS = 20_000_000


class BandedBasis(Basis):
    @property
    @abstractmethod
    def reach(self) -> int:
        """The number of diagonals on each side of the main one."""

    @abstractmethod
    def build_rows(self, count: int) -> list[matrices.Row]:
        """The first rows, each whole and with its diagonal."""

    @kept_by_precision
    def tall(self, adjoint: bool) -> list[matrices.Row]:
        """Every row of H, or of H*, that meets the first `size` columns."""
        if adjoint:
            return matrices.adjoint(self.tall(False)[: self.size])
        return self.build_rows(self.size + self.reach)

    @property
    def is_real(self) -> bool:
        return all(is_real(values) for _, values in self.tall(False))

    def solver(self, z: Number, adjoint: bool = False) -> Solve:
        return matrices.solver(self.tall(adjoint)[: self.size], z)

    def image(self, coefficients: Vector, adjoint: bool = False) -> Vector:
        return matrices.multiply(self.tall(adjoint), coefficients)

    def array(self) -> NDArray[np.complex128]:
        """The square truncation in doubles."""
        with precision(53):
            return matrices.to_array(self.build_rows(self.size), self.size)

    @property
    def gap_products(self) -> int:
        return self.size * (self.reach + 4) ** 2

    def too_costly(self) -> str:
        """Why a gap in this basis is refused."""
        return f"the energy inequality needs {self.size} rows, which is too many"

    def with_size(self, size: int) -> Self:
        return cast(Self, attrs.evolve(cast(Any, self), size=size))

    def doubles(self) -> Any:
        square = self.tall(False)[: self.size]
        return matrices.to_array(square, self.size) if matrices.is_wide(square) else None


@attrs.frozen
class Energy:
    """An energy inequality Σ w_k |u_k|² ≤ bound, and a basis with enough rows to use it."""

    basis: BandedBasis
    weight: Callable[[int], Real]
    floor: Callable[[int], Real] | None  # a lower bound on the weights from k on
    bound: Real | Rational
    witness: Json | None = None


class BandedOperator(Problem):
    """Its truncations are the first rows of one band matrix."""

    @abstractmethod
    def discretise(self, z: Number, bits: float) -> BandedBasis: ...

    @abstractmethod
    def energy(self, z: Gaussian, s: Rational, quality: float) -> Energy:
        """The inequality for ‖(H − z)u‖ ≤ s, with the floor at least (1 + 2·quality) times the bound."""

    def gap(self, z: Gaussian, s: Rational, below: int, quality: float) -> Json | None:
        with precision(64):
            energy = self.energy(z, s, quality)
            # A tiny s shows only in rows where the eigenvectors have fallen below it.
            if (spread := energy.basis.magnitude - log2(s)) > 20 and energy.floor is not None:
                energy = self.energy(z, s, quality * spread / 10)
            basis = energy.basis
            if basis.gap_products > LARGEST_GAP_PRODUCTS and energy.floor is not None:
                raise NotCertifiedError(basis.too_costly())
            magnitude = max(basis.magnitude, log2(z.approx())) + 1
        bits = gap_bits(magnitude, s)
        with precision(bits):
            rows = matrices.shifted(basis.build_rows(basis.size), z.approx())
            columns = matrices.width(rows)
            square = (s + basis.error) ** 2
            tau = (
                mpq(0)
                if energy.floor is None
                else round_up(2 * square / (energy.floor(basis.size) - energy.bound), 2)
            )
            diagonal = [tau * (energy.weight(k) - energy.bound) - square for k in range(columns)]
            if count_negative(rows, diagonal, s, magnitude) > below:
                return None
        form = {"rows": basis.size, "weight": text(tau), "energy": energy.witness}
        return gap_witness(s, basis.to_json(), form, bits)


def entries_at(
    coefficients: NDArray[np.complex128], sites: NDArray[np.float64], position: Callable[[int], int]
) -> NDArray[np.complex128]:
    """The entries of the unit vector along `coefficients`, for an operator whose points are whole numbers."""
    if np.any(sites != np.round(sites)):
        raise InputError("this eigenvector has entries only at whole numbers")
    unit = coefficients / np.linalg.norm(coefficients)
    positions = [position(int(site)) for site in sites.flat]
    return np.array([unit[k] if 0 <= k < len(unit) else 0 for k in positions], complex).reshape(sites.shape)
