"""Certificates and their claims as Python objects. Every figure comes from the checker."""
