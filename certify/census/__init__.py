"""Counts of eigenvalues in a region: one module for each method of the checker."""
