"""The engine for differential equations: eigenvalues as the zeros of a determinant (SPEC 7.4)."""
