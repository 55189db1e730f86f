"""certify export"""

import argparse
import sys
from pathlib import Path

from certify.api.export import export
from certify.exporting.escaping import printable
from certify.exporting.formats import FORMATS
from certify.exporting.joint import LAYOUTS
from certify.results import stored
from certify.results.certificate import load


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sources",
        type=Path,
        nargs="+",
        metavar="CERTIFICATE",
        help="one or more, or a sweep and its critical points",
    )
    parser.add_argument("--format", choices=FORMATS, help="default: by the output's name, or else markdown")
    parser.add_argument("--decimals", type=int, metavar="D", help="print at most D decimals")
    parser.add_argument(
        "--eigenvector", type=int, metavar="K", help="write the eigenvector of claim K, from 1"
    )
    parser.add_argument("--caption", default="", metavar="TEXT", help="plain text to head the table")
    parser.add_argument("--latex-caption", action="store_true", help="take the caption as LaTeX")
    parser.add_argument(
        "--layout", choices=LAYOUTS, help="parameters as rows or columns, or a row for each eigenvalue"
    )
    parser.add_argument(
        "--label",
        action="append",
        default=[],
        metavar="NAME=A,B",
        help="a parameter's value in each certificate",
    )
    parser.add_argument("--scale", default="1", metavar="S", help="print S*eigenvalue + T")
    parser.add_argument("--shift", default="0", metavar="T", help="see --scale")
    parser.add_argument("--count-from", type=int, choices=(0, 1), help="the number of the first eigenvalue")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="default: standard output")


def run(options: argparse.Namespace) -> int:
    first, *others = options.sources
    is_one_file = not others and not first.is_dir() and stored.certificate_files(first) == [first]
    certificate = load(first) if is_one_file else None
    written = export(
        options.sources if certificate is None else certificate,
        format=options.format,
        decimals=options.decimals,
        eigenvector=options.eigenvector,
        caption=options.caption,
        latex_caption=options.latex_caption,
        layout=options.layout,
        label=options.label,
        scale=options.scale,
        shift=options.shift,
        count_from=options.count_from,
        output=options.output,
    )
    if options.output:
        origin = "verified certificates"
        if certificate is not None:
            origin = f"a {certificate.verdict} certificate about {certificate.report.description}"
        print(printable(f"Wrote {options.output}, from {origin}."))
    else:
        if hasattr(sys.stdout, "reconfigure"):  # a redirected table is the same file on every platform
            sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
        print(written, end="")
    return 0
