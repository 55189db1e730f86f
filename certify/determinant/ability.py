"""What the determinant engine needs of a problem."""

from abc import abstractmethod
from typing import TYPE_CHECKING, NamedTuple

from certify.core.errors import InputError
from certify.core.numbers import Json, Number
from certify.core.problem import Problem

if TYPE_CHECKING:
    from certify.determinant.path import Path


class Determinant(NamedTuple):
    path: "Path"
    contour: Json | None = None  # what the checker needs to derive the same path


class DeterminantProblem(Problem):
    @abstractmethod
    def determinant(self, near: complex | None = None) -> Determinant:
        """The boundary-value problem with the same eigenvalues.

        If there is a choice of paths, it takes one that is short for the eigenvalues near the point.
        """


def require_determinant(problem: Problem, near: Number | None = None) -> Determinant:
    if not isinstance(problem, DeterminantProblem):
        raise InputError("this needs the determinant engine, which does not serve this operator")
    return problem.determinant(None if near is None else complex(near))
