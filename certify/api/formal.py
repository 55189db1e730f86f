"""Write a certificate's eigenvalues as theorems that Coq checks."""

import shutil
from pathlib import Path

import attrs

from certify.api.shared import File
from certify.coq.folder import formal_folder
from certify.core.errors import InputError
from certify.core.files import check_folder_name, write_atomically
from certify.core.threads import exclusive
from certify.results.certificate import Certificate, as_certificate

NO_COQ = (
    "Coq is not installed here, and `make` needs it. "
    "On Debian or Ubuntu: apt-get install coq libcoq-coquelicot libcoq-bignums"
)


@attrs.frozen
class FormalProof:
    """A folder of Coq sources that has been written. Coq has not checked it yet."""

    folder: Path
    claims: tuple[int, ...]  # the numbers of the claims that have a theorem
    failed: tuple[int, ...]  # those of simple eigenvalues that have none
    notes: tuple[str, ...] = attrs.field(repr=False)  # what is left to the checker


@exclusive
def formal(certificate: Certificate | File, *, output: File = "coq-proof") -> FormalProof:
    """Write a folder in which `make` proves, with Coq alone, that each disc holds an eigenvalue."""
    path = Path(output)
    _check_folder(path)
    folder = formal_folder(as_certificate(certificate))
    path.mkdir(parents=True, exist_ok=True)
    for name, data in folder.files.items():
        # An unchanged file keeps its date, so that `make` does not build the library again.
        if not (path / name).is_file() or (path / name).read_bytes() != data:
            write_atomically(path / name, data)
    missing = () if shutil.which("coqc") else (NO_COQ,)
    return FormalProof(path, folder.proved, folder.failed, (*folder.notes, *missing))


def _check_folder(path: Path) -> None:
    """A Makefile or a README of the user's must not be replaced."""
    check_folder_name(path)
    if path.exists() and not path.is_dir():
        raise InputError(f"cannot write the folder {path}: it is a file")
    is_ours = (path / "Witnesses.v").is_file() and (path / "Statement.v").is_file()
    clashes = [file.name for pattern in ("[Mm]akefile", "README.md", "*.v") for file in path.glob(pattern)]
    if clashes and not is_ours:
        raise InputError(
            f"{path} already holds {clashes[0]}. Name a new folder, or one that this command wrote"
        )
