"""certify export"""

import argparse
from pathlib import Path

from certify.api.export import export
from certify.exporting.escaping import printable
from certify.exporting.formats import FORMATS
from certify.results.certificate import load


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("certificate", type=Path, metavar="CERTIFICATE")
    parser.add_argument("--format", choices=FORMATS, help="default: by the output's name, or else markdown")
    parser.add_argument("--decimals", type=int, metavar="D", help="print at most D decimals")
    parser.add_argument(
        "--eigenvector", type=int, metavar="K", help="write the eigenvector of claim K, from 1"
    )
    parser.add_argument("--caption", default="", metavar="TEXT", help="plain text to head the table")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="default: standard output")


def run(options: argparse.Namespace) -> int:
    certificate = load(options.certificate)
    written = export(
        certificate,
        format=options.format,
        decimals=options.decimals,
        eigenvector=options.eigenvector,
        caption=options.caption,
        output=options.output,
    )
    if options.output:
        origin = f"a {certificate.verdict} certificate about {certificate.report.problem}"
        print(printable(f"Wrote {options.output}, from {origin}."))
    else:
        print(written, end="")
    return 0
