"""certify count"""

import argparse
from functools import partial

from certify.api.count import count
from certify.census import METHOD_NAMES
from certify.cli.commands import options as shared
from certify.cli.printing import last_theorem


def configure(parser: argparse.ArgumentParser) -> None:
    shared.add_operator(parser)
    region = parser.add_mutually_exclusive_group(required=True)
    region.add_argument(
        "--rectangle",
        nargs=4,
        metavar=("RE0", "RE1", "IM0", "IM1"),
        help="with its edges; a side may be inf or -inf",
    )
    region.add_argument("--disc", nargs=2, metavar=("CENTRE", "RADIUS"), help="with its circle")
    parser.add_argument("--method", choices=METHOD_NAMES, help="by default, the first that succeeds")
    shared.add_digits(parser)
    shared.add_engine(parser)
    shared.add_parallel(parser)
    shared.add_output(parser)


def run(options: argparse.Namespace) -> int:
    prove = partial(
        count,
        rectangle=options.rectangle,
        disc=options.disc,
        method=options.method,
        digits=options.digits,
        engine=options.engine,
        **shared.parallel(options),
    )
    return shared.deliver(options, prove, last_theorem, "-count")
