"""Nothing is missing: counts and indices, and the three methods that prove a list complete (SPEC 7)."""
