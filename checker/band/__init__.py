"""The engine for problems with a basis: residuals and gaps of truncated matrices (SPEC 5 and 6)."""
