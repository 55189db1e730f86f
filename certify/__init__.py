"""Compute eigenvalues of non-Hermitian operators, and write certificates that the checker proves.

The names in `__all__` are the public API. Every submodule is internal, and none may share a name with a function,
since importing it would replace the function.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from certify.core.errors import InputError, NotCertifiedError, NoteWarning

if TYPE_CHECKING:
    from certify.api.angle import angle
    from certify.api.audit import audit
    from certify.api.bundle import Bundle, bundle
    from certify.api.compare import compare
    from certify.api.count import count
    from certify.api.exceptional_point import exceptional_point
    from certify.api.export import export
    from certify.api.formal import FormalProof, formal
    from certify.api.operator import operator
    from certify.api.operators import NamedOperator, operators
    from certify.api.page import page
    from certify.api.plot import caption, plot, plot_paper
    from certify.api.produce import produce
    from certify.api.pseudospectrum import pseudospectrum
    from certify.api.serve import serve
    from certify.api.sweep import sweep
    from certify.api.threshold import threshold
    from certify.auditing.run import Audit
    from certify.core.problem import Problem as Operator
    from certify.results.certificate import Certificate, load
    from certify.results.claims import (
        Angle,
        Count,
        Eigenvalue,
        ExceptionalPoint,
        ResolventBound,
        SpectrumDisc,
        Threshold,
    )
    from certify.results.eigenfunction import Eigenfunction
    from certify.sweeping.result import Sweep, SweepPoint

__all__ = [
    "Angle",
    "Audit",
    "Bundle",
    "Certificate",
    "Count",
    "Eigenfunction",
    "Eigenvalue",
    "ExceptionalPoint",
    "FormalProof",
    "InputError",
    "NamedOperator",
    "NotCertifiedError",
    "NoteWarning",
    "Operator",
    "ResolventBound",
    "SpectrumDisc",
    "Sweep",
    "SweepPoint",
    "Threshold",
    "angle",
    "audit",
    "bundle",
    "caption",
    "compare",
    "count",
    "exceptional_point",
    "export",
    "formal",
    "load",
    "operator",
    "operators",
    "page",
    "plot",
    "plot_paper",
    "produce",
    "pseudospectrum",
    "serve",
    "sweep",
    "threshold",
]
__version__ = "0.2.0"

# Where each name is defined, unless that is the module of `api` with the same name.
_HOMES = {
    "Bundle": "api.bundle.Bundle",
    "FormalProof": "api.formal.FormalProof",
    "NamedOperator": "api.operators.NamedOperator",
    "caption": "api.plot.caption",
    "plot_paper": "api.plot.plot_paper",
    "Audit": "auditing.run.Audit",
    "Certificate": "results.certificate.Certificate",
    "load": "results.certificate.load",
    "Angle": "results.claims.Angle",
    "Count": "results.claims.Count",
    "Eigenvalue": "results.claims.Eigenvalue",
    "ExceptionalPoint": "results.claims.ExceptionalPoint",
    "ResolventBound": "results.claims.ResolventBound",
    "SpectrumDisc": "results.claims.SpectrumDisc",
    "Threshold": "results.claims.Threshold",
    "Eigenfunction": "results.eigenfunction.Eigenfunction",
    "Sweep": "sweeping.result.Sweep",
    "SweepPoint": "sweeping.result.SweepPoint",
    "Operator": "core.problem.Problem",
}

if not TYPE_CHECKING:

    def __getattr__(name):
        # Loaded late, so that the command can answer --help, and set up BLAS, before NumPy starts.
        if name not in __all__:
            raise AttributeError(f"module 'certify' has no attribute {name!r}")
        module, _, attribute = _HOMES.get(name, f"api.{name}.{name}").rpartition(".")
        return getattr(import_module(f"certify.{module}"), attribute)

    def __dir__():
        return __all__
