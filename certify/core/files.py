"""Read text as people save it, and write files so that a failure loses nothing."""

import codecs
import os
import shutil
import stat
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import orjson

from certify.core.errors import InputError

LARGEST_INPUT = 2**27
SPREAD_DEPTH = 3  # deeper values stay on one line, so a claim can be read past its vectors


def read_text(path: Path) -> str:
    """UTF-8 or UTF-16, with or without a BOM, else Windows-1252; any line ends; compressed if so named."""
    import bz2  # loaded late, since most runs read no file
    import gzip

    openers: dict[str, Any] = {".gz": gzip.open, ".bz2": bz2.open}
    try:
        with openers.get(path.suffix.lower(), open)(path, "rb") as file:
            data: bytes = file.read(LARGEST_INPUT + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from None
    return decode_text(data, path)


def decode_text(data: bytes, path: Path) -> str:
    if len(data) > LARGEST_INPUT:
        raise InputError(f"{path} is larger than {LARGEST_INPUT} bytes")
    try:
        content = data.decode(
            "utf-16" if data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig"
        )
    except UnicodeDecodeError:
        content = data.decode("cp1252", "replace")
    content = content.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if "\0" in content:
        raise InputError(f"{path} is not a text file")
    if not content.strip():
        raise InputError(f"{path} is empty")
    return content


def check_writable(path: Path) -> None:
    """Fail before long work rather than after it."""
    if str(path).strip() == "-":
        raise InputError("the output needs a name: for the standard output, give /dev/stdout")
    if os.path.isdir(path):
        raise InputError(f"cannot write {path}: it is a folder")
    if os.path.islink(os.path.realpath(path)):
        raise InputError(f"cannot write {path}: it is a loop of links")
    if os.path.isfile(path) and not os.stat(path).st_mode & stat.S_IWUSR:
        raise InputError(f"cannot write {path}: it is read-only")
    if os.path.exists(path) and not os.path.isfile(path):
        return
    folder = Path(os.path.realpath(path)).parent
    if not os.path.isdir(folder) or not os.access(folder, os.W_OK):
        raise InputError(f"cannot write {path}: its folder is missing or read-only")


def check_folder_name(path: Path) -> None:
    if str(path).strip() == "-":
        raise InputError("the output is a folder, and needs a name")
    if os.path.islink(os.path.realpath(path)):
        raise InputError(f"cannot write {path}: it is a loop of links")


def check_output(path: Path, inputs: Iterable[Path | None]) -> None:
    check_writable(path)
    for given in filter(None, inputs):
        source = next(filter(os.path.isfile, given.parents), given)  # a path may lead into an archive
        if source.exists() and os.path.exists(path) and source.samefile(path):
            raise InputError(f"the output {path} would replace the input {source}")


def write_atomically(path: Path, data: bytes) -> None:
    """An existing file is replaced whole, or left as it was."""
    check_writable(path)
    if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
        path.write_bytes(data)
        return
    target = path.resolve()
    temporary = target.with_name(f".{target.name[:100]}.{os.getpid()}.tmp")
    try:
        with temporary.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        temporary.unlink(missing_ok=True)


def dump_json(value: Any, depth: int = 0) -> bytes:
    indent = b"\n" + b" " * (depth + 1)
    if depth < SPREAD_DEPTH and isinstance(value, dict):
        parts = [orjson.dumps(key) + b": " + dump_json(item, depth + 1) for key, item in value.items()]
        return b"{" + indent + (b"," + indent).join(parts) + indent[:-1] + (b"}" if depth else b"}\n")
    if depth < SPREAD_DEPTH and isinstance(value, list) and value and isinstance(value[0], dict):
        return (
            b"["
            + indent
            + (b"," + indent).join(dump_json(item, depth + 1) for item in value)
            + indent[:-1]
            + b"]"
        )
    return orjson.dumps(value)
