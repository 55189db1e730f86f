"""Unproved estimates of where the eigenvalues are, and of their order."""
