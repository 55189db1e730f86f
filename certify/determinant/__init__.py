"""The determinant engine: eigenvalues as the zeros of a function that power series enclose."""
