"""What a family owes the band engine (SPEC 4.1). Balls are computed at the current precision."""

from collections.abc import Iterable
from typing import NamedTuple, Protocol, runtime_checkable

from flint import acb, arb, fmpq

from checker.band.skyline import Row
from checker.core.exact import Complex
from checker.core.problem import Problem, ability
from checker.core.schema import Node


class Image(NamedTuple):
    """A vector f of the domain, in orthonormal coordinates, with ‖Hf − image‖ ≤ error·‖f‖."""

    vector: list[acb]
    image: list[acb]
    error: arb
    mass: list[acb] | None = None  # Bf, for a pencil

    @property
    def weighted(self) -> list[acb]:
        return self.vector if self.mass is None else self.mass


class Basis(Protocol):
    """An operator in one orthonormal basis. Making one is cheap: its checks run when it is used."""

    mass_bound: fmpq = fmpq(1)  # on the norm of B; images and forms are divided by it (SPEC 10.2)

    @property
    def reach(self) -> int:
        """The first n rows of a section meet no column from n + reach on."""

    def image(self, coefficients: list[acb]) -> Image:
        """The vector that these coefficients stand for, linearly, and its image under H."""

    def adjoint_image(self, coefficients: list[acb]) -> Image:
        """The same for H*."""

    def gap_forms(self, z: Complex, s: fmpq, form: Node) -> Iterable[list[Row]]:
        """Lower triangles of the blocks of a Hermitian G, with a linear map Π from the domain to its space,
        such that ‖(H − z)u‖ < s‖u‖ implies ⟨GΠu, Πu⟩ < 0. It also vouches that H − z is Fredholm of index 0.
        """

    def image_work(self, length: int, precision: int) -> int: ...

    def gap_work(self, form: Node, precision: int) -> int: ...


@runtime_checkable
class HasBasis(Protocol):
    def basis(self, node: Node) -> Basis: ...


@runtime_checkable
class HasMirror(Protocol):
    def mirror(self, vector: list[acb]) -> list[acb]:
        """C·vector in coordinates, for an antiunitary C with H*C = CH."""


class CompactSection(NamedTuple):
    """For the compact T, which is H under "falling modulus" and H⁻¹ under "modulus": the first rows of T are
    within `error` of `rows` in norm, and all later rows together have a norm of at most `tail` (SPEC 7.3)."""

    rows: list[Row]
    error: arb
    tail: arb


class RealPartSection(NamedTuple):
    """Re ⟨Hu, u⟩ ≥ Re ⟨Bu, u⟩ − Σ edges[k]·|u_k|² + floor·‖the rest of u‖², for the square part B of `rows`.
    That is for the band matrix, which is within `error` of H. The floor is None if the space ends there."""

    rows: list[Row]
    edges: list[arb]
    floor: arb | None
    error: arb


@runtime_checkable
class HasCompactSection(Protocol):
    def compact_section(self, count: int) -> CompactSection:
        """The first `count` rows, for a family that is ordered by modulus."""


@runtime_checkable
class HasRealPartSection(Protocol):
    def real_part_section(self, count: int) -> RealPartSection:
        """A section that has every column which the first `count` rows meet."""


def basis_of(problem: Problem, node: Node) -> Basis:
    return ability(problem, HasBasis, "this family of operators has no basis").basis(node)
