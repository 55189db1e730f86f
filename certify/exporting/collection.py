"""The certificates and sweeps that go into a bundle, and their names there."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TypeVar

import attrs

from certify.core.errors import InputError
from certify.results import stored
from certify.results.certificate import Certificate, as_certificate, as_certificates
from certify.sweeping.folder import PLAN, TABLE

FOLDER = "certificates"
LONGEST_STEM = 60

Content = TypeVar("Content")


@attrs.frozen
class Collection:
    certificates: tuple[Certificate, ...]  # in the order given
    named: dict[str, Certificate]
    papers: dict[str, bytes]  # the plan and the summary of each sweep
    notes: tuple[str, ...]

    @classmethod
    def read(cls, sources: Sequence[Certificate | str | os.PathLike[str]]) -> "Collection":
        """The names suit any shell and file system, and do not depend on the order of the sources."""
        loose: list[Certificate] = []
        sweeps: list[tuple[Path, list[Certificate]]] = []
        given: list[Certificate] = []
        notes: list[str] = []
        for source in sources:
            found, folders = _open(source, notes)
            given += found
            loose += [each for each in found if not each.file or each.file.parent not in folders]
            sweeps += [
                (at, [each for each in found if each.file and each.file.parent == at]) for at in folders
            ]
        named = _name_certificates(FOLDER, loose)
        papers: dict[str, bytes] = {}
        taken: dict[str, list[bytes]] = {}
        for folder, points in sorted(sweeps, key=lambda pair: (pair[0].resolve().name, _bytes(*pair))):
            place = _claim(taken, f"{FOLDER}/{_safe(folder.resolve().name)}", "", _bytes(folder, points))
            named |= _name_certificates(place, points, reserved=PLAN)
            papers |= {f"{place}/{name}": data for name, data in _papers(folder).items()}
        return cls(tuple(given), dict(sorted(named.items())), papers, tuple(notes))


def _open(
    source: Certificate | str | os.PathLike[str], notes: list[str]
) -> tuple[list[Certificate], list[Path]]:
    """Its certificates, and the folders of its sweeps. Of a folder's subfolders, only sweeps are taken."""
    if not isinstance(source, str | os.PathLike):
        return [as_certificate(source)], []
    path = Path(source)
    folders = stored.sweep_folders(path)
    if not path.is_dir():
        return as_certificates(path), folders
    files = stored.certificate_files(path)
    taken = [file for file in files if file.parent == path or file.parent in folders]
    if not taken:
        raise InputError(f"the folder {path} holds no .json file")
    if len(taken) < len(files):
        notes.append(f"{len(files) - len(taken)} .json files in subfolders of {path} were left out.")
    return list(map(as_certificate, taken)), folders


def _papers(folder: Path) -> dict[str, bytes]:
    return {name: stored.read_bytes(folder / name) for name in (PLAN, TABLE) if stored.exists(folder / name)}


def _bytes(folder: Path, points: Sequence[Certificate]) -> list[bytes]:
    return [*_papers(folder).values(), *(point.data for point in points)]


def _name_certificates(
    folder: str, certificates: Sequence[Certificate], reserved: str | None = None
) -> dict[str, Certificate]:
    stems = [(each.file.stem if each.file else "certificate", each) for each in certificates]
    taken = {f"{folder}/{reserved}": b""} if reserved else {}
    return {
        _claim(taken, f"{folder}/{_safe(stem)}", ".json", certificate.data): certificate
        for stem, certificate in sorted(stems, key=lambda pair: (pair[0], pair[1].data))
    }


def _claim(taken: dict[str, Content], stem: str, suffix: str, content: Content) -> str:
    """The first name that is free, or that already has this content."""
    name, copy = stem + suffix, 1
    while taken.setdefault(name, content) != content:
        copy += 1
        name = f"{stem}-{copy}{suffix}"
    return name


def _safe(stem: str) -> str:
    return re.sub(r"[^a-z0-9_]+", "-", stem.lower())[:LONGEST_STEM].strip("-") or "certificate"
