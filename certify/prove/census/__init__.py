"""Ways to account for all the eigenvalues in a domain, one module for each method."""
