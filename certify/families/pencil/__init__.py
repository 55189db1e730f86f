"""Pencils and matrix polynomials."""
