"""Energy inequalities, which show that whole half-planes hold no eigenvalue (SPEC 8.22)."""

from checker.determinant.energy.rule import Energy, HalfPlane

__all__ = ["Energy", "HalfPlane"]
