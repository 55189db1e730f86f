"""Critical values of a free parameter (SPEC 6.4 and 9)."""
