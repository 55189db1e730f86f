"""Formulas as people type them. No text is ever evaluated as Python."""
