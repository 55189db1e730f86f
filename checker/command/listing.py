"""Every entry of a matrix or a pencil, also where a theorem gives only their digest (SPEC 4.9)."""

from checker.certificate import read
from checker.registry import FAMILIES


def listing(source: bytes) -> list[str]:
    """The bytes must be those of a valid certificate. Any other operator is written out in its theorem."""
    from checker.band.tables import IsFinite  # loaded late, since a verdict has no use for it

    problem = read(source).operator.select("family", FAMILIES)
    return problem.listing() if isinstance(problem, IsFinite) else []
