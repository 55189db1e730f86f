"""Judge a table's digits against the discs that the checker has proved."""
