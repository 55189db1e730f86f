"""certify produce"""

import argparse
from functools import partial

from certify.api.produce import produce
from certify.cli.commands import options as shared
from certify.cli.printing import eigenvalue_lines
from certify.results.certificate import Certificate


def configure(parser: argparse.ArgumentParser) -> None:
    shared.add_operator(parser, default="cubic")
    shared.add_selection(parser)
    shared.add_digits(parser)
    parser.add_argument(
        "--ltp",
        choices=("proved", "paper"),
        default="proved",
        help="prove the LTP constant, or use the paper's conditional strip bound",
    )
    parser.add_argument("--complete", action="store_true", help="prove the indices, and that none is missing")
    shared.add_engine(parser)
    shared.add_parallel(parser)
    shared.add_output(parser)


def run(options: argparse.Namespace) -> int:
    prove = partial(
        produce,
        index=shared.indices(options),
        near=options.near,
        digits=options.digits,
        ltp=options.ltp,
        complete=options.complete,
        engine=options.engine,
        **shared.parallel(options),
    )
    return shared.deliver(options, prove, _describe)


def _describe(certificate: Certificate) -> str:
    lines = [eigenvalue_lines(certificate)]
    if any(value.multiplicity > 1 for value in certificate.eigenvalues):
        lines.append(
            "Eigenvalues that coincide, or are too close to part at these digits, share a cluster claim."
        )
    if certificate.verdict == "conditional":
        lines.append("The claims rest on the paper's hypotheses, which `checker verify` lists.")
    if all(value.index is None for value in certificate.eigenvalues):
        lines.append("No index is proved.")
    return "\n".join(lines)
