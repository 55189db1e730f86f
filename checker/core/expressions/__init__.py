"""Formulas for the entries of lattices and matrices (SPEC 4.7)."""
