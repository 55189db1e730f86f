"""Operators on the sites of ℤ or ℕ."""
