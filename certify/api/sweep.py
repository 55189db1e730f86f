"""Prove eigenvalues over a grid of parameters."""

import shutil
import tempfile
import weakref
from pathlib import Path
from typing import Unpack

from certify.api.shared import EngineName, File, Indices, chosen_indices, request_for
from certify.core.abilities import HasBands
from certify.core.errors import InputError
from certify.core.notes import noted
from certify.core.options import option, switch
from certify.core.runners import Runner
from certify.core.threads import exclusive
from certify.readers.description import Description, OperatorOptions
from certify.readers.selection import read_points, read_region
from certify.readers.source import default_name
from certify.sweeping.folder import Folder
from certify.sweeping.grid import read_axes
from certify.sweeping.plan import OperatorSource, Plan, some_operator
from certify.sweeping.result import Sweep
from certify.sweeping.run import run_sweep


@noted
@exclusive
def sweep(
    source: object,
    *,
    vary: object,
    index: Indices = None,
    near: object = (),
    rectangle: object = None,
    disc: object = None,
    follow: bool = True,
    complete: bool = False,
    digits: int | None = None,
    engine: EngineName = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: bool = True,
    output: File | None = None,
    **stated: Unpack[OperatorOptions],
) -> Sweep:
    """Certify eigenvalues at each point of a grid, such as `vary={"g": [0, 0.5, 1]}` or `vary="g=0:1:11"`.

    A point that fails does not stop the others, and is listed in the result's `problems`. The folder `output`
    is written or resumed. Without it, the files are kept in a temporary folder for as long as the result lives.
    With `complete`, each certificate also proves the indices of its eigenvalues. With a `rectangle` or a `disc`,
    each point counts and encloses the eigenvalues in that region, as `count` does.
    """
    indices, points = tuple(chosen_indices(index)), tuple(read_points(near))
    region = None if rectangle is None and disc is None else read_region(rectangle, disc)
    if region and (indices or points or complete):
        raise InputError(
            f"a region takes every eigenvalue in it: leave out {option('index')}, {option('near')} "
            f"and {switch('complete')}"
        )
    description, grid = Description(source, **stated), read_axes(vary)
    if description.mass is not None:
        raise InputError("a sweep takes a pencil from one .toml file, with the keys matrix and mass")
    description.require_values([*description.parameters, *(axis.name for axis in grid.axes)])
    family = OperatorSource.read(
        description.source, description.parameters, description.on, description.order
    )
    problem = some_operator(family, grid, needs_order=bool(indices) or complete)
    takes_all = bool(region) or (not indices and not points and isinstance(problem, HasBands))
    if not points and not takes_all:
        some_operator(family, grid, needs_order=True)
    if indices and indices[-1] > (problem.dimension or indices[-1]):
        raise InputError(f"there is no index {indices[-1]}: the matrix has {problem.dimension} eigenvalues")
    digits = request_for(problem, digits, engine).digits
    plan = Plan(family, grid, indices, points, digits, follow and not takes_all, engine, complete, region)

    if output is not None:
        folder = Folder(Path(output), plan)
    else:
        scratch = Path(tempfile.mkdtemp(prefix="certify-"))
        folder = Folder(scratch / f"{default_name(description.source)}-sweep", plan)
        weakref.finalize(folder, shutil.rmtree, scratch, ignore_errors=True)
    with Runner(jobs, scheduler) as runner:
        try:
            return Sweep(folder, run_sweep(folder, runner, progress))
        except KeyboardInterrupt as stop:
            if output is not None and any(folder.path.glob("point-*.json")):
                stop.add_note(
                    f"The finished points are kept in {output}. Run the same sweep again to resume."
                )
            raise
