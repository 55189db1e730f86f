"""Bounded lattices, which have a continuous spectrum."""
