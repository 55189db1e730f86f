"""Run a sweep to its end, from whatever its folder already holds."""

from collections.abc import Iterator, Sequence
from functools import partial

import attrs

from certify.core.files import write_atomically
from certify.core.notes import distinct
from certify.core.progress import progress_bar
from certify.core.runners import LOST, Runner
from certify.sweeping.folder import Folder
from certify.sweeping.follow import Branch
from certify.sweeping.plan import some_operator
from certify.sweeping.points import Result, Task, count, prove
from certify.sweeping.route import Route
from certify.sweeping.table import rows, write_table

BATCH = 20  # points for each worker: few enough that results come early, and enough that none waits long


@attrs.define
class Tally:
    resumed: int = 0
    doubtful: int = 0  # points
    problems: dict[int, str] = attrs.Factory(dict)
    counts: dict[int, int] = attrs.Factory(dict)
    notes: list[str] = attrs.Factory(list)


def run_sweep(folder: Folder, runner: Runner, progress: bool = False) -> Tally:
    folder.prepare()
    tally, table, notes = Tally(), {}, {}
    with progress_bar("points", len(folder.plan.grid), progress) as advance:
        for point, branches, result in _results(folder, runner):
            if result.data is not None and not result.is_resumed:
                write_atomically(folder.certificate(point), result.data)
            table[point] = list(rows(folder, point, branches, result))
            tally.resumed += result.is_resumed
            tally.doubtful += any(branch.link == "doubtful" for branch in branches)
            notes[point] = result.notes
            if result.count:
                tally.counts[point] = result.count.count
            if result.problem:
                tally.problems[point] = result.problem
            advance()
    write_table(folder, (row for point in sorted(table) for row in table[point]))
    remarks = some_operator(folder.plan.source, folder.plan.grid).remarks  # in case no point was certified
    tally.notes = distinct([*remarks, *(note for point in sorted(notes) for note in notes[point])])
    return tally


def _results(folder: Folder, runner: Runner) -> Iterator[tuple[int, Sequence[Branch], Result]]:
    plan, done = folder.plan, 0
    route = Route(plan, some_operator(plan.source, plan.grid).dimension, runner)
    work = partial(prove, plan.source, plan.digits, plan.engine, plan.complete)
    if plan.region:
        work = partial(count, plan.source, plan.digits, plan.engine, plan.region)
    while done < len(plan.grid):
        batch = range(done, min(done + BATCH * runner.width, len(plan.grid)))
        points, tasks = [], []
        for point, branches in zip(batch, route.branches(batch), strict=True):
            if isinstance(branches, str):
                yield point, (), Result(branches)
            else:
                points.append(point)
                tasks.append(Task(plan.grid.values(point), branches, folder.found(point)))
        for k, result in runner.as_finished(work, tasks, "", Result(LOST)):
            yield points[k], tasks[k].branches, result
        done = batch.stop
