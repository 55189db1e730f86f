"""Differential equations as they were typed (SPEC 8.11)."""
