"""The kinds of problem, each with its statement, its estimates and its display."""
