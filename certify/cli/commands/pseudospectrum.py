"""certify pseudospectrum"""

import argparse
from functools import partial

from certify.api.pseudospectrum import pseudospectrum
from certify.band.resolvent import RATIO
from certify.cli.commands import options as shared
from certify.cli.printing import eigenvalue_lines
from certify.results.certificate import Certificate

LISTED_POINTS = 40


def configure(parser: argparse.ArgumentParser) -> None:
    shared.add_operator(parser)
    parser.add_argument(
        "--at", action="extend", nargs="+", default=[], metavar="Z", help="points, such as 2+0.5i"
    )
    parser.add_argument(
        "--grid", nargs=4, metavar=("RE0", "RE1", "IM0", "IM1"), help="a rectangle, with its edges"
    )
    parser.add_argument(
        "--points", nargs=2, type=int, metavar=("NX", "NY"), help="the grid's size (default: 11 11)"
    )
    shared.add_parallel(parser)
    shared.add_output(parser)


def run(options: argparse.Namespace) -> int:
    prove = partial(
        pseudospectrum, at=options.at, grid=options.grid, points=options.points, **shared.parallel(options)
    )
    return shared.deliver(options, prove, _describe, "-pseudospectrum")


def _describe(certificate: Certificate) -> str:
    claims = certificate.claims
    lines = [
        eigenvalue_lines(certificate),
        *("  " + "   ".join(claim.cells()) for claim in claims[:LISTED_POINTS]),
    ]
    if len(claims) > LISTED_POINTS:
        lines.append(f"  and {len(claims) - LISTED_POINTS} more, which `checker verify` prints")
    if wide := sum(claim.upper > RATIO * claim.lower for claim in certificate.resolvent_bounds):
        lines.append(f"At {wide} of {len(claims)} points the bounds are more than a factor 1.1 apart.")
    return "\n".join(lines)
