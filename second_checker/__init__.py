"""Holds second_checker.py, which stands alone and is copied into every bundle."""
