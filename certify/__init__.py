"""Compute eigenvalues of non-Hermitian operators, and write certificates that the checker proves.

The names in `__all__` are the public API. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from certify.errors import InputError, NotCertifiedError

if TYPE_CHECKING:
    from certify.api import load, operator, produce
    from certify.operators.base import Operator
    from certify.results import Certificate, Eigenfunction, Eigenvalue

__all__ = [
    "Certificate",
    "Eigenfunction",
    "Eigenvalue",
    "InputError",
    "NotCertifiedError",
    "Operator",
    "load",
    "operator",
    "produce",
]

_HOMES = {"Operator": "operators.base"} | dict.fromkeys(
    ("Certificate", "Eigenfunction", "Eigenvalue"), "results"
)

if not TYPE_CHECKING:

    def __getattr__(name):
        # Loaded late, so that the command can answer --help, and set up BLAS, before NumPy starts.
        if name not in __all__:
            raise AttributeError(f"module 'certify' has no attribute {name!r}")
        return getattr(import_module(f"certify.{_HOMES.get(name, 'api')}"), name)

    def __dir__():
        return __all__
