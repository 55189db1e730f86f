"""The functions of the public API."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Literal

import checker
from certify.errors import InputError
from certify.operators.base import Operator
from certify.pipeline import Request, certify_eigenvalues
from certify.readers.source import read_operator
from certify.results import Certificate
from certify.runners import Runner
from certify.selection import read_indices, read_points

LARGEST_CERTIFICATE = 2**28


def operator(source: object = "cubic", parameters: Mapping[str, object] | None = None) -> Operator:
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
        return certify_eigenvalues(request, indices, points, complete, runner)._noting(*stated.remarks)


def load(path: str | os.PathLike[str]) -> Certificate:
    """Read a certificate and verify it. One that the checker refuses raises InputError."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(LARGEST_CERTIFICATE + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    report = checker.verify(data)
    if report.reason:
        raise InputError(f"{path}: {report}")
    return Certificate(data, report)
