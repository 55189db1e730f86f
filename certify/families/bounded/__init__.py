"""Bounded lattices that are periodic far out, and so have a continuous spectrum."""
