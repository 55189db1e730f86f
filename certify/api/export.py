"""Write proved digits as LaTeX, Markdown or CSV."""

from collections.abc import Iterable
from pathlib import Path
from typing import Literal

import attrs

from certify.api.shared import File
from certify.core.errors import InputError
from certify.core.files import check_output, write_atomically
from certify.core.options import option, switch
from certify.core.threads import exclusive
from certify.exporting import escaping
from certify.exporting.eigenvalues import eigenvalue_table
from certify.exporting.eigenvector import eigenvector_table
from certify.exporting.formats import FORMATS, SUFFIXES
from certify.exporting.joint import LAYOUTS, Layout, joint_table
from certify.exporting.series import Series, labelled_series, sweep_series
from certify.exporting.text import Text, as_text
from certify.prove.request import LARGEST_DIGITS
from certify.readers.selection import read_points
from certify.readers.values import as_list
from certify.results import stored
from certify.results.certificate import Certificate, as_certificates, load
from certify.results.discs import Convention
from certify.sweeping.folder import PLAN, TABLE, Folder
from certify.sweeping.result import Sweep

Source = Certificate | Sweep | File


@exclusive
def export(
    certificate: Source | Iterable[Source],
    *others: Source,
    format: Literal["latex", "markdown", "csv"] | None = None,
    decimals: int | None = None,
    eigenvector: int | None = None,
    caption: str = "",
    latex_caption: bool = False,
    layout: Layout | None = None,
    label: str | Iterable[str] = (),
    scale: object = 1,
    shift: object = 0,
    count_from: int | None = None,
    output: File | None = None,
) -> str:
    """The text of a table of the proved digits of scale·λ + shift, or of one eigenvector, with its theorem.

    A sweep, or several certificates, gives one table. A sweep may come with certificates of its critical points.
    A `label` such as "g=0.1,0.2" names a parameter and its value in each certificate.
    The format follows the name of `output`, and is otherwise Markdown.
    """
    if decimals is not None and not 0 <= decimals <= LARGEST_DIGITS:
        raise InputError(f"{option('decimals')} must be from 0 to {LARGEST_DIGITS}")
    if count_from not in (None, 0, 1):
        raise InputError("a table counts from 0 or from 1")
    if layout not in (None, *LAYOUTS):
        raise InputError(f"{option('layout', layout)}: choose from {', '.join(LAYOUTS)}")
    convention, path = Convention(*read_points([scale, shift])), None if output is None else Path(output)
    name = format or (SUFFIXES.get(path.suffix.lower()) if path else "markdown")
    if name is None:
        raise InputError(f"{path} does not end in .tex, .md or .csv: give {option('format')}")
    if name not in FORMATS:
        raise InputError(f"{option('format', name)}: choose from {', '.join(FORMATS)}")
    if latex_caption and name != "latex":
        raise InputError(f"{switch('latex_caption')} needs the format latex")
    proved = _read([*as_list(certificate), *others], list(map(str, as_list(label))), path)
    if eigenvector is not None and (
        isinstance(proved, Series) or convention != Convention() or count_from is not None
    ):
        raise InputError(
            f"{option('eigenvector')} takes one certificate, "
            f"and no {option('label')}, {option('scale')}, {option('shift')} or {option('count_from')}"
        )
    if isinstance(proved, Series):
        table = joint_table(
            proved, layout or ("list" if name == "csv" else None), decimals, convention, count_from
        )
    elif layout:
        raise InputError(f"{option('layout')} needs a sweep, several certificates or {option('label')}")
    elif eigenvector is None:
        table = eigenvalue_table(proved, decimals, convention, count_from)
    else:
        table = eigenvector_table(proved, eigenvector, decimals)
    words = caption.strip()
    heading = Text(words, escaping.latex_letters(words)) if latex_caption else as_text(words)
    written = FORMATS[name](attrs.evolve(table, caption=heading))
    if path:
        write_atomically(path, written.encode())
    return written


def _read(given: list[Source], labels: list[str], output: Path | None) -> Certificate | Series:
    """It also makes sure that the output is none of the inputs."""
    sources = [source.folder if isinstance(source, Sweep) else source for source in given]
    if not sources:
        raise InputError("there is no certificate to export")
    sweeps: list[Folder] = []
    certificates: list[Certificate] = []
    for source in sources:
        sweep, others = _open(source)
        sweeps += [sweep] if sweep else []
        certificates += others
    if len(sweeps) > 1 or (sweeps and labels):
        raise InputError(f"a sweep makes a table of its own, with no other sweep and no {option('label')}")
    if output:
        papers = [sweep.path / name for sweep in sweeps for name in (PLAN, TABLE)]
        points = [sweep.certificate(k) for sweep in sweeps for k in range(len(sweep.plan.grid))]
        check_output(output, [*papers, *points, *(certificate.file for certificate in certificates)])
    if sweeps:
        return sweep_series(sweeps[0], list({each.data: each for each in certificates}.values()))
    return labelled_series(certificates, labels) if labels or len(certificates) > 1 else certificates[0]


def _open(source: Certificate | File) -> tuple[Folder | None, list[Certificate]]:
    """A folder or a bundle stands for its one sweep, if all else in it is critical points of that sweep."""
    if isinstance(source, str | Path):
        path = Path(source)
        if stored.exists(path / PLAN):
            return Folder.read(path), []
        if len(folders := stored.sweep_folders(path)) == 1:
            sweep = Folder.read(folders[0])
            others = [load(file) for file in stored.certificate_files(path) if file.parent != sweep.path]
            if all(each.critical_points and sweep.is_swept(each) for each in others):
                return sweep, others
    return None, as_certificates(source)
