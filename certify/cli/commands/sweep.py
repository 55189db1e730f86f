"""certify sweep"""

import argparse
from pathlib import Path

from certify.cli.commands import options as shared
from certify.core.errors import InputError, NotCertifiedError
from certify.core.runners import Runner
from certify.prove.request import Request
from certify.readers.selection import read_indices, read_points
from certify.readers.source import default_name
from certify.sweep.folder import Folder
from certify.sweep.grid import Grid, read_axis
from certify.sweep.plan import OperatorSource, Plan, some_operator
from certify.sweep.run import Tally, run_sweep

SHOWN_PROBLEMS = 10


def configure(parser: argparse.ArgumentParser) -> None:
    shared.add_operator(parser)
    parser.add_argument(
        "--vary",
        action="append",
        required=True,
        metavar="NAME=VALUES",
        help="FIRST:LAST:COUNT with both ends included, or a list A,B,C; repeat it for a grid",
    )
    shared.add_selection(parser)
    parser.add_argument(
        "--no-follow", action="store_true", help="apply --index and --near at every point, not just the first"
    )
    shared.add_digits(parser)
    shared.add_parallel(parser)
    parser.add_argument("-o", "--output", type=Path, metavar="FOLDER", help="the folder to write or resume")


def run(options: argparse.Namespace) -> int:
    folder = Folder(options.output or Path(f"{default_name(options.operator)}-sweep"), _plan(options))
    with Runner(options.jobs, options.scheduler) as runner:
        tally = run_sweep(folder, runner, progress=True)
    print(_describe(folder, tally))
    if tally.problems:
        lines = [
            f"point {point + 1} ({folder.plan.grid.describe(point)}): {problem}"
            for point, problem in sorted(tally.problems.items())[:SHOWN_PROBLEMS]
        ]
        heading = f"{len(tally.problems)} of {len(folder.plan.grid)} points. The table lists them all."
        raise NotCertifiedError("\n".join([heading, *lines]))
    return 0


def _plan(options: argparse.Namespace) -> Plan:
    written = shared.indices(options)
    indices = () if written is None else tuple(read_indices(written))
    source = OperatorSource.read(options.operator, shared.parameters(options))
    grid = Grid(tuple(map(read_axis, options.vary)))
    operator = some_operator(source, grid, needs_order=bool(indices) or not options.near)
    if indices and indices[-1] > (operator.dimension or indices[-1]):
        raise InputError(f"there is no index {indices[-1]}: the matrix has {operator.dimension} eigenvalues")
    request = Request(operator, operator.default_digits if options.digits is None else options.digits)
    return Plan(
        source, grid, indices, tuple(read_points(options.near)), request.digits, not options.no_follow
    )


def _describe(folder: Folder, tally: Tally) -> str:
    total = len(folder.plan.grid)
    lines = [f"verified: {total - len(tally.problems)} of {total} points", *folder.describe()]
    if tally.resumed:
        lines.append(f"{tally.resumed} of them were found in the folder, and verified again.")
    lines.append("Which eigenvalue continues which is not proved, and neither is any index.")
    if tally.doubtful:
        lines.append(f"The table marks a doubtful link at {tally.doubtful} of the points.")
    return "\n".join([*lines, f"Wrote {folder.table}."])
