"""Write proved digits as LaTeX, Markdown or CSV."""

from pathlib import Path
from typing import Literal

import attrs

from certify.api.shared import File
from certify.core.errors import InputError
from certify.core.files import check_output, write_atomically
from certify.core.options import option
from certify.core.threads import exclusive
from certify.exporting.eigenvalues import eigenvalue_table
from certify.exporting.eigenvector import eigenvector_table
from certify.exporting.formats import FORMATS, SUFFIXES
from certify.prove.request import LARGEST_DIGITS
from certify.results.certificate import Certificate, as_certificate


@exclusive
def export(
    certificate: Certificate | File,
    *,
    format: Literal["latex", "markdown", "csv"] | None = None,
    decimals: int | None = None,
    eigenvector: int | None = None,
    caption: str = "",
    output: File | None = None,
) -> str:
    """The text of a table of the proved digits, or of the eigenvector of one claim, with its theorem.

    The format follows the name of `output`, and is otherwise Markdown.
    """
    if decimals is not None and not 0 <= decimals <= LARGEST_DIGITS:
        raise InputError(f"{option('decimals')} must be from 0 to {LARGEST_DIGITS}")
    proved, path = as_certificate(certificate), None if output is None else Path(output)
    if path:
        check_output(path, [proved.file])
    name = format or (SUFFIXES.get(path.suffix.lower()) if path else "markdown")
    if name is None:
        raise InputError(f"{path} does not end in .tex, .md or .csv: give {option('format')}")
    if name not in FORMATS:
        raise InputError(f"{option('format', name)}: choose from {', '.join(FORMATS)}")
    if eigenvector is None:
        table = eigenvalue_table(proved, decimals)
    else:
        table = eigenvector_table(proved, eigenvector, decimals)
    written = FORMATS[name](attrs.evolve(table, caption=caption.strip()))
    if path:
        write_atomically(path, written.encode())
    return written
