"""Where a command may write."""

from collections.abc import Iterable
from pathlib import Path

from certify.errors import InputError
from certify.files import check_writable


def check_output(path: Path, inputs: Iterable[Path | None]) -> None:
    check_writable(path)
    for source in inputs:
        if source is not None and source.exists() and path.exists() and source.samefile(path):
            raise InputError(f"the output {path} would replace the input {source}")
