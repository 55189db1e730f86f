"""Paths that may lead into a folder or a bundle, as in proof.zip/spectral-proof/certificates/ground.json.

The checker's own reader opens them, so every command sees the files that `checker verify` sees.
"""

import os
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path

from certify.core.errors import InputError
from certify.core.files import decode_text, read_text
from checker.command.sources import PLAN, Source, gather, in_archive, unpack
from checker.core.errors import InvalidError

NAMES_SHOWN = 5


def certificate_files(path: Path) -> list[Path]:
    """The file itself, or each certificate of a folder, a sweep or a bundle."""
    return list(map(Path, _gather(path).certificates))


def only_certificate(path: Path) -> Path:
    return _only(certificate_files(path), path, "certificates")


def sweep_folders(path: Path) -> list[Path]:
    """The folder itself if it is a sweep, and each sweep that a folder or a bundle holds."""
    return [(path / name).parent for name in _gather(path).others if _is_plan(Path(name))]


def lone_sweep(path: Path) -> Path | None:
    """The folder of the sweep that a path holds, if it holds no other certificate."""
    folders = sweep_folders(path)
    is_lone = len(folders) == 1 and {file.parent for file in certificate_files(path)} == {*folders}
    return folders[0] if is_lone else None


def only_sweep(path: Path) -> Path:
    """A path that holds no sweep is returned as it is, for the sweep's reader to refuse."""
    if exists(path / PLAN) or not (path.is_dir() or in_archive(str(path))):
        return path
    return _only(sweep_folders(path) or [path], path, "sweeps")


def exists(path: Path) -> bool:
    place = in_archive(str(path))
    return place[1] in _members(place[0]) if place else path.is_file()


def read_bytes(path: Path, most: int = -1) -> bytes:
    if place := in_archive(str(path)):
        archive, name = place
        if name not in (members := _members(archive)):
            raise InputError(f"cannot read {path}: the archive has no such file")
        return members[name]
    try:
        with path.open("rb") as file:
            return file.read(most)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def read_stored_text(path: Path) -> str:
    return decode_text(read_bytes(path), path) if in_archive(str(path)) else read_text(path)


def _is_plan(name: Path) -> bool:
    return name.name == PLAN and not any(part.startswith(".") for part in name.parts)


def _only(found: list[Path], path: Path, kind: str) -> Path:
    if len(found) > 1:
        names = ", ".join(map(str, found[:NAMES_SHOWN])) + ", ..." * (len(found) > NAMES_SHOWN)
        raise InputError(f"{path} holds {len(found)} {kind}, and one is needed. Name one of: {names}")
    return found[0]


def _gather(path: Path) -> Source:
    try:
        source = gather(str(path), _members)
    except InvalidError as error:
        raise InputError(f"{path}: {error}") from None
    for bundle in source.bundles:
        if bundle.faults:
            raise InputError(f"{bundle.path}: {bundle.damage}")
    return source


def _members(archive: str) -> Mapping[str, bytes]:
    status = os.stat(archive)
    try:
        return _unpack_once(os.path.abspath(archive), (status.st_ino, status.st_size, status.st_ctime_ns))
    except InvalidError as error:
        raise InputError(f"{archive}: {error}") from None


@lru_cache(maxsize=1)
def _unpack_once(archive: str, stamp: tuple[int, ...]) -> Mapping[str, bytes]:
    """A sweep is read one file at a time. The stamp tells when the archive has been replaced."""
    return unpack(archive)
