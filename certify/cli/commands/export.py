"""certify export"""

import argparse
from pathlib import Path

import attrs

from certify.core.errors import InputError
from certify.core.files import check_output, write_atomically
from certify.export.eigenvalues import eigenvalue_table
from certify.export.eigenvector import eigenvector_table
from certify.export.escaping import printable
from certify.export.formats import FORMATS, SUFFIXES
from certify.prove.request import LARGEST_DIGITS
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
    if options.decimals is not None and not 0 <= options.decimals <= LARGEST_DIGITS:
        raise InputError(f"--decimals must be from 0 to {LARGEST_DIGITS}")
    output: Path | None = options.output
    if output:
        check_output(output, [options.certificate])
    name = options.format or (SUFFIXES.get(output.suffix.lower()) if output else "markdown")
    if name is None:
        raise InputError(f"{output} does not end in .tex, .md or .csv: give --format")
    certificate = load(options.certificate)
    if options.eigenvector is None:
        table = eigenvalue_table(certificate, options.decimals)
    else:
        table = eigenvector_table(certificate, options.eigenvector, options.decimals)
    written = FORMATS[name](attrs.evolve(table, caption=options.caption.strip()))
    if output:
        write_atomically(output, written.encode())
        print(
            printable(
                f"Wrote {output}, from a {certificate.verdict} certificate about {certificate.report.problem}."
            )
        )
    else:
        print(written, end="")
    return 0
