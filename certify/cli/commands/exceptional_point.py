"""certify exceptional-point"""

import argparse
from functools import partial

from certify.api.exceptional_point import exceptional_point
from certify.cli.commands import options as shared
from certify.cli.printing import last_theorem


def configure(parser: argparse.ArgumentParser) -> None:
    shared.add_operator(parser)
    parser.add_argument("--vary", required=True, metavar="NAME", help="the parameter")
    parser.add_argument("--between", required=True, nargs=2, metavar=("A", "B"), help="the range to search")
    parser.add_argument("--near", required=True, metavar="Z", help="about where the two eigenvalues meet")
    shared.add_digits(parser)
    shared.add_output(parser)


def run(options: argparse.Namespace) -> int:
    prove = partial(
        exceptional_point,
        vary=options.vary,
        between=options.between,
        near=options.near,
        digits=options.digits,
    )
    return shared.deliver(options, prove, last_theorem, "-exceptional-point")
