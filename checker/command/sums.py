"""Whether the files of a bundle are those that its SHA256SUMS lists (SPEC 3.1)."""

import hashlib
import os
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping

import attrs

from checker.certificate import contents
from checker.core.errors import InvalidError

SUMS = "SHA256SUMS"
MARKS = (SUMS, "THEOREMS.txt", "CITATION.cff")
LEAST_MARKS = 2  # so a bundle that has lost one is still known
LINE = re.compile(r"([0-9a-fA-F]{64}) [ *](?:\./)?(.+)")
MUST_BE_LISTED = re.compile(r"THEOREMS\.txt|certificates/.*\.json|checker/.*\.py", re.IGNORECASE)
FAULTS_SHOWN = 20

Content = bytes | str  # a file's bytes, or the path at which to read them


@attrs.frozen
class Bundle:
    path: str
    sums_sha256: str | None  # it stands for every file that is listed
    listed: frozenset[str]  # the paths of those files, and of the list
    faults: tuple[str, ...]

    @property
    def damage(self) -> str:
        more = f"; and {len(self.faults) - FAULTS_SHOWN} more" if len(self.faults) > FAULTS_SHOWN else ""
        faults = "; ".join(self.faults[:FAULTS_SHOWN]) + more
        return f"the bundle does not match its {SUMS}: {faults}. Get a fresh copy from the author."


def is_bundle(has_file: Callable[[str], bool]) -> bool:
    return sum(map(has_file, MARKS)) >= LEAST_MARKS


def is_hidden(name: str) -> bool:
    return any(part.startswith(".") or part == "__MACOSX" for part in name.split("/"))


def bundles(path: str, files: Mapping[str, Content]) -> Iterator[Bundle]:
    """Each bundle among the files, whose names start from this path."""
    marks = Counter(
        name.removesuffix(mark) for name in files for mark in MARKS if name.split("/")[-1] == mark
    )
    for start in sorted(marks):
        if marks[start] >= LEAST_MARKS and not is_hidden(start):
            yield _compare(f"{path}/{start}".rstrip("/"), below(start, files))


def below(start: str, files: Mapping[str, Content]) -> dict[str, Content]:
    return {name.removeprefix(start): data for name, data in files.items() if name.startswith(start)}


def _compare(path: str, files: Mapping[str, Content]) -> Bundle:
    if (sums := _read(files.get(SUMS))) is None:
        return Bundle(path, None, frozenset(), (f"{SUMS!a} is missing, or cannot be read",))
    listed, faults = set(), []
    for number, line in enumerate(sums.decode("utf-8-sig", "replace").splitlines(), 1):
        if match := LINE.fullmatch(line):
            listed.add(name := match[2])
            if (data := _read(files.get(name))) is None:
                faults.append(f"{name[:200]!a} {'cannot be read' if name in files else 'is missing'}")
            elif hashlib.sha256(data).hexdigest() != match[1].lower():
                faults.append(f"{name!a} has been changed")
        elif line.strip():
            faults.append(f"line {number} of {SUMS} is no checksum")
    added = sorted(name for name in files.keys() - listed if not is_hidden(name))
    faults += [f"{name!a} is not listed" for name in added if MUST_BE_LISTED.fullmatch(name)]
    paths = frozenset(f"{path}/{name}" for name in (*listed, SUMS))
    return Bundle(path, hashlib.sha256(sums).hexdigest(), paths, tuple(dict.fromkeys(faults)))


def _read(content: Content | None) -> bytes | None:
    if not isinstance(content, str):
        return content
    try:
        return contents(content) if os.path.isfile(content) else None  # a pipe would block
    except InvalidError:
        return None
