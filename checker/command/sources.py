"""The certificates that a path stands for: a file, a folder, or an archive or a part of one (SPEC 3.1)."""

import os
import re
from collections.abc import Callable, Iterator, Mapping

import attrs

from checker.core.errors import InvalidError
from checker.core.limits import within

SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06", b"\x1f\x8b")  # .zip, an empty .zip, and gzip
FOLDER_ENTRIES = 2**17
PLAN = "sweep.json"
PLAN_START = re.compile(
    rb'(\xef\xbb\xbf)?\s*\{\s*("version"\s*:\s*\d+\s*,\s*)?"format"\s*:\s*"spectral-sweep"'
)
HEAD_BYTES = 2**16
NAMES_SHOWN = 3

Content = bytes | str  # a file's bytes, or the path at which to read them
Unpacker = Callable[[str], Mapping[str, bytes]]


@attrs.frozen
class Source:
    certificates: Mapping[str, Content]  # by the path that names each one
    others: tuple[str, ...] = ()  # what else is there
    is_collection: bool = True


def unpack(path: str) -> Mapping[str, bytes]:
    from checker.command import archives  # loaded late, since most runs read no archive

    return archives.unpack(path)


def gather(path: str, unpacker: Unpacker = unpack) -> Source:
    """Find the certificates, and verify none. A folder or an archive that has none is invalid."""
    files: Mapping[str, Content]
    if os.path.isdir(path):
        files = dict(_walk(path))
    elif place := in_archive(path):
        archive, inner = place
        members, start = unpacker(archive), f"{inner}/" if inner else ""
        if inner in members:
            return Source({path: members[inner]}, is_collection=False)
        files = {name.removeprefix(start): data for name, data in members.items() if name.startswith(start)}
        if inner and not files:
            raise InvalidError(f"the archive has no file or folder {inner!a}")
    else:
        return Source({path: path}, is_collection=False)
    chosen = {name for name, content in files.items() if _is_certificate(name, content)}
    if not chosen:
        raise InvalidError("cannot read the files in it: none is a certificate whose name ends in .json")
    certificates = {f"{path.rstrip('/')}/{name}": files[name] for name in sorted(chosen)}
    return Source(certificates, tuple(sorted(files.keys() - chosen)))


def in_archive(path: str) -> tuple[str, str] | None:
    """The archive that this path is or leads into, and the rest of the path."""
    inner: list[str] = []
    while not os.path.exists(path):
        parent, name = os.path.split(path)
        if parent == path:
            return None
        path, inner = parent, [name, *inner]
    is_archive = os.path.isfile(path) and _head(path).startswith(SIGNATURES)  # a pipe can be read only once
    return (path, "/".join(filter(None, inner))) if is_archive else None


def left_out(source: Source) -> str:
    """A sentence on the other files. Those that might hold certificates are named first."""
    others = sorted(
        source.others, key=lambda name: not name.lower().endswith((".json", ".zip", "gz", "/", ".csv"))
    )
    names = ", ".join(map(ascii, others[:NAMES_SHOWN]))
    more = f" and {len(others) - NAMES_SHOWN} more" if len(others) > NAMES_SHOWN else ""
    return f"Not checked: {names}{more}." if others else ""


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
                    if entry.is_dir(follow_symlinks=False) and not _is_hidden(entry.name):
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
    is_plan = name.rpartition("/")[2] == PLAN and PLAN_START.match(_head(content))
    return not is_plan


def _has_name_of_certificate(name: str) -> bool:
    return name.lower().endswith(".json") and not any(map(_is_hidden, name.split("/")))


def _is_hidden(part: str) -> bool:
    return part.startswith(".") or part == "__MACOSX"


def _head(content: Content) -> bytes:
    if isinstance(content, bytes):
        return content[:HEAD_BYTES]
    try:
        with open(content, "rb") as file:
            return file.read(HEAD_BYTES)
    except OSError:
        return b""  # whoever reads the file next reports this
