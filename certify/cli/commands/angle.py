"""certify angle"""

import argparse

from certify.cli.commands import options as shared
from certify.cli.printing import last_theorem
from certify.core.errors import InputError, NotCertifiedError
from certify.prove.angle import certify_angle
from certify.prove.targets import locate
from certify.readers.selection import read_indices, read_points
from certify.results.certificate import Certificate


def configure(parser: argparse.ArgumentParser) -> None:
    shared.add_operator(parser)
    shared.add_selection(parser)
    shared.add_digits(parser)
    shared.add_output(parser)


def run(options: argparse.Namespace) -> int:
    written = shared.indices(options)
    indices, points = [] if written is None else read_indices(written), read_points(options.near)
    if len(indices) + len(points) != 2:
        raise InputError("choose two eigenvalues, as in --index 1,2 or --near A --near B")
    request = shared.request(options)

    def make() -> Certificate:
        targets, problems = locate(request.operator, indices, points)
        if problems:
            raise NotCertifiedError("\n".join(problems))
        return certify_angle(request, targets)

    return shared.deliver(options, make, last_theorem, "-angle")
