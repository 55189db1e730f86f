"""Every command shows its progress in the same way, and prints around it."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO, cast

from certify.core.progress import clear_progress, watching

# What a command is doing while it has named no stage. The others are instant, or serve until they are stopped.
WORK = {
    "produce": "finding eigenvalues",
    "count": "counting",
    "pseudospectrum": "bounding the resolvent",
    "threshold": "locating the threshold",
    "exceptional-point": "locating the collision",
    "angle": "finding eigenvectors",
    "sweep": "sweeping",
    "audit": "auditing",
    "compare": "comparing",
    "export": "checking and exporting",
    "plot": "checking and drawing",
    "bundle": "checking and packing",
    "formal": "rehearsing the check",
    "page": "building the page",
}


class Clearing:
    """A stream that wipes the line of progress before each use."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        clear_progress()
        return getattr(self._stream, name)


@contextmanager
def watching_command(name: str) -> Iterator[None]:
    if name not in WORK or sys.stderr is None:
        yield
        return
    with (
        watching(WORK[name], is_command=True),
        redirect_stdout(cast(TextIO, Clearing(sys.stdout))),
        redirect_stderr(cast(TextIO, Clearing(sys.stderr))),
    ):
        yield
