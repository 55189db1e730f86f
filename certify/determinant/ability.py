"""Which problems the determinant engine serves."""

from typing import NamedTuple, Protocol, runtime_checkable

from certify.core.errors import InputError
from certify.core.numbers import Json
from certify.core.problem import Problem
from certify.determinant.path import Path


class Determinant(NamedTuple):
    path: Path
    contour: Json | None = None  # what the checker needs to derive the same path


@runtime_checkable
class HasDeterminant(Protocol):
    def determinant(self) -> Determinant: ...


def has_determinant(problem: Problem) -> bool:
    return isinstance(problem, HasDeterminant)


def require_determinant(problem: Problem) -> Determinant:
    if not isinstance(problem, HasDeterminant):
        raise InputError("this needs the determinant engine, which does not serve this operator")
    return problem.determinant()
