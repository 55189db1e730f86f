"""certify exceptional-point"""

import argparse
from functools import partial

from certify.api.exceptional_point import exceptional_point
from certify.cli.commands import options as shared
from certify.cli.printing import last_theorem


def configure(parser: argparse.ArgumentParser) -> None:
    shared.add_operator(parser)
    parser.add_argument("--vary", required=True, metavar="NAME", help="the parameter")
    parser.add_argument("--between", nargs=2, metavar=("A", "B"), help="the range to search")
    parser.add_argument(
        "--start", metavar="G", help="a first guess, which may be complex, in place of a range"
    )
    parser.add_argument("--near", required=True, metavar="Z", help="about where the two eigenvalues meet")
    shared.add_digits(parser)
    shared.add_output(parser)


def run(options: argparse.Namespace) -> int:
    prove = partial(
        exceptional_point,
        vary=options.vary,
        between=options.between,
        start=options.start,
        near=options.near,
        digits=options.digits,
    )
    return shared.deliver(options, prove, last_theorem, "-exceptional-point")
