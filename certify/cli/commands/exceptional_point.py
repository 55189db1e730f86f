"""certify exceptional-point"""

import argparse

from certify.cli.commands import options as shared
from certify.cli.printing import last_theorem
from certify.core.errors import InputError
from certify.core.formula.parameters import FreeParameter
from certify.prove.exceptional_point import certify_exceptional_point
from certify.prove.request import Request
from certify.readers.selection import read_points, read_real
from certify.readers.source import read_operator
from certify.results.certificate import Certificate

DEFAULT_DIGITS = 20


def configure(parser: argparse.ArgumentParser) -> None:
    shared.add_operator(parser)
    parser.add_argument("--vary", required=True, metavar="NAME", help="the parameter")
    parser.add_argument("--between", required=True, nargs=2, metavar=("A", "B"), help="the range to search")
    parser.add_argument("--near", required=True, metavar="Z", help="about where the two eigenvalues meet")
    shared.add_digits(parser)
    shared.add_output(parser)


def run(options: argparse.Namespace) -> int:
    low, high = sorted(read_real(end, "--between") for end in options.between)
    if low == high:
        raise InputError("--between needs two different values")
    free, given = FreeParameter.named(options.vary, low, high), shared.parameters(options)
    if free.name in given:
        raise InputError(f"{free.name} varies, so --param cannot set it")
    operator = read_operator(options.operator, given, free)
    request = Request(operator, DEFAULT_DIGITS if options.digits is None else options.digits)
    [z] = read_points(options.near)

    def make() -> Certificate:
        return certify_exceptional_point(operator, complex(z), request.digits)

    return shared.deliver(options, make, last_theorem, "-exceptional-point")
