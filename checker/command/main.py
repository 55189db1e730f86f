"""The commands `checker verify`, `checker show` and `checker explain`."""

import argparse
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from decimal import Decimal, InvalidOperation
from typing import NoReturn

from checker import __version__
from checker.certificate import contents
from checker.command.listing import listing
from checker.command.record import TITLE, printable, record
from checker.command.run import Run, failure
from checker.command.sources import head
from checker.core.report import EXIT_CODES
from checker.explanation import Explanation, explain

LONGEST_TIME_LIMIT = 10**9


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(EXIT_CODES["invalid"], f"{self.prog}: {message}\n")


def main(arguments: Sequence[str] | None = None) -> int:
    parser = Parser(prog="checker", description="Re-evaluate every inequality of a certificate in Arb.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    show = commands.add_parser("show", help="check a certificate, and print every entry of its matrices")
    show.add_argument("file", metavar="FILE")
    show.set_defaults(time_limit=None, outputs=_entries)
    trust = commands.add_parser("explain", help="check a certificate, and list what the verdict rests on")
    trust.add_argument("file", metavar="FILE")
    trust.set_defaults(time_limit=None, outputs=_explanation)
    command = commands.add_parser(
        "verify",
        help="check certificates, and print what they prove",
        epilog="Exit status: 0 verified, 1 rejected, 2 invalid, 3 conditional. The worst file decides, "
        "in the order 2, 1, 3, 0.",
    )
    command.add_argument(
        "files", nargs="+", metavar="PATH", help="a certificate, a folder, or a .zip or .tar.gz bundle"
    )
    command.add_argument("--json", action="store_true", help="print one line of JSON for each file")
    command.add_argument(
        "--time-limit", type=_seconds, metavar="SECONDS", help="for the whole run; what is left is invalid"
    )
    command.add_argument(
        "--report", type=_report_file, metavar="FILE", help="save every theorem and checksum as text"
    )
    command.set_defaults(outputs=_verdicts)
    options = parser.parse_args(arguments)
    if sys.stdout is None:
        _say("cannot write the verdict: the standard output is closed")
        return EXIT_CODES["invalid"]
    verdicts = set()
    try:
        with closing(_run(options.time_limit)) as run:
            for verdict, output in options.outputs(run, options):
                verdicts.add(verdict)
                encoding = sys.stdout.encoding or "ascii"
                print(output.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except KeyboardInterrupt:
        _say("interrupted, with no verdict")
        return 130
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python tries again as it exits
        if not isinstance(error, BrokenPipeError):
            _say(f"cannot write the verdict: {error.strerror}")
        return EXIT_CODES["invalid"]
    return next(code for verdict, code in EXIT_CODES.items() if verdict in verdicts)


def _verdicts(run: Run, options: argparse.Namespace) -> Iterator[tuple[str, str]]:
    kept = []
    for path in options.files:
        for file, report in run.reports(path, is_ranked=not options.json):
            if options.report:
                kept.append((file, report))
            yield report.verdict, report.to_json(file) if options.json else f"{printable(file)}: {report}"
    if options.report:
        with open(options.report, "wb") as output:
            output.write(record(kept, run.notes).encode(errors="backslashreplace"))


def _entries(run: Run, options: argparse.Namespace) -> Iterator[tuple[str, str]]:
    name = printable(options.file)
    try:
        data = contents(options.file)  # read once, so that the entries are those that were checked
        report = run.verify(data, name)
        lines = [] if report.heading is None else [report.heading, *listing(data)]
    except Exception as error:
        report, lines = failure(error), []
    yield report.verdict, "\n".join([f"{name}: {report.verdict if lines else report}", *lines])


def _explanation(run: Run, options: argparse.Namespace) -> Iterator[tuple[str, str]]:
    try:
        explanation = explain(options.file)
    except Exception as error:
        explanation = Explanation(failure(error))
    yield explanation.report.verdict, f"{printable(options.file)}: {explanation}"


def _run(seconds: Decimal | None) -> Run:
    if seconds is None and not (sys.stderr and sys.stderr.isatty()):
        return Run(_say)
    from checker.command.supervised import SupervisedRun

    return SupervisedRun(_say, seconds)


def _say(note: str) -> None:
    if sys.stderr is not None:  # or `print` would mix it with the verdicts
        print(f"checker: {note}", file=sys.stderr)


def _report_file(path: str) -> str:
    """A slip such as `--report *.json` must cost neither a certificate nor a long run."""
    if os.path.isfile(path) and not TITLE.encode().startswith(head(path)[: len(TITLE)]):
        raise argparse.ArgumentTypeError(f"{path!a} is no earlier report, so give another name")
    place = path if os.path.exists(path) else os.path.join(os.path.dirname(path), os.curdir)
    if not path or os.path.isdir(path) or not os.access(place, os.W_OK):
        raise argparse.ArgumentTypeError(f"cannot write the file {path!a}")
    return path


def _seconds(text: str) -> Decimal:
    with suppress(InvalidOperation):
        if 0 < (seconds := Decimal(text)) <= LONGEST_TIME_LIMIT:
            return seconds
    raise argparse.ArgumentTypeError(
        f"give seconds, above 0 and up to {LONGEST_TIME_LIMIT}, not {text[:40]!a}"
    )
