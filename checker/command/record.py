"""The report that a referee keeps, and the sentences on a folder or an archive (SPEC 2.5 and 3.1).

The command and the page in the browser both take their words from here.
"""

import os
import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

import flint

from checker import __version__
from checker.command.sources import Source, is_named_as_archive
from checker.command.sums import SUMS, is_hidden
from checker.core.report import EXIT_CODES, Report

TITLE = "Report of the spectral checker"
WARNING = "WARNING: "
NAMES_SHOWN = 3
FORGERY = (
    "The sums show damage only, since whoever edits a bundle can write new ones. "
    "To rule out forgery, compare the SHA-256 of the archive with one that you have from the author."
)


def record(reports: Sequence[tuple[str, Report]], notes: Sequence[str]) -> str:
    """The warnings and the worst verdicts come first."""
    head = [
        TITLE,
        f"Checker: {__version__}, with python-flint {flint.__version__}",
        f"Date: {time.strftime('%Y-%m-%d %H:%M UTC', time.gmtime())}",
        f"Verdicts: {tally(report for _, report in reports) or 'none'}",
    ]
    remarks = sorted(notes, key=lambda note: not note.startswith(WARNING))
    entries = (
        f"File: {printable(file)}\n"
        + (f"SHA-256: {report.sha256}\n" if report.sha256 else "")
        + f"Verdict: {report}"
        for file, report in worst_first(reports)
    )
    return "\n\n".join(["\n".join(head), *remarks, *entries]) + "\n"


def worst_first(reports: Iterable[tuple[str, Report]]) -> Iterator[tuple[str, Report]]:
    """Nothing is worse than invalid, so those need not wait for the others."""
    waiting = []
    for pair in reports:
        if pair[1].verdict == "invalid":
            yield pair
        else:
            waiting.append(pair)
    yield from sorted(waiting, key=lambda pair: list(EXIT_CODES).index(pair[1].verdict))


def tally(reports: Iterable[Report]) -> str:
    counts = Counter(report.verdict for report in reports)
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in EXIT_CODES if counts[verdict])


def notes_on(path: str, source: Source, reports: Iterable[Report]) -> Iterator[str]:
    """All that is said of a folder or an archive, besides its verdicts."""
    start = f"{path.rstrip('/')}/"
    listed = {os.path.normpath(name) for bundle in source.bundles for name in bundle.listed}
    others = [name for name in source.others if os.path.normpath(start + name) not in listed]
    rest = f"Also there, and not checked: {_by_kind(others)}." if listed else f"Not checked: {_some(others)}."
    yield f"{printable(path)}: {tally(reports)}.{f' {rest}' if others else ''}"
    if source.sha256:
        yield f"{printable(path)}: the archive has SHA-256 {source.sha256}."
    for bundle in source.bundles:
        if not bundle.faults:
            yield (
                f"{printable(bundle.path)}: all {len(bundle.listed) - 1} files match {SUMS}, "
                f"which has SHA-256 {bundle.sums_sha256}."
            )
    if source.bundles:
        yield FORGERY
    for name in filter(is_named_as_archive, source.others):
        yield f"{WARNING}{printable(start + name)} is an archive, and was NOT checked. Check it on its own."


def printable(name: str) -> str:
    """So that a name cannot forge a line of output."""
    return name if name.isprintable() else ascii(name)


def _some(names: Sequence[str]) -> str:
    """Those that might hold certificates are named first."""
    first = sorted(names, key=lambda name: not name.lower().endswith((".json", ".zip", "gz", "/", ".csv")))
    more = f" and {len(names) - NAMES_SHOWN} more" if len(names) > NAMES_SHOWN else ""
    return ", ".join(map(ascii, first[:NAMES_SHOWN])) + more


def _by_kind(names: Sequence[str]) -> str:
    """Python, `make` and macOS leave many files of a few kinds, which must not hide one of another."""
    kinds = defaultdict(list)
    for name in names:
        kinds["hidden" if is_hidden(name) else os.path.splitext(name)[1]].append(name)
    return "; ".join(map(_some, kinds.values()))
