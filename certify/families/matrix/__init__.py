"""Finite matrices."""
