"""Every entry of a matrix or a pencil, also where a theorem gives only their digest (SPEC 4.9)."""

from checker.band.tables import IsFinite
from checker.certificate import read
from checker.core.problem import Problem
from checker.registry import FAMILIES


def listing(source: bytes) -> list[str]:
    """The bytes must be those of a valid certificate. Any other operator is written out in its theorem."""
    problem = read(source).operator.select("family", FAMILIES, Problem)
    return problem.listing() if isinstance(problem, IsFinite) else []
