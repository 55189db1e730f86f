"""Energy inequalities, which confine the eigenvalues of an unbounded region to a polygon (SPEC 8.22)."""

from certify.determinant.energy.polygon import Confinement, confine

__all__ = ["Confinement", "confine"]
