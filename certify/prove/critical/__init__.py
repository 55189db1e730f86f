"""Thresholds and exceptional points, over either engine (SPEC 9)."""
