"""A run of the checker over the paths that it is handed. The command and the page in the browser share it."""

from collections import Counter
from collections.abc import Callable, Iterator

from checker.certificate import verify
from checker.command.sources import Content, Source, gather, left_out
from checker.core.errors import InvalidError
from checker.core.report import Report


class Run:
    """It works in this process, and shows no progress. A subclass may do either differently."""

    def __init__(self, say: Callable[[str], None]) -> None:
        self.say = say  # takes what is no verdict: the tally of a folder or an archive

    def reports(self, path: str) -> Iterator[tuple[str, Report]]:
        """The name of each certificate and the report on it. There is always at least one."""
        try:
            source = self.gather(path)
        except Exception as error:
            yield path, failure(error)
            return
        tally: Counter[str] = Counter()
        total = len(source.certificates)
        for number, (name, content) in enumerate(source.certificates.items(), 1):
            try:
                report = self.verify(content, f"{name} ({number} of {total})" if total > 1 else name)
            except Exception as error:  # a crash is no proof, and must not hide the other files' verdicts
                report = failure(error)
            tally[report.verdict] += 1
            yield name, report
        if source.is_collection:
            verdicts = ", ".join(f"{count} {verdict}" for verdict, count in sorted(tally.items()))
            self.say(f"{printable(path)}: {verdicts}. {left_out(source)}".strip())

    def gather(self, path: str) -> Source:
        return gather(path)

    def verify(self, content: Content, label: str) -> Report:
        return verify(content)

    def close(self) -> None:
        """Release whatever the run holds."""


def printable(name: str) -> str:
    """So that a name cannot forge a line of output."""
    return name if name.isprintable() else ascii(name)


def failure(error: Exception) -> Report:
    if isinstance(error, InvalidError):
        return Report("invalid", str(error))
    return Report("invalid", f"the checker failed, and proved nothing: {error!a}")
