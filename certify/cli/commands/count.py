"""certify count"""

import argparse

from certify.cli.commands import options as shared
from certify.cli.printing import last_theorem
from certify.core.regions import Shape
from certify.core.runners import Runner
from certify.prove.census.methods import METHODS
from certify.prove.count import certify_count
from certify.readers.selection import read_disc, read_rectangle
from certify.results.certificate import Certificate


def configure(parser: argparse.ArgumentParser) -> None:
    shared.add_operator(parser)
    region = parser.add_mutually_exclusive_group(required=True)
    region.add_argument("--rectangle", nargs=4, metavar=("RE0", "RE1", "IM0", "IM1"), help="with its edges")
    region.add_argument("--disc", nargs=2, metavar=("CENTRE", "RADIUS"), help="with its circle")
    parser.add_argument("--method", choices=list(METHODS), help="by default, the first that succeeds")
    shared.add_digits(parser)
    shared.add_parallel(parser)
    shared.add_output(parser)


def run(options: argparse.Namespace) -> int:
    if options.disc:
        region: Shape = read_disc(options.disc[0], options.disc[1], "--disc")
    else:
        region = read_rectangle(options.rectangle, "--rectangle")
    request = shared.request(options)

    def make() -> Certificate:
        with Runner(options.jobs, options.scheduler, progress=True) as runner:
            return certify_count(request, region, options.method, runner)

    return shared.deliver(options, make, last_theorem, "-count")
