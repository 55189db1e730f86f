"""What the determinant engine needs of a problem."""

from typing import NamedTuple, cast

from certify.core.abilities import HasDeterminant, has_determinant, with_choice_of_path
from certify.core.errors import InputError
from certify.core.numbers import Json, Number
from certify.core.problem import Problem
from certify.determinant.path import Path


class Determinant(NamedTuple):
    path: Path
    contour: Json | None = None  # what the checker needs to derive the same path


def require_determinant(problem: Problem, near: Number | None = None) -> Determinant:
    """If the problem has a choice of paths, it takes one that is short for the eigenvalues near a point."""
    if near is not None and (free := with_choice_of_path(problem)) is not None:
        return cast(Determinant, free.determinant_near(complex(near)))
    if not has_determinant(problem):
        raise InputError("this needs the determinant engine, which does not serve this operator")
    return cast(Determinant, cast(HasDeterminant, problem).determinant())
