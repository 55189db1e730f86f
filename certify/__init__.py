"""Compute eigenvalues of non-Hermitian operators, and write certificates that the checker proves.

The names in `__all__` are the public API. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from certify.core.errors import InputError, NotCertifiedError

if TYPE_CHECKING:
    from certify.api import operator, produce
    from certify.core.problem import Problem as Operator
    from certify.results.certificate import Certificate, load
    from certify.results.claims import Angle, Count, Eigenvalue, ExceptionalPoint, ResolventBound
    from certify.results.eigenfunction import Eigenfunction

__all__ = [
    "Angle",
    "Certificate",
    "Count",
    "Eigenfunction",
    "Eigenvalue",
    "ExceptionalPoint",
    "InputError",
    "NotCertifiedError",
    "Operator",
    "ResolventBound",
    "load",
    "operator",
    "produce",
]

# Where each name is defined, unless that is in `api`.
_HOMES = {
    "Certificate": "results.certificate.Certificate",
    "Eigenfunction": "results.eigenfunction.Eigenfunction",
    "Operator": "core.problem.Problem",
} | {
    name: f"results.claims.{name}"
    for name in ("Angle", "Count", "Eigenvalue", "ExceptionalPoint", "ResolventBound")
}

if not TYPE_CHECKING:

    def __getattr__(name):
        # Loaded late, so that the command can answer --help, and set up BLAS, before NumPy starts.
        if name not in __all__:
            raise AttributeError(f"module 'certify' has no attribute {name!r}")
        module, _, attribute = _HOMES.get(name, f"api.{name}").rpartition(".")
        return getattr(import_module(f"certify.{module}"), attribute)

    def __dir__():
        return __all__
