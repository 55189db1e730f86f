"""Ways to account for all the eigenvalues in a domain, one module for each method."""

METHOD_NAMES = ("wronskian", "hermitian", "lyapunov", "determinant", "whole", "cover")
