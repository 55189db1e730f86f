"""What the functions that prove something have in common."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Literal

from certify.api.keeping import keep, keeping_work
from certify.core.errors import NotCertifiedError, WorkLostError
from certify.core.files import check_output
from certify.core.problem import Problem
from certify.prove.request import Request
from certify.readers.selection import read_indices
from certify.readers.source import as_path
from certify.results.certificate import Certificate

File = str | os.PathLike[str]
Indices = int | str | Iterable[int] | None
EngineName = Literal["band", "determinant"] | None


def request_for(
    problem: Problem, digits: int | None, engine: EngineName = None, ltp: str = "proved"
) -> Request:
    return Request(problem, problem.default_digits if digits is None else digits, ltp, engine)


def chosen_indices(index: Indices) -> list[int]:
    return [] if index is None else read_indices(index)


def deliver(make: Callable[[], Certificate], output: File | None, source: object) -> Certificate:
    """Make a certificate, and write it if that is asked. A partial one is kept too, but replaces no file."""
    if output is None:
        return make()
    path = Path(output)
    check_output(path, [as_path(source)])
    with keeping_work(path) as ledger:
        try:
            certificate = make()
        except WorkLostError:
            raise
        except NotCertifiedError as error:
            where = keep([] if error.certificate is None else [error.certificate], path)
            raise NotCertifiedError(f"{error}\n{where}", error.certificate) from None
        for account in ledger.values():  # in case the writing is interrupted
            account.checked = certificate
        certificate.save(path)
    return certificate
