"""Certify eigenvalues over a grid of parameters, one certificate a point."""
