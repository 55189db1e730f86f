"""certify threshold"""

import argparse
from functools import partial

from certify.api.threshold import threshold
from certify.cli.commands import options as shared
from certify.cli.printing import last_theorem


def configure(parser: argparse.ArgumentParser) -> None:
    shared.add_operator(parser)
    parser.add_argument("--vary", required=True, metavar="NAME", help="the parameter")
    parser.add_argument("--between", required=True, nargs=2, metavar=("A", "B"), help="the range to search")
    parser.add_argument("--near", required=True, metavar="Z", help="about where the eigenvalue is")
    parser.add_argument("--part", required=True, choices=("real", "imaginary"), help="of the eigenvalue")
    parser.add_argument("--level", default="0", metavar="L", help="which that part passes (default: 0)")
    parser.add_argument("--complete", action="store_true", help="prove that every other mode then decays")
    shared.add_digits(parser)
    shared.add_parallel(parser)
    shared.add_output(parser)


def run(options: argparse.Namespace) -> int:
    names = ("vary", "between", "near", "part", "level", "complete", "digits", "jobs", "scheduler")
    prove = partial(threshold, **{name: getattr(options, name) for name in names})
    return shared.deliver(options, prove, last_theorem, "-threshold")
