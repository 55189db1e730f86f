"""Archive certificates with the checker that verifies them."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

import attrs

from certify.api.shared import File
from certify.coq.folder import formal_folders
from certify.core.errors import InputError
from certify.core.files import check_output, write_atomically
from certify.core.threads import exclusive
from certify.exporting.bundle import contents, packer
from certify.exporting.citation import Citation
from certify.exporting.collection import Collection
from certify.readers.values import as_list
from certify.results.certificate import Certificate
from certify.sweeping.result import Sweep

Source = Certificate | Sweep | File


@attrs.frozen
class Bundle:
    """An archive that has been written."""

    file: Path
    sha256: str
    certificates: tuple[Certificate, ...] = attrs.field(repr=False)
    notes: tuple[str, ...] = attrs.field(default=(), repr=False)  # how the input was understood


@exclusive
def bundle(
    *certificates: Source | Iterable[Source],
    title: str = "Spectral certificates",
    author: str | Iterable[str] = (),
    doi: str | None = None,
    license: str | None = None,
    formal: bool = False,
    output: File = "bundle.zip",
) -> Bundle:
    """Write a .zip or .tar.gz archive of certificates, of their files, or of folders and sweeps of them."""
    path = Path(output)
    citation, pack = Citation.read(title, as_list(author), doi, license), packer(path)
    given = [source for group in certificates for source in as_list(group)]
    if not given:
        raise InputError("a bundle needs at least one certificate")
    check_output(path, [])
    collection = Collection.read([each.folder if isinstance(each, Sweep) else each for each in given])
    check_output(path, [certificate.file for certificate in collection.certificates])
    proofs, remarks = formal_folders(collection.named) if formal else ({}, [])
    data = pack(contents(collection, citation, proofs))
    write_atomically(path, data)
    notes = (*collection.notes, *citation.notes(), *remarks)
    return Bundle(path, hashlib.sha256(data).hexdigest(), collection.certificates, notes)
