"""Options and output that several commands share."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any

from certify.core.errors import NotCertifiedError
from certify.readers.description import OperatorOptions
from certify.readers.orders import ORDER_NAMES
from certify.readers.source import default_name
from certify.results.certificate import Certificate


def add_operator(parser: argparse.ArgumentParser, default: str | None = None) -> None:
    parser.add_argument(
        "operator",
        metavar="OPERATOR",
        nargs="?" if default else None,
        default=default,
        help='a name from `certify list`, a formula such as "p^2 + x^4", a .toml file, or a file with a matrix',
    )
    add_parameters(parser)


def add_parameters(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--param",
        dest="parameters",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="an exact value: alpha=1.1 means 11/10",
    )
    parser.add_argument(
        "--on", nargs=2, metavar=("A", "B"), help="take a formula from A to B, with u = 0 at a finite end"
    )
    parser.add_argument("--mass", metavar="FILE", help="the matrix B of A x = lambda B x")
    parser.add_argument("--order", metavar="ORDER", help=f"how indices count: {', '.join(ORDER_NAMES)}")


def add_selection(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--index", action="append", metavar="1-10,100", help="which eigenvalues, counted from 1"
    )
    parser.add_argument(
        "--near", action="append", default=[], metavar="Z", help="the eigenvalue nearest Z, such as -0.9+1.2i"
    )


def add_region(parser: argparse.ArgumentParser, is_required: bool) -> None:
    region = parser.add_mutually_exclusive_group(required=is_required)
    region.add_argument(
        "--rectangle",
        nargs=4,
        metavar=("RE0", "RE1", "IM0", "IM1"),
        help="count in it, with its edges; a side may be inf or -inf",
    )
    region.add_argument("--disc", nargs=2, metavar=("CENTRE", "RADIUS"), help="count in it, with its circle")


def add_digits(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--digits", type=int, metavar="D", help="make every radius at most 10^-D")


def add_engine(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--engine", choices=("band", "determinant"), help="force one, where both serve")


def add_parallel(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="work in N local processes")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="work on the Dask cluster at this address")


def add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="the certificate to write")


def stated(options: argparse.Namespace) -> dict[str, Any]:
    """The keywords that state the operator. Each has an option of the same name in `add_parameters`."""
    return {name: getattr(options, name) for name in OperatorOptions.__annotations__}


def parallel(options: argparse.Namespace) -> dict[str, Any]:
    return {"jobs": options.jobs, "scheduler": options.scheduler}


def indices(options: argparse.Namespace) -> str | None:
    return None if options.index is None else ",".join(options.index)


def deliver(
    options: argparse.Namespace,
    prove: Callable[..., Certificate],
    describe: Callable[[Certificate], str],
    suffix: str = "",
) -> int:
    """Call a function on the operator, and print what it proved, even if that is only a part."""
    path = options.output or Path(f"{default_name(options.operator)}{suffix}.json")
    try:
        certificate = prove(options.operator, output=path, **stated(options))
    except NotCertifiedError as error:
        if error.certificate is not None:
            print(describe(error.certificate))
        raise
    print(f"{describe(certificate)}\nWrote {path}.")
    return 0
