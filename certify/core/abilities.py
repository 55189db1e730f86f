"""What some problems can do and others cannot. This is the only place that tests for it."""

from typing import Protocol, runtime_checkable

from certify.core.basis import Basis, CompactSection, RealPartSection
from certify.core.errors import InputError
from certify.core.formula.parameters import FreeParameter
from certify.core.linear import Linear
from certify.core.numbers import Gaussian, Json, Number, Rational
from certify.core.order import FALLING_MODULUS, MODULUS, REAL_PART, Order
from certify.core.polynomial import PolynomialPotential
from certify.core.problem import Problem
from certify.core.typeset import Typeset


@runtime_checkable
class HasBasis(Protocol):
    """The band engine serves these."""

    def discretise(self, z: Number, bits: float) -> Basis:
        """A truncation in which the eigenvector near z should reach a residual of 2^−bits."""

    def gap(self, z: Gaussian, s: Rational, below: int, quality: float) -> Json | None:
        """A witness that at most `below` singular values of H − z are less than s, or None.

        The truncation may lose a factor √(1 + 1/quality) against the true singular value.
        """


@runtime_checkable
class HasBandMatrix(HasBasis, Protocol):
    """Its truncations are the first rows of one band matrix."""

    def energy(self, z: Gaussian, s: Rational, quality: float) -> object:
        """The inequality that bounds what the later rows can do."""


@runtime_checkable
class HasCompactSection(Protocol):
    def compact_section(self, error: float, tail: float) -> CompactSection:
        """A section of H, or of its inverse, whose error and tail are at most these."""


@runtime_checkable
class HasRealPartSection(Protocol):
    def real_part_section(self, count: int, error: float) -> RealPartSection:
        """A section of at least `count` rows, and a bound on the real part beyond it."""


@runtime_checkable
class HasWronskian(Protocol):
    def isospectral_potential(self) -> PolynomialPotential:
        """The μp² + V whose Wronskian counts the eigenvalues."""


@runtime_checkable
class MayBeSelfAdjoint(Protocol):
    @property
    def floor(self) -> Rational | None:
        """About the least value of its potential, or None if that is not real."""


@runtime_checkable
class HasPositiveSpectrum(Protocol):
    has_positive_spectrum: bool


@runtime_checkable
class HasDeterminant(Protocol):
    """The determinant engine serves these."""

    def determinant(self) -> object:
        """The boundary-value problem with the same eigenvalues, in that engine's terms."""


@runtime_checkable
class HasChoiceOfPath(Protocol):
    def determinant_near(self, z: complex) -> object:
        """As `determinant`, on a path that suits the eigenvalues near z."""


@runtime_checkable
class HasFreeParameter(Protocol):
    @property
    def parameter(self) -> FreeParameter | None: ...

    def with_parameter(self, parameter: FreeParameter) -> Problem:
        """The same problem, with its free parameter in another interval."""


@runtime_checkable
class HasChoiceOfOrder(Protocol):
    def with_order(self, order: Order) -> Problem:
        """The same problem, with its eigenvalues numbered in another order."""


@runtime_checkable
class MayLackFirstEigenvalue(Protocol):
    @property
    def is_ordered(self) -> bool: ...


@runtime_checkable
class IsFinite(Protocol):
    @property
    def linear(self) -> Linear: ...


def linear_form(problem: Problem) -> Linear | None:
    return problem.linear if isinstance(problem, IsFinite) else None


@runtime_checkable
class CanBeTypeset(Protocol):
    def typeset(self) -> Typeset:
        """What its statement says, as mathematics."""


def typeset(problem: Problem) -> Typeset | None:
    """The ability is not inherited: a family that extends another would be printed as that other one."""
    is_own = "typeset" in vars(type(problem))
    return problem.typeset() if is_own and isinstance(problem, CanBeTypeset) else None


def with_basis(problem: Problem) -> HasBasis | None:
    return problem if isinstance(problem, HasBasis) else None


def require_basis(problem: Problem, subject: str = "this") -> HasBasis:
    if (found := with_basis(problem)) is None:
        raise InputError(
            f"{subject} needs the band engine, which does not serve this operator: "
            "it serves polynomial potentials, lattices and matrices, and no differential equation"
        )
    return found


def with_band_matrix(problem: Problem) -> HasBandMatrix | None:
    return problem if isinstance(problem, HasBandMatrix) else None


def with_compact_section(problem: Problem) -> HasCompactSection | None:
    """A compact section counts only in an order by modulus."""
    is_by_modulus = problem.order in (MODULUS, FALLING_MODULUS)
    return problem if is_by_modulus and isinstance(problem, HasCompactSection) else None


def with_real_part_section(problem: Problem) -> HasRealPartSection | None:
    is_by_real_part = problem.order == REAL_PART and has_first_eigenvalue(problem)
    return problem if is_by_real_part and isinstance(problem, HasRealPartSection) else None


def wronskian_potential(problem: Problem) -> PolynomialPotential | None:
    return problem.isospectral_potential() if isinstance(problem, HasWronskian) else None


def self_adjoint_floor(problem: Problem) -> Rational | None:
    return problem.floor if isinstance(problem, MayBeSelfAdjoint) else None


def has_positive_spectrum(problem: Problem) -> bool:
    return isinstance(problem, HasPositiveSpectrum) and problem.has_positive_spectrum


def has_determinant(problem: Problem) -> bool:
    return isinstance(problem, HasDeterminant)


def with_choice_of_path(problem: Problem) -> HasChoiceOfPath | None:
    return problem if isinstance(problem, HasChoiceOfPath) else None


def with_free_parameter(problem: Problem) -> HasFreeParameter | None:
    return problem if isinstance(problem, HasFreeParameter) and problem.parameter else None


def with_choice_of_order(problem: Problem) -> HasChoiceOfOrder | None:
    return problem if isinstance(problem, HasChoiceOfOrder) else None


def has_first_eigenvalue(problem: Problem) -> bool:
    return not isinstance(problem, MayLackFirstEigenvalue) or problem.is_ordered
