"""A run of the checker over the paths that it is handed. The command and the page in the browser share it."""

import hashlib
from collections.abc import Callable, Iterator

import attrs

from checker.certificate import contents, verify
from checker.command.progress import Place
from checker.command.record import notes_on, worst_first
from checker.command.sources import Source, archive_sha256, gather
from checker.command.sums import Content
from checker.core.errors import InvalidError
from checker.core.report import Report
from checker.core.watching import WATCHER


class Run:
    """It works in this process, and shows no progress. A subclass may do either differently."""

    def __init__(self, say: Callable[[str], None]) -> None:
        self.say = say  # takes what is no verdict: the notes on a folder or an archive
        self.notes: list[str] = []

    def reports(self, path: str, *, is_ranked: bool = False) -> Iterator[tuple[str, Report]]:
        """Each name with the report on it: damaged bundles, then certificates. There is always at least one."""
        try:
            source = self.gather(path)
        except Exception as error:
            yield path, attrs.evolve(failure(error), sha256=archive_sha256(path))
            return
        reports = []
        for name, report in worst_first(self._each(source)) if is_ranked else self._each(source):
            reports.append(report)
            yield name, report
        if source.is_collection:
            for note in notes_on(path, source, reports):
                self.notes.append(note)
                self.say(note)

    def _each(self, source: Source) -> Iterator[tuple[str, Report]]:
        for bundle in source.bundles:
            if bundle.faults:
                yield bundle.path, Report("invalid", bundle.damage)
        total = len(source.certificates)
        for number, (name, content) in enumerate(source.certificates.items(), 1):
            try:
                report = self.verify(content, f"{name} ({number} of {total})" if total > 1 else name)
            except Exception as error:  # a crash is no proof, and must not hide the other files' verdicts
                report = failure(error)
            yield name, report

    def gather(self, path: str) -> Source:
        return survey(path)

    def verify(self, content: Content, label: str) -> Report:
        return examine(content)

    def close(self) -> None:
        """Release whatever the run holds."""


def survey(path: str) -> Source:
    source = gather(path)
    return attrs.evolve(source, sha256=archive_sha256(path)) if source.is_collection else source


def examine(content: Content, show: Callable[[str], None] = lambda place: None) -> Report:
    """The file is read once, so that the checksum is that of the bytes that were checked."""
    data = content if isinstance(content, bytes) else contents(content)
    place = Place(show)
    watching = WATCHER.set(place.count)
    try:
        return attrs.evolve(verify(data, place.enter), sha256=hashlib.sha256(data).hexdigest())
    finally:
        WATCHER.reset(watching)


def failure(error: Exception) -> Report:
    if isinstance(error, InvalidError):
        return Report("invalid", str(error))
    return Report("invalid", f"the checker failed, and proved nothing: {error!a}")
