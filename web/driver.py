"""The checker's run inside Pyodide. It posts, as JSON, what the command would print."""

import json
import json.scanner
import platform
import tempfile
from collections.abc import Callable
from contextlib import chdir
from pathlib import Path
from typing import Any

import flint

import checker
from checker.command.record import printable
from checker.command.run import Run
from checker.command.sources import Source
from checker.command.sums import Content

# On deep nesting the scanner in C overflows the browser's stack, which is fatal. This one raises an error.
json.scanner.make_scanner = json.scanner.py_make_scanner


def versions() -> str:
    libraries = f"python-flint {flint.__version__} and Python {platform.python_version()}"
    return f"This is checker {checker.__version__}, on {libraries}."


class PageRun(Run):
    def __init__(self, post: Callable[[str], None]) -> None:
        super().__init__(lambda text: self._post("note", text=text))
        self._send = post
        self._done = self._total = 0

    def check(self, name: str, data: Any) -> None:
        """The data is an array of JavaScript. Pyodide's files are in memory, and never on a disk."""
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            Path(name).write_bytes(data.to_bytes())
            for file, report in self.reports(name):
                self._show(file, report)
                self._done += 1

    def refuse(self, name: str, reason: str) -> None:
        self._show(name, checker.Report("invalid", reason))

    def gather(self, path: str) -> Source:
        self._done = self._total = 0
        self._announce(path, "reading")
        source = super().gather(path)
        self._total = len(source.certificates)
        return source

    def verify(self, content: Content, label: str) -> checker.Report:
        return checker.verify(content, lambda part: self._announce(label, part))

    def _announce(self, label: str, part: str) -> None:
        self._post("progress", label=printable(label), part=part, done=self._done, total=self._total)

    def _show(self, file: str, report: checker.Report) -> None:
        shown = {"name": printable(file), "theorem": report.theorem}
        self._post("report", report=json.loads(report.to_json(file)) | shown)

    def _post(self, kind: str, **fields: object) -> None:
        self._send(json.dumps({"kind": kind, **fields}))
