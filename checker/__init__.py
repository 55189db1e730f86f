"""The trusted program: it re-evaluates every inequality of a certificate, as SPEC.md describes."""

from checker.certificate import FLINT_LOCK, verify
from checker.core.report import Report
from checker.explanation import Explanation, explain

__all__ = ["FLINT_LOCK", "Explanation", "Report", "explain", "verify"]
__version__ = "0.2.0"  # written out, since a bundle has no package metadata
