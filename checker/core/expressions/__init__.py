"""The formulas of every family: one tree, its functions, and its exact algebra (SPEC 4.7 and 4.16)."""
