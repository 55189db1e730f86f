"""Prove bounds on the norm of the resolvent."""

from typing import Unpack

from certify.api.shared import File, deliver
from certify.core.errors import InputError
from certify.core.notes import noted
from certify.core.options import option
from certify.core.runners import Runner
from certify.core.threads import exclusive
from certify.prove.pseudospectrum import certify_pseudospectrum
from certify.readers.description import Description, OperatorOptions
from certify.readers.grid import read_grid
from certify.readers.selection import read_points
from certify.results.certificate import Certificate


@noted
@exclusive
def pseudospectrum(
    source: object,
    *,
    at: object = (),
    grid: object = None,
    points: object = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: bool = True,
    output: File | None = None,
    **stated: Unpack[OperatorOptions],
) -> Certificate:
    """Bound 1/‖(H − z)⁻¹‖ from both sides at each z of `at`, and on a grid.

    The grid has `points=(nx, ny)` over the rectangle `grid=(re0, re1, im0, im1)`, with its edges.
    A point of a bounded lattice whose Fredholm index is not 0 gets a disc of spectrum instead.
    """
    if points is not None and grid is None:
        raise InputError(f"{option('points')} needs {option('grid')}, a rectangle RE0 RE1 IM0 IM1")
    named, spread = read_points(at), [] if grid is None else read_grid(grid, points)
    if not named and not spread:
        raise InputError(f"say where: {option('at')} for single points, or {option('grid')} for a rectangle")

    def make() -> Certificate:
        problem = Description(source, **stated).problem()
        with Runner(jobs, scheduler, progress) as runner:
            return certify_pseudospectrum(problem, named, spread, runner)

    return deliver(make, output, source)
