"""certify sweep"""

import argparse
from pathlib import Path

from certify.api.sweep import sweep
from certify.cli.commands import options as shared
from certify.core.errors import NotCertifiedError
from certify.readers.source import default_name


def configure(parser: argparse.ArgumentParser) -> None:
    shared.add_operator(parser)
    parser.add_argument(
        "--vary",
        action="append",
        required=True,
        metavar="NAME=VALUES",
        help="FIRST:LAST:COUNT with both ends included, or a list A,B,C; repeat it for a grid",
    )
    shared.add_selection(parser)
    shared.add_region(parser, is_required=False)
    parser.add_argument(
        "--no-follow", action="store_true", help="apply --index and --near at every point, not just the first"
    )
    parser.add_argument("--complete", action="store_true", help="prove the indices at each point too")
    shared.add_digits(parser)
    shared.add_engine(parser)
    shared.add_parallel(parser)
    parser.add_argument("-o", "--output", type=Path, metavar="FOLDER", help="the folder to write or resume")


def run(options: argparse.Namespace) -> int:
    result = sweep(
        options.operator,
        vary=options.vary,
        index=shared.indices(options),
        near=options.near,
        rectangle=options.rectangle,
        disc=options.disc,
        digits=options.digits,
        follow=not options.no_follow,
        complete=options.complete,
        engine=options.engine,
        output=options.output or f"{default_name(options.operator)}-sweep",
        **shared.parallel(options),
        **shared.stated(options),
    )
    print(f"{result.summary()}\nWrote {result.table}.")
    if result.problems:
        raise NotCertifiedError(result.failures())
    return 0
