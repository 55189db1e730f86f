"""The certificates that a path stands for: a file, a folder, or an archive or a part of one (SPEC 3.1)."""

import hashlib
import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress

import attrs

from checker.command.sums import Bundle, Content, below, bundles, is_bundle, is_hidden
from checker.core.errors import InvalidError
from checker.core.limits import ARCHIVE_BYTES, within

SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06", b"\x1f\x8b")  # .zip, an empty .zip, and gzip
FOLDER_ENTRIES = 2**17
PLAN = "sweep.json"
PLAN_START = re.compile(
    rb'(\xef\xbb\xbf)?\s*\{\s*("version"\s*:\s*\d+\s*,\s*)?"format"\s*:\s*"spectral-sweep"'
)
HEAD_BYTES = 2**16
ARCHIVE_SUFFIXES = (".zip", ".tar", ".gz", ".tgz", ".bz2", ".xz", ".zst", ".7z", ".rar")
INNER = "certificates"  # a bundle's README has this folder verified, so it stands for the bundle

Unpacker = Callable[[str], Mapping[str, bytes]]


@attrs.frozen
class Source:
    certificates: Mapping[str, Content]  # by the path that names each one
    others: tuple[str, ...] = ()  # what else is there
    is_collection: bool = True
    bundles: tuple[Bundle, ...] = ()
    sha256: str | None = None  # of the archive


def unpack(path: str) -> Mapping[str, bytes]:
    from checker.command import archives  # loaded late, since most runs read no archive

    return archives.unpack(path)


def gather(path: str, unpacker: Unpacker = unpack) -> Source:
    """Find the certificates and bundles, and verify no certificate. It is invalid to find neither."""
    files: Mapping[str, Content]
    top = path.rstrip("/")
    if os.path.isdir(path):
        files = dict(_walk(path))
        found = list(bundles(top, files))
        above = os.path.normpath(os.path.join(path, os.pardir))
        if _is_inner(os.path.abspath(path)) and is_bundle(lambda name: os.path.isfile(f"{above}/{name}")):
            found = list(bundles(above, dict(_walk(above))))
    elif place := in_archive(path):
        archive, inner = place
        members = unpacker(archive)
        if inner in members:
            return Source({path: members[inner]}, is_collection=False)
        files = below(f"{inner}/" if inner else "", members)
        if inner and not files:
            raise InvalidError(f"the archive has no file or folder {inner!a}")
        found = list(bundles(top, files))
        start = inner.removesuffix(INNER)
        if _is_inner(inner) and is_bundle(lambda name: start + name in members):
            found = list(bundles(os.path.dirname(top), below(start, members)))
    else:
        return Source({path: path}, is_collection=False)
    chosen = {name for name, content in files.items() if _is_certificate(name, content)}
    if not chosen and not any(bundle.faults for bundle in found):
        packed = "".join(
            f". {name!a} is an archive: unpack it" for name in filter(is_named_as_archive, files)
        )
        raise InvalidError(
            f"cannot read the files in it: none is a certificate whose name ends in .json{packed[:500]}"
        )
    certificates = {f"{top}/{name}": files[name] for name in sorted(chosen)}
    return Source(certificates, tuple(sorted(files.keys() - chosen)), bundles=tuple(found))


def archive_sha256(path: str) -> str | None:
    """None unless the path is, or leads into, an archive that is within the limit."""
    with suppress(OSError):
        if (place := in_archive(path)) and os.path.getsize(place[0]) <= ARCHIVE_BYTES:
            with open(place[0], "rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return None


def is_named_as_archive(name: str) -> bool:
    return name.lower().endswith(ARCHIVE_SUFFIXES) and "/._" not in f"/{name}"  # macOS keeps icons in those


def in_archive(path: str) -> tuple[str, str] | None:
    """The archive that this path is or leads into, and the rest of the path."""
    inner: list[str] = []
    while not os.path.exists(path):
        parent, name = os.path.split(path)
        if parent == path:
            return None
        path, inner = parent, [name, *inner]
    is_archive = os.path.isfile(path) and head(path).startswith(SIGNATURES)  # a pipe can be read only once
    return (path, "/".join(filter(None, inner))) if is_archive else None


def _is_inner(path: str) -> bool:
    return os.path.basename(path) == INNER


def _walk(top: str) -> Iterator[tuple[str, str]]:
    """Each file below a folder. A hidden or linked folder is not entered, and is named with a final slash."""
    folders, count = [""], 0
    try:
        while folders:
            folder = folders.pop()
            with os.scandir(os.path.join(top, folder)) as entries:
                for entry in entries:
                    count += 1
                    within(count, FOLDER_ENTRIES, "the number of entries in the folder")
                    if entry.is_dir(follow_symlinks=False) and not is_hidden(entry.name):
                        folders.append(f"{folder}{entry.name}/")
                        continue
                    name = f"{folder}{entry.name}/" if entry.is_dir() else folder + entry.name
                    if _has_name_of_certificate(name) and not entry.is_file():  # a pipe would block
                        raise InvalidError(f"{name!a} in the folder is a broken link or a special file")
                    yield name, entry.path
    except OSError as error:
        raise InvalidError(f"cannot read the folder {error.filename!a}: {error.strerror}") from None


def _is_certificate(name: str, content: Content) -> bool:
    if not _has_name_of_certificate(name):
        return False
    is_plan = name.rpartition("/")[2] == PLAN and PLAN_START.match(head(content))
    return not is_plan


def _has_name_of_certificate(name: str) -> bool:
    return name.lower().endswith(".json") and not is_hidden(name)


def head(content: Content) -> bytes:
    if isinstance(content, bytes):
        return content[:HEAD_BYTES]
    try:
        with open(content, "rb") as file:
            return file.read(HEAD_BYTES)
    except OSError:
        return b""  # whoever reads the file next reports this
