"""certify angle"""

import argparse
from functools import partial

from certify.api.angle import angle
from certify.cli.commands import options as shared
from certify.cli.printing import last_theorem


def configure(parser: argparse.ArgumentParser) -> None:
    shared.add_operator(parser)
    shared.add_selection(parser)
    shared.add_digits(parser)
    shared.add_output(parser)


def run(options: argparse.Namespace) -> int:
    prove = partial(angle, index=shared.indices(options), near=options.near, digits=options.digits)
    return shared.deliver(options, prove, last_theorem, "-angle")
