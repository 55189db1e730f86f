"""What some problems can do and others cannot. This is the only place that tests for it."""

from typing import Protocol, runtime_checkable

from certify.core.basis import Basis
from certify.core.errors import InputError
from certify.core.formula.parameters import FreeParameter
from certify.core.numbers import Gaussian, Json, Number, Rational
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
class HasBands(Protocol):
    """Its spectrum holds bands, and perhaps whole regions."""

    def obstacle(self, z: Gaussian) -> str | None:
        """Why the point can be proved neither inside nor outside the spectrum, if the bands are the cause."""

    def continuum_claim(self, z: Gaussian, doublings: int) -> Json | None:
        """What can be proved at a point of the continuous spectrum, or too near it. None at any other."""


@runtime_checkable
class HasFreeParameter(Protocol):
    @property
    def parameter(self) -> FreeParameter | None: ...

    def with_parameter(self, parameter: FreeParameter) -> Problem:
        """The same problem, with its free parameter in another interval."""


@runtime_checkable
class CanBeTypeset(Protocol):
    def typeset(self) -> Typeset:
        """What its statement says, as mathematics."""


def typeset(problem: Problem) -> Typeset | None:
    """The ability is not inherited: a family that extends another would be printed as that other one."""
    is_own = "typeset" in vars(type(problem))
    return problem.typeset() if is_own and isinstance(problem, CanBeTypeset) else None


def require_basis(problem: Problem, subject: str = "this") -> HasBasis:
    if not isinstance(problem, HasBasis):
        raise InputError(
            f"{subject} needs the band engine, which does not serve this operator: "
            "it serves polynomial potentials, lattices and matrices, and no differential equation"
        )
    return problem


def with_free_parameter(problem: Problem) -> HasFreeParameter | None:
    return problem if isinstance(problem, HasFreeParameter) and problem.parameter else None
