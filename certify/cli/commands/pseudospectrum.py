"""certify pseudospectrum"""

import argparse

from certify.api import operator
from certify.band.resolvent import RATIO
from certify.cli.commands import options as shared
from certify.cli.printing import eigenvalue_lines
from certify.core.errors import InputError
from certify.core.numbers import Gaussian, Rational
from certify.core.runners import Runner
from certify.prove.pseudospectrum import certify_pseudospectrum
from certify.readers.selection import read_points
from certify.results.certificate import Certificate

LARGEST_POINTS = 10_000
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
    if options.points and not options.grid:
        raise InputError("--points needs --grid RE0 RE1 IM0 IM1")
    if not options.at and not options.grid:
        raise InputError("say where: --at Z, or --grid RE0 RE1 IM0 IM1 --points NX NY")
    points = read_points(options.at) + (
        _grid(options.grid, *options.points or (11, 11)) if options.grid else []
    )

    def make() -> Certificate:
        stated = operator(options.operator, shared.parameters(options))
        with Runner(options.jobs, options.scheduler, progress=True) as runner:
            return certify_pseudospectrum(stated, list(dict.fromkeys(points)), runner)

    return shared.deliver(options, make, _describe, "-pseudospectrum")


def _grid(edges: list[str], across: int, up: int) -> list[Gaussian]:
    """Row by row from the lowest, each from left to right."""
    from certify.readers.selection import read_rectangle

    box = read_rectangle(edges, "--grid")
    if min(across, up) < 1 or across * up > LARGEST_POINTS:
        raise InputError(f"--points: a grid has from 1 to {LARGEST_POINTS} points")
    columns = _spaced(box.left, box.right, across)
    return [Gaussian(re, im) for im in _spaced(box.bottom, box.top, up) for re in columns]


def _spaced(low: Rational, high: Rational, count: int) -> list[Rational]:
    return [low + (high - low) * k / (count - 1) for k in range(count)] if count > 1 else [(low + high) / 2]


def _describe(certificate: Certificate) -> str:
    claims = certificate.resolvent_bounds
    lines = [
        eigenvalue_lines(certificate),
        *("  " + "   ".join(claim.cells()) for claim in claims[:LISTED_POINTS]),
    ]
    if len(claims) > LISTED_POINTS:
        lines.append(f"  and {len(claims) - LISTED_POINTS} more, which `checker verify` prints")
    if wide := sum(claim.upper > RATIO * claim.lower for claim in claims):
        lines.append(f"At {wide} of {len(claims)} points the bounds are more than a factor 1.1 apart.")
    return "\n".join(lines)
