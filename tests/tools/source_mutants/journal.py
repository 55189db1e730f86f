"""Results that outlast a run, so that it can be resumed, or repeated for what has changed."""

import hashlib
import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any


class Journal(dict[str, Any]):
    """A table that adds a line to its file for each entry. The last line for a key holds."""

    def __init__(self, path: Path) -> None:
        self.path = path
        path.parent.mkdir(parents=True, exist_ok=True)
        lines = path.read_text().splitlines() if path.exists() else []
        super().__init__(json.loads(line) for line in lines)

    def __setitem__(self, key: str, value: Any) -> None:
        super().__setitem__(key, value)
        with self.path.open("a") as file:
            file.write(json.dumps([key, value]) + "\n")


@cache
def _digest(path: str) -> bytes:
    return hashlib.sha256(Path(path).read_bytes()).digest() if Path(path).exists() else b""


def fingerprint(paths: Iterable[str], label: str = "") -> str:
    return hashlib.sha256(label.encode() + b"".join(map(_digest, sorted(paths)))).hexdigest()[:20]
