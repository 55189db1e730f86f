"""The files of a .zip or .tar.gz archive, read into memory within limits (SPEC 3.1). Nothing is written."""

import gzip
import io
import re
import stat
import struct
import tarfile
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from checker.core.errors import InvalidError
from checker.core.limits import ARCHIVE_BYTES, within

MEMBERS = 2**17
NAME_LENGTH = 1024
ZIP_RECORD = b"PK\x01\x02"  # each member has one in the index of a .zip
ZIP_HEADER = struct.Struct("<26xHH")  # before each member, with the lengths of its name and extra fields
ZIP_TRAILER = 24  # the most bytes that may follow a member, with its sizes
SECOND_NAME = 0x7075  # an extra field with a name in UTF-8, which some programs prefer
EXTENDED_HEADERS = (tarfile.XHDTYPE, tarfile.XGLTYPE, tarfile.SOLARIS_XHDTYPE)
HEADER_SQUARES = 2**30
HEADER_DIGITS = 100

Member = tuple[str, int, Callable[[], bytes] | None]  # a name, a size, and a reader if it is a plain file


def unpack(path: str) -> dict[str, bytes]:
    """Each file by its name. An archive that two programs might unpack differently is refused."""
    try:
        with open(path, "rb") as file:
            within(file.seek(0, io.SEEK_END), ARCHIVE_BYTES, "the size of the archive in bytes")
            file.seek(0)
            data = file.read(ARCHIVE_BYTES)
        return _files(_zip_members(data) if data.startswith(b"PK") else _tar_members(data))
    except InvalidError:
        raise
    except Exception as error:  # the libraries raise many kinds of error on damaged input
        raise InvalidError(f"the archive is damaged, or cut short: {str(error)[:200]!a}") from None


def _files(members: Iterator[Member]) -> dict[str, bytes]:
    readers, seen, total = {}, set(), 0
    for written, size, read in members:
        name = _plain_name(written)
        if read is None:
            raise InvalidError(f"the archive's member {name!a} is a link or another special file")
        if name.casefold() in seen:
            raise InvalidError(f"the archive has two members named {name!a}, if case is ignored")
        seen.add(name.casefold())
        total += size
        within(total, ARCHIVE_BYTES, "the unpacked size of the archive in bytes")
        readers[name] = read
    return {name: read() for name, read in readers.items()}


def _plain_name(written: str) -> str:
    within(len(written), NAME_LENGTH, "the length of a name in the archive")
    parts = [part for part in re.split(r"[/\\]", written) if part not in ("", ".")]
    if not parts or ".." in parts or re.match(r"[/\\]|[A-Za-z]:", written):
        raise InvalidError(f"the name {written[:80]!a} leads out of the archive")
    if not written.isprintable():
        raise InvalidError(f"the name {written[:80]!a} in the archive has a character that cannot be printed")
    return "/".join(parts)


def _zip_members(data: bytes) -> Iterator[Member]:
    within(data.count(ZIP_RECORD), MEMBERS, "the number of members of the archive")
    archive = zipfile.ZipFile(io.BytesIO(data))
    _require_all_listed(archive, data)
    for member in archive.infolist():
        name = member.orig_filename
        if any(_shape(other) != _shape(name.encode()) for other in _second_names(member.extra)):
            raise InvalidError(f"the member {name[:80]!a} has two different names")
        if name.endswith(("/", "\\")) and member.file_size == 0:
            continue
        # The library bounds what it expands only for these two methods.
        if member.flag_bits & 1 or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InvalidError(f"the member {name[:80]!a} is encrypted, or compressed other than by deflate")
        is_link = stat.S_ISLNK(member.external_attr >> 16)
        yield name, member.file_size, None if is_link else partial(_read_zipped, archive, member)


def _require_all_listed(archive: zipfile.ZipFile, data: bytes) -> None:
    """The library skips in silence whatever the index does not list."""
    members = sorted(archive.infolist(), key=lambda member: member.header_offset)
    ends = [
        m.header_offset
        + ZIP_HEADER.size
        + sum(ZIP_HEADER.unpack_from(data, m.header_offset))
        + m.compress_size
        for m in members
    ]
    starts = [*(member.header_offset for member in members), archive.start_dir]
    if not all(0 <= start - end <= ZIP_TRAILER for start, end in zip(starts, [0, *ends], strict=True)):
        raise zipfile.BadZipFile("its index does not list all that it holds")


def _second_names(extra: bytes) -> Iterator[bytes]:
    position = 0
    while position + 4 <= len(extra):
        kind, length = struct.unpack_from("<HH", extra, position)
        if kind == SECOND_NAME:
            yield extra[position + 9 : position + 4 + length]  # after a version and a checksum
        position += 4 + length


def _shape(name: bytes) -> bytes:
    """Two encodings of one name differ outside ASCII, where one of them may have only _ or ? to write."""
    return re.sub(rb"[\x80-\xff_?]+", b"_", name)


def _read_zipped(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    declared = member.file_size
    member.file_size += 1  # the library stops at this size, and would drop the rest in silence
    with archive.open(member) as file:
        content = file.read(member.file_size)  # with no size given, a member that lies is expanded whole
    if len(content) != declared:
        raise zipfile.BadZipFile("a member does not have the size that it declares")
    return content


class _Header(tarfile.TarInfo):
    """Some versions of Python read an extended header in a time that is quadratic in its length."""

    def _proc_member(self, archive: "_Tar") -> Any:  # the library's hook for subclasses
        if self.size < 0:
            raise tarfile.ReadError("a size is negative")
        if self.type in EXTENDED_HEADERS:
            archive.squares += self.size**2
            within(archive.squares, HEADER_SQUARES, "the sum of the squared sizes of the extended headers")
            start = archive.fileobj.tell()
            runs = re.findall(rb"[0-9]+", archive.fileobj.read(self.size + -self.size % tarfile.BLOCKSIZE))
            within(max(map(len, runs), default=0), HEADER_DIGITS, "the length of a number in a header")
            archive.fileobj.seek(start)
        return super()._proc_member(archive)  # type: ignore[misc]


class _Tar(tarfile.TarFile):
    tarinfo = _Header
    squares = 0


def _tar_members(packed: bytes) -> Iterator[Member]:
    with gzip.open(io.BytesIO(packed)) as stream:
        size = stream.seek(ARCHIVE_BYTES + 1)  # this keeps nothing, so a bomb takes no memory
        within(size, ARCHIVE_BYTES, "the least unpacked size of the archive in bytes")
        stream.seek(0)
        data = stream.read(size + 1)
    if data[257:262] != b"ustar":
        raise InvalidError("the file is compressed with gzip, and is no .tar.gz archive")
    with _Tar(fileobj=io.BytesIO(data)) as archive:
        for number, member in enumerate(archive, 1):
            within(number, MEMBERS, "the number of members of the archive")
            if member.size < 0:
                raise tarfile.ReadError("a size is negative")
            if not member.isdir():
                content = memoryview(data)[member.offset_data : member.offset_data + member.size]
                is_plain = member.isreg() and not member.issparse()
                yield member.name, member.size, content.tobytes if is_plain else None
        rest = len(data) - archive.offset  # the library stops at a bad header, and says nothing
        if rest <= 0 or data.count(0, archive.offset) != rest:
            raise tarfile.ReadError("it does not end after its last readable member")
