"""certify exceptional-point"""

import argparse

from certify.census.regions import read_real
from certify.claims.exceptional_point import certify_exceptional_point
from certify.commands import options as shared
from certify.errors import InputError
from certify.formula.parameters import FreeParameter
from certify.locate.collision import Family
from certify.operators.lattice import Lattice
from certify.operators.matrix import Matrix
from certify.pipeline import Request
from certify.readers.source import read_operator
from certify.results import Certificate
from certify.selection import read_points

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
    if not isinstance(operator, Lattice | Matrix) or operator.dimension == 1:
        raise InputError("an exceptional point needs a lattice, or a matrix with at least two rows")
    request = Request(operator, DEFAULT_DIGITS if options.digits is None else options.digits)
    family, [z] = Family(operator, free), read_points(options.near)

    def make() -> Certificate:
        return certify_exceptional_point(family, complex(z), request.digits)

    return shared.deliver(options, make, shared.last_theorem, "-exceptional-point")
