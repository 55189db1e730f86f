"""The facts that each family owes the rules (SPEC 4). Balls are computed at the current precision."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple, TypeVar, cast

from flint import acb, arb, ctx, fmpq

from checker.errors import InvalidError
from checker.exact import Complex
from checker.schema import Node
from checker.skyline import Row

if TYPE_CHECKING:
    from checker.operators.potential import Potential

T = TypeVar("T")


class Image(NamedTuple):
    """A vector f of the domain, in orthonormal coordinates, with ‖Hf − image‖ ≤ error·‖f‖."""

    vector: list[acb]
    image: list[acb]
    error: arb


class CompactSection(NamedTuple):
    """For the compact T, which is H under "falling modulus" and H⁻¹ under "modulus": the first rows of T are
    within `error` of `rows` in norm, and all later rows together have a norm of at most `tail`."""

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


class Basis(ABC):
    """An operator in one orthonormal basis. Making one is cheap: its checks run when it is used."""

    @property
    @abstractmethod
    def reach(self) -> int:
        """The first n rows of a section meet no column from n + reach on."""

    @abstractmethod
    def image(self, coefficients: list[acb]) -> Image:
        """The vector that these coefficients stand for, linearly, and its image under H."""

    @abstractmethod
    def adjoint_image(self, coefficients: list[acb]) -> Image:
        """The same for H*."""

    def mirror(self, vector: list[acb]) -> list[acb]:
        """C·vector in coordinates, for an antiunitary C with H*C = CH."""
        raise InvalidError("this family of operators needs a left vector")

    @abstractmethod
    def gap_forms(self, z: Complex, s: fmpq, form: Node) -> Iterable[list[Row]]:
        """Lower triangles of the blocks of a Hermitian G, with a linear map Π from the domain to its space,
        such that ‖(H − z)u‖ < s‖u‖ implies ⟨GΠu, Πu⟩ < 0. It also vouches that H − z is Fredholm of index 0.
        """

    def compact_section(self, count: int) -> CompactSection:
        """The first `count` rows, for a family that is ordered by modulus."""
        raise InvalidError("this family of operators is not ordered by modulus")

    def real_part_section(self, count: int) -> RealPartSection:
        """A section that has every column which the first `count` rows meet."""
        raise InvalidError("this family of operators has no bound on its real part")

    @abstractmethod
    def image_work(self, length: int, precision: int) -> int: ...

    @abstractmethod
    def gap_work(self, form: Node, precision: int) -> int: ...


class Operator(ABC):
    order: ClassVar[Literal["real part", "modulus", "falling modulus"]] = "real part"

    @abstractmethod
    def __str__(self) -> str:
        """The formula, written from the data that is checked."""

    @property
    @abstractmethod
    def setting(self) -> str:
        """The words that follow the formula in a theorem."""

    @abstractmethod
    def prove_admissible(self) -> None:
        """Prove the hypotheses under which SPEC.md derives this family's facts."""

    @property
    @abstractmethod
    def has_mirror_symmetry(self) -> bool:
        """True only if the spectrum, with multiplicities, is proved symmetric about the real axis."""

    @abstractmethod
    def basis(self, node: Node) -> Basis: ...

    def isospectral_potential(self) -> "Potential":
        """An operator μp² + V with the same eigenvalues and multiplicities."""
        raise InvalidError("this family of operators has no Wronskian")

    def remembered(self, size: int, compute: Callable[[], T]) -> T:
        """Keep the last few matrices, by size and precision: most claims of a file share them."""
        key, known = (size, ctx.prec), self._matrices
        if key not in known:
            if len(known) > 2:
                known.clear()
            known[key] = compute()
        return cast(T, known[key])

    @cached_property
    def _matrices(self) -> dict[tuple[int, int], Any]:
        return {}
