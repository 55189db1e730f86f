"""The checker's run inside Pyodide. It takes requests and posts what the page shows, both as JSON."""

import hashlib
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
from certify.browser.comparison import compare
from certify.browser.marks import pictures
from certify.browser.table import accurate_lengths, rows
from checker.command.listing import listing
from checker.command.record import printable, record
from checker.command.run import Run, examine
from checker.command.sources import Source
from checker.command.sums import Content

# On deep nesting the scanner in C overflows the browser's stack, which is fatal. This one raises an error.
json.scanner.make_scanner = json.scanner.py_make_scanner

CONDITIONS = json.loads(Path(__file__).with_name("conditions.json").read_bytes())
RECORDED = ("verdict", "reason", "theorem", "sha256")


def versions() -> str:
    libraries = f"python-flint {flint.__version__} and Python {platform.python_version()}"
    return f"This is checker {checker.__version__}, on {libraries}."


def answer(request: str) -> str:
    """The page holds the results, since Stop ends this process. It sends them back with each question."""
    asked = json.loads(request)
    if asked["kind"] == "compare":
        reports = [(each["name"], each["claims"]) for each in asked["reports"]]
        return json.dumps(compare(asked["text"], reports))
    kept = [
        (each["file"], checker.Report(**{key: each[key] for key in RECORDED})) for each in asked["reports"]
    ]
    return json.dumps(record(kept, asked["notes"]))


class PageRun(Run):
    def __init__(self, post: Callable[[str], None]) -> None:
        super().__init__(lambda text: self._post("note", text=text))
        self._send = post
        self._data = b""  # of the certificate that was checked last

    def check(self, name: str, data: Any) -> None:
        """The data is an array of JavaScript. Pyodide's files are in memory, and never on a disk."""
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            Path(name).write_bytes(content := data.to_bytes())
            self._post("opened", sha256=hashlib.sha256(content).hexdigest())
            for file, report in self.reports(name):
                self._show(file, report)

    def refuse(self, name: str, reason: str) -> None:
        self._show(name, checker.Report("invalid", reason))

    def gather(self, path: str) -> Source:
        self._post("progress", label=printable(path), part="reading")
        source = super().gather(path)
        self._post("found", names=list(map(printable, source.certificates)))
        return source

    def verify(self, content: Content, label: str) -> checker.Report:
        self._data = content if isinstance(content, bytes) else Path(content).read_bytes()
        return examine(self._data, lambda part: self._post("progress", label=printable(label), part=part))

    def _show(self, file: str, report: checker.Report) -> None:
        shown = {key: getattr(report, key) for key in (*RECORDED, "claims", "condition")}
        shown |= {"file": file, "name": printable(file), "failed": CONDITIONS.get(report.condition)}
        if report.claims:
            try:
                shown |= self._display(report)
            except Exception as error:  # the verdict and the theorem stand without it
                shown["fault"] = ascii(error)
        self._post("report", report=shown)

    def _display(self, report: checker.Report) -> dict[str, object]:
        entries = listing(self._data)
        return {
            "rows": list(rows(report.claims, report.sentences)),
            "pictures": pictures(report.claims),
            "accurate": list(map(accurate_lengths, report.claims)),
            "entries": None if all(line in report.theorem for line in entries) else "\n".join(entries),
        }

    def _post(self, kind: str, **fields: object) -> None:
        self._send(json.dumps({"kind": kind, **fields}))
