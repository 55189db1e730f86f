"""Critical values of a free parameter (SPEC 9)."""
