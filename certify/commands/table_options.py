"""The options that say how a table is laid out."""

import argparse

import attrs

from certify.tables.delimited import DELIMITERS
from certify.tables.rows import Hints


def add_table_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("for an ambiguous table (a column is a heading, or a number from 1)")
    group.add_argument("--column", metavar="COLUMN", help="the eigenvalues, or their real parts")
    group.add_argument("--imaginary-column", metavar="COLUMN", help="their imaginary parts")
    group.add_argument("--index-column", metavar="COLUMN", help="their numbering, or `none` to ignore it")
    group.add_argument("--table", type=int, metavar="K", help="which of the file's tables, from 1")
    group.add_argument("--decimal", choices=("point", "comma"), help="the decimal mark")
    group.add_argument(
        "--delimiter", choices=DELIMITERS, help="`grouped` is `space`, except between groups of digits"
    )


def hints(options: argparse.Namespace) -> Hints:
    return Hints(**{name: getattr(options, name) for name in attrs.fields_dict(Hints)})
