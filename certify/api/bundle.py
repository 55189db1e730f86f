"""Archive certificates with the checker that verifies them."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

import attrs

from certify.api.shared import File
from certify.core.errors import InputError
from certify.core.files import check_output, write_atomically
from certify.core.threads import exclusive
from certify.exporting.bundle import Citation, contents, packer
from certify.readers.values import as_list
from certify.results.certificate import Certificate, as_certificate
from certify.sweeping.folder import PLAN, TABLE
from certify.sweeping.result import Sweep

Source = Certificate | Sweep | File


@attrs.frozen
class Bundle:
    """An archive that has been written."""

    file: Path
    sha256: str
    certificates: tuple[Certificate, ...] = attrs.field(repr=False)


@exclusive
def bundle(
    *certificates: Source | Iterable[Source],
    title: str = "Spectral certificates",
    author: str | Iterable[str] = (),
    doi: str | None = None,
    output: File = "bundle.zip",
) -> Bundle:
    """Write a .zip or .tar.gz archive of certificates, of their files, or of folders and sweeps of them."""
    path = Path(output)
    citation, pack = Citation(title, as_list(author), doi), packer(path)
    sources = [each for group in certificates for source in as_list(group) for each in _members(source)]
    if not sources:
        raise InputError("a bundle needs at least one certificate")
    check_output(path, [source.file if isinstance(source, Certificate) else source for source in sources])
    proved = tuple(map(as_certificate, sources))
    data = pack(
        contents([(each.file.stem if each.file else "certificate", each) for each in proved], citation)
    )
    write_atomically(path, data)
    return Bundle(path, hashlib.sha256(data).hexdigest(), proved)


def _members(source: Source) -> Iterable[Certificate | Path]:
    if isinstance(source, Certificate):
        return [source]
    path = source.folder if isinstance(source, Sweep) else Path(source)
    if not path.is_dir():
        return [path]
    is_sweep = (path / TABLE).exists()  # whose plan is no certificate
    if found := sorted(file for file in path.glob("[!.]*.json") if not (is_sweep and file.name == PLAN)):
        return found
    raise InputError(f"the folder {path} holds no .json file")
