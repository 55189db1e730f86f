"""The options that say how a table is laid out."""

import argparse
from typing import Any

from certify.readers.tables.cells import BRACKETS
from certify.readers.tables.delimited import DELIMITERS
from certify.readers.tables.hints import TableOptions


def add_table_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("for an ambiguous table (a column is a heading, or a number from 1)")
    group.add_argument("--column", metavar="COLUMN", help="the eigenvalues, or their real parts")
    group.add_argument("--imaginary-column", metavar="COLUMN", help="their imaginary parts")
    group.add_argument("--index-column", metavar="COLUMN", help="their numbering, or `none` to ignore it")
    group.add_argument("--error-column", metavar="COLUMN", help="their errors, or `none` to judge the digits")
    group.add_argument("--lower-column", metavar="COLUMN", help="their lower bounds")
    group.add_argument("--upper-column", metavar="COLUMN", help="their upper bounds")
    group.add_argument(
        "--parameter-column", action="append", default=[], metavar="NAME=COLUMN", help="a parameter's values"
    )
    group.add_argument(
        "--table", dest="table_number", type=int, metavar="K", help="which of the file's tables, from 1"
    )
    group.add_argument("--decimal", choices=("point", "comma"), help="the decimal mark")
    group.add_argument(
        "--delimiter", choices=DELIMITERS, help="`grouped` is `space`, except between groups of digits"
    )
    group.add_argument("--brackets", choices=BRACKETS, help="what the 3 is in 1.156[3] or 1.156(3)")
    group.add_argument("--transposed", choices=("yes", "no"), help="whether the levels run across the page")
    group.add_argument("--wrapped", choices=("yes", "no"), help="whether numbers go on in the next line")
    group.add_argument(
        "--plain-macro", action="append", default=[], metavar="NAME", help="a LaTeX macro that only decorates"
    )
    group.add_argument("--skip-lines", metavar="LINES", help="lines that hold no entry, such as 3,7-9")


def layout(options: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in TableOptions.__annotations__}
