"""certify count"""

import argparse
from functools import partial

from certify.api.count import count
from certify.census import METHOD_NAMES
from certify.cli.commands import options as shared
from certify.cli.printing import last_theorem


def configure(parser: argparse.ArgumentParser) -> None:
    shared.add_operator(parser)
    shared.add_region(parser, is_required=True)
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
