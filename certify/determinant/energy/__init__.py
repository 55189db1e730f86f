"""Energy inequalities, which confine the eigenvalues of an unbounded region to a polygon (SPEC 8.22)."""

from certify.determinant.energy.polygon import confine

__all__ = ["confine"]
