"""Polynomials in the ladder operators of a few modes, with matrices for coefficients."""
