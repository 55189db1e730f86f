"""What the determinant engine needs of a problem."""

from typing import NamedTuple, cast

from certify.core.abilities import HasDeterminant, has_determinant
from certify.core.errors import InputError
from certify.core.numbers import Json
from certify.core.problem import Problem
from certify.determinant.path import Path


class Determinant(NamedTuple):
    path: Path
    contour: Json | None = None  # what the checker needs to derive the same path


def require_determinant(problem: Problem) -> Determinant:
    if not has_determinant(problem):
        raise InputError("this needs the determinant engine, which does not serve this operator")
    return cast(Determinant, cast(HasDeterminant, problem).determinant())
