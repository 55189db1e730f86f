"""Pyodide and the wheels that the page needs, fetched by the user's own npm and pip."""

import hashlib
import io
import shutil
import subprocess
import sys
import tarfile
import tempfile
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from certify.core.errors import InputError

SHOWN_ERROR = 600  # characters, from the end


def fetch_runtime(pins_file: Path) -> dict[str, bytes]:
    """The files of the page's folder `runtime`. Nothing is installed, and no script of a package runs."""
    pins = tomllib.loads(pins_file.read_text(encoding="utf-8"))
    pyodide, wheels = pins["pyodide"], pins["wheels"]
    if (npm := shutil.which("npm")) is None:
        raise InputError("building the page needs npm, which comes with Node.js, and it is not on the PATH")
    with tempfile.TemporaryDirectory() as scratch:
        _run("npm", [npm, "pack", pyodide["package"], "--ignore-scripts", "--pack-destination", scratch])
        pip = [sys.executable, "-m", "pip", "download", "--no-deps", "--only-binary=:all:", "--dest", scratch]
        target = ["--python-version", pins["python"], "--platform", pins["platform"]]
        _run("pip", [*pip, *target, *(wheel["package"] for wheel in wheels)])
        packed = _checked(Path(scratch), pyodide)
        files = {wheel["file"]: _checked(Path(scratch), wheel) for wheel in wheels}
    with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
        for name in pyodide["members"]:
            if member := archive.extractfile(f"package/{name}"):
                files[name] = member.read()
    return files


def _run(tool: str, command: Sequence[str]) -> None:
    result = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if result.returncode:
        raise InputError(
            f"{tool} could not fetch what the page needs:\n{result.stderr.strip()[-SHOWN_ERROR:]}"
        )


def _checked(folder: Path, pin: Mapping[str, Any]) -> bytes:
    path = folder / str(pin["file"])
    if not path.is_file():
        raise InputError(f"fetching {pin['package']} did not give {path.name}")
    data = path.read_bytes()
    if (found := hashlib.sha256(data).hexdigest()) != pin["sha256"]:
        raise InputError(f"{path.name} has the SHA-256 {found}, and the page is pinned to {pin['sha256']}")
    return data
