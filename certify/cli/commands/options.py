"""Options and output that several commands share."""

import argparse
from collections.abc import Callable
from pathlib import Path

from certify.cli.printing import eigenvalue_lines
from certify.core.errors import InputError, NotCertifiedError
from certify.core.files import check_output
from certify.prove.request import Request
from certify.readers.source import as_path, default_name, read_operator
from certify.results.certificate import Certificate


def add_operator(parser: argparse.ArgumentParser, default: str | None = None) -> None:
    parser.add_argument(
        "operator",
        metavar="OPERATOR",
        nargs="?" if default else None,
        default=default,
        help='a name from `certify list`, a formula such as "p^2 + x^4", or a .toml or .mtx file',
    )
    add_parameters(parser)


def add_parameters(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--param",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="an exact value: alpha=1.1 means 11/10",
    )


def add_selection(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--index", action="append", metavar="1-10,100", help="which eigenvalues, counted from 1"
    )
    parser.add_argument(
        "--near", action="append", default=[], metavar="Z", help="the eigenvalue nearest Z, such as -0.9+1.2i"
    )


def add_digits(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--digits", type=int, metavar="D", help="make every radius at most 10^-D")


def add_parallel(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="work in N local processes")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="work on the Dask cluster at this address")


def add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="the certificate to write")


def parameters(options: argparse.Namespace) -> dict[str, str]:
    values: dict[str, str] = {}
    for assignment in options.param:
        name, sign, value = assignment.partition("=")
        if not sign:
            raise InputError(f"--param {assignment[:40]}: write it as NAME=VALUE")
        if name.strip() in values:
            raise InputError(f"--param {name[:40]} is given twice")
        values[name.strip()] = value
    return values


def request(options: argparse.Namespace) -> Request:
    operator = read_operator(options.operator, parameters(options))
    return Request(operator, operator.default_digits if options.digits is None else options.digits)


def indices(options: argparse.Namespace) -> str | None:
    return None if options.index is None else ",".join(options.index)


def deliver(
    options: argparse.Namespace,
    make: Callable[[], Certificate],
    describe: Callable[[Certificate], str] = eigenvalue_lines,
    suffix: str = "",
) -> int:
    """Make a certificate, write it and say so. A partial one is kept too, but replaces no earlier file."""
    path = options.output or Path(f"{default_name(options.operator)}{suffix}.json")
    check_output(path, [as_path(options.operator)])
    try:
        certificate = make()
    except NotCertifiedError as error:
        if error.certificate is None:
            raise NotCertifiedError(f"{error}\nNothing was written.") from None
        kept = _unused(path)
        error.certificate.save(kept)
        print(describe(error.certificate))
        raise NotCertifiedError(f"{error}\nWhat was proved is kept in {kept}.") from None
    certificate.save(path)
    print(f"{describe(certificate)}\nWrote {path}.")
    return 0


def _unused(path: Path) -> Path:
    candidate, number = path, 0
    while candidate.is_file() and candidate.stat().st_size:
        number += 1
        candidate = path.with_name(f"{path.stem}.partial{number if number > 1 else ''}{path.suffix}")
    return candidate
