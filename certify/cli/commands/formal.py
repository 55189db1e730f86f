"""certify formal"""

import argparse
from pathlib import Path

from certify.api.formal import formal
from certify.exporting.escaping import printable


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("certificate", type=Path, metavar="CERTIFICATE", help="a file, or a bundle of one")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("coq-proof"),
        metavar="FOLDER",
        help="a new folder, or one that this command wrote (coq-proof)",
    )


def run(options: argparse.Namespace) -> int:
    proof = formal(options.certificate, output=options.output)
    count = len(proof.claims)
    print(printable(f"Wrote {count} theorem{'s' * (count != 1)} to {proof.folder / 'Claims.v'}."))
    print("Nothing is checked until you run `make` in that folder.")
    for note in proof.notes:
        print(note)
    return 1 if proof.failed else 0
