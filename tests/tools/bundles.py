"""Bundles that earlier releases wrote, and ways to damage one."""

import io
import re
import zipfile
from pathlib import Path

from support import ARCHIVE, ROOT

from checker.command.archives import unpack

RELEASED = sorted((ROOT / "tests/data/bundles").glob("*.tar.gz"))
TOP = "spectral-proof/"
MATRIX = "certificates/matrix.json"

# What becomes of which file, and the fault that is then named. None drops the file.
EDITS = {
    "dropped": (MATRIX, lambda _: None, "is missing"),
    "swapped": (MATRIX, lambda _: (ARCHIVE / "chain.json").read_bytes(), "has been changed"),
    "digit": ("THEOREMS.txt", lambda text: re.sub(rb"1\.156", b"1.157", text), "has been changed"),
}


def released_files(changes=()):
    """Those of the latest release, by their names in the bundle, with a function applied to some."""
    files = {name.removeprefix(TOP): data for name, data in unpack(RELEASED[-1]).items()}
    files |= {name: change(files.get(name)) for name, change in dict(changes).items()}
    return {name: data for name, data in files.items() if data is not None}


def as_zip(files, path):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            archive.writestr(TOP + name, data)
    Path(path).write_bytes(buffer.getvalue())
    return Path(path)


def as_folder(files, path):
    for name, data in files.items():
        file = Path(path, TOP, name)
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(data)
    return Path(path)
