"""Finite chains of cells."""
