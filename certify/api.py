"""The functions of the public API."""

from collections.abc import Iterable, Mapping
from typing import Literal

from certify.core.problem import Problem
from certify.core.runners import Runner
from certify.prove.eigenvalues import certify_eigenvalues
from certify.prove.request import Request
from certify.readers.selection import read_indices, read_points
from certify.readers.source import read_operator
from certify.results.certificate import Certificate, load

__all__ = ["load", "operator", "produce"]


def operator(source: object = "cubic", parameters: Mapping[str, object] | None = None) -> Problem:
    """State an operator: a name, a formula, a .toml or .mtx file, or a square matrix.

    Parameters are read as text, so `{"alpha": 1.1}` means 11/10. The floats of a matrix are taken exactly.
    """
    return read_operator(source, parameters or {})


def produce(
    source: object = "cubic",
    *,
    index: int | str | Iterable[int] | None = None,
    near: object = (),
    digits: int | None = None,
    parameters: Mapping[str, object] | None = None,
    ltp: Literal["proved", "paper"] = "proved",
    complete: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: bool = True,
) -> Certificate:
    """Certify eigenvalues of an operator, or of anything that `operator` reads, as `certify produce` does.

    With neither `index` nor `near` it takes the first ten. Every radius is at most 10^−digits. If only a
    part can be proved it raises NotCertifiedError, which carries that part.
    """
    stated = operator(source, parameters)
    request = Request(stated, stated.default_digits if digits is None else digits, ltp)
    indices, points = [] if index is None else read_indices(index), read_points(near)
    with Runner(jobs, scheduler, progress) as runner:
        return certify_eigenvalues(request, indices, points, complete, runner)
