"""certify compare"""

import argparse
from pathlib import Path

from certify.api.compare import compare
from certify.cli.commands import options as shared
from certify.core.notes import gathering_notes

SHOWN = 10


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("certificate", type=Path, metavar="CERTIFICATE")
    shared.add_operator(parser)


def run(options: argparse.Namespace) -> int:
    with gathering_notes() as notes:
        lines = compare(options.certificate, options.operator, **shared.stated(options))
    if not lines:
        print(f"same: {options.certificate} is about exactly this operator", *notes, sep="\n")
        return 0
    print(f"different: {options.certificate} is not shown to be about this operator")
    print(*(f"  {line}" for line in lines[:SHOWN]), sep="\n")
    if len(lines) > SHOWN:
        print(f"  and {len(lines) - SHOWN} more")
    for note in notes:
        print(note)
    return 1
