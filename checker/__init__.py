"""The trusted program: it re-evaluates every inequality of a certificate, as SPEC.md describes."""

from checker.certificate import verify
from checker.report import Report

__all__ = ["Report", "verify"]
