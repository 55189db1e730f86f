"""Differential equations as people write them, read into boundary-value problems."""
