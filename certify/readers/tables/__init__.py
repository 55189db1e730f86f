"""Read a table of eigenvalues as it was published: text → rows of cells → columns → entries."""
