"""The command `checker verify FILE... [--json]`."""

import argparse
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from checker import __version__
from checker.certificate import contents, verify
from checker.core.errors import InvalidError
from checker.core.report import EXIT_CODES, Report
from checker.listing import listing


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(EXIT_CODES["invalid"], f"{self.prog}: {message}\n")


def main(arguments: Sequence[str] | None = None) -> int:
    parser = Parser(prog="checker", description="Re-evaluate every inequality of a certificate in Arb.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    show = commands.add_parser("show", help="check a certificate, and print every entry of its matrices")
    show.add_argument("files", nargs=1, metavar="FILE")
    show.set_defaults(json=False, entries=True)
    command = commands.add_parser(
        "verify",
        help="check certificates, and print what they prove",
        epilog="Exit status: 0 verified, 1 rejected, 2 invalid, 3 conditional. The worst file decides, "
        "in the order 2, 1, 3, 0.",
    )
    command.add_argument("files", nargs="+", metavar="FILE")
    command.add_argument("--json", action="store_true", help="print one line of JSON for each file")
    command.set_defaults(entries=False)
    options = parser.parse_args(arguments)
    verdicts = set()
    try:
        for file in options.files:
            report, entries = _verify_or_explain(file, options.entries)
            verdicts.add(report.verdict)
            name = file if file.isprintable() else ascii(file)
            output = report.to_json(file) if options.json else f"{name}: {report}"
            if options.entries and report.operator is not None:
                output = "\n".join([f"{name}: {report.verdict}", f"Let H = {report.problem}.", *entries])
            encoding = sys.stdout.encoding or "ascii"
            print(output.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except KeyboardInterrupt:
        print("checker: interrupted, with no verdict", file=sys.stderr)
        return 130
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python tries again as it exits
        if not isinstance(error, BrokenPipeError):
            print(f"checker: cannot write the verdict: {error.strerror}", file=sys.stderr)
        return EXIT_CODES["invalid"]
    return next(code for verdict, code in EXIT_CODES.items() if verdict in verdicts)


def _verify_or_explain(file: str, with_entries: bool) -> tuple[Report, list[str]]:
    try:
        if not with_entries:
            return verify(file), []
        report = verify(data := contents(file))  # read once, so that the entries are those that were checked
        return report, [] if report.operator is None else listing(data)
    except InvalidError as error:
        return Report("invalid", str(error)), []
    except Exception as error:  # a crash is no proof, and must not hide the other files' verdicts
        return Report("invalid", f"the checker failed, and proved nothing: {error!a}"), []
